/* Tells the user which columns were used, which were set aside, and which could be added. */
#include "formats/columns/columns.h"

static const char *reason_for(const kin_columns *chosen, size_t column) {
    switch (chosen->columns[column].role) {
    case KIN_WORDS:
        return " (text)";
    case KIN_CODES_AND_NUMBERS:
        return " (text: it mixes codes and numbers)";
    case KIN_EMPTY:
        return " (empty)";
    case KIN_IDS:
        return " (ids)";
    case KIN_RUNNING_NUMBER:
        return " (a running number)";
    case KIN_INDEX:
        return " (index)";
    default:
        return "";
    }
}

static kin_status describe_features(const kin_columns *chosen, kin_table *table, kin_error *error) {
    kin_list categories = {0};
    size_t numeric = 0;
    for (size_t column = 0; column < chosen->count; column++) {
        const kin_excerpt name = kin_excerpt_of(kin_sheet_name(chosen->sheet, column), SIZE_MAX);
        if (chosen->columns[column].role == KIN_VECTORS)
            return kin_table_note(table, error, "using the vectors in '%s'", name.text);
        if (chosen->columns[column].role == KIN_CATEGORIES)
            kin_list_add(&categories, "'%s'", name.text);
        numeric += chosen->columns[column].role == KIN_NUMBERS;
    }
    char *const *names = chosen->names.items;
    if (numeric == 1)
        KIN_TRY(kin_table_note(table, error, "using the numeric column '%s'", KIN_SHOW(names[0])));
    else if (numeric > 1)
        KIN_TRY(kin_table_note(table, error, "using %zu numeric columns, '%s' to '%s'", numeric, KIN_SHOW(names[0]),
                               KIN_SHOW(names[numeric - 1])));
    if (categories.count == 0)
        return KIN_OK;
    return kin_table_note(table, error, "using %zu column%s of categories: %s", categories.count,
                          kin_plural(categories.count), categories.text);
}

static kin_status describe_near_values(const kin_columns *chosen, kin_table *table, kin_error *error) {
    kin_list pairs = {0};
    for (size_t column = 0; column < chosen->count; column++) {
        const kin_value_set *values = &chosen->columns[column].values;
        size_t pair[2];
        KIN_TRY(kin_value_set_find_near_pair(values, pair, error));
        if (pair[0] != KIN_NO_COLUMN)
            kin_list_add(&pairs, "'%s' and '%s' in '%s'", KIN_SHOW(kin_value_set_at(values, pair[0])),
                         KIN_SHOW(kin_value_set_at(values, pair[1])), KIN_SHOW(kin_sheet_name(chosen->sheet, column)));
    }
    return pairs.count > 0 ? kin_table_note(table, error, "%s count as different values", pairs.text) : KIN_OK;
}

static kin_status describe_rare_keys(const kin_columns *chosen, kin_table *table, kin_error *error) {
    size_t rare = 0, first = 0;
    for (size_t column = 0; column < chosen->count; column++)
        if (chosen->columns[column].role == KIN_RARE_KEY && rare++ == 0)
            first = column;
    if (rare == 0)
        return KIN_OK;
    return kin_table_note(table, error, "set aside %zu keys that few rows have, such as '%s'", rare,
                          KIN_SHOW(kin_sheet_name(chosen->sheet, first)));
}

kin_status kin_columns_describe(const kin_columns *chosen, kin_table *table, kin_error *error) {
    KIN_TRY(describe_features(chosen, table, error));
    KIN_TRY(describe_near_values(chosen, table, error));
    kin_list aside = {0}, suitable = {0}, suspects = {0};
    for (size_t column = 0; column < chosen->count; column++) {
        const kin_column *about = &chosen->columns[column];
        const kin_excerpt name = kin_excerpt_of(kin_sheet_name(chosen->sheet, column), SIZE_MAX);
        const bool is_suitable = about->suits_category && about->role != KIN_CATEGORIES;
        if (is_suitable)
            kin_list_add(&suitable, "'%s'", name.text);
        if (!kin_is_feature(about->role) && about->role != KIN_RARE_KEY && about->role != KIN_PADDING &&
            !(is_suitable && about->role == KIN_WORDS))
            kin_list_add(&aside, "'%s'%s", name.text, reason_for(chosen, column));
        if (about->role == KIN_NUMBERS && kin_columns_may_be_ids(chosen, column))
            kin_list_add(&suspects, "'%s'", name.text);
    }
    if (aside.count > 0)
        KIN_TRY(kin_table_note(table, error, "set aside %s", aside.text));
    KIN_TRY(describe_rare_keys(chosen, table, error));
    if (suitable.count > 0)
        KIN_TRY(kin_table_note(table, error, "set aside the words in %s, which --categories auto would add",
                               suitable.text));
    if (kin_columns_asks_for_auto(chosen) && !table->category_of)
        KIN_TRY(kin_table_note(table, error, "--categories auto adds nothing%s",
                               chosen->holds_vectors ? " to whole vectors" : ": no column of words suits"));
    if (suspects.count > 0)
        KIN_TRY(kin_table_note(table, error, "%s may be ids, which --ignore sets aside", suspects.text));
    return KIN_OK;
}
