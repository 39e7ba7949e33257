/* Finding columns by name, and giving the features their dimensions. */
#include "base/memory.h"
#include "formats/columns/columns.h"

kin_status kin_columns_find(const kin_columns *chosen, const char *name, size_t *column, kin_error *error) {
    const kin_names *names = &chosen->sheet->records.names;
    *column = kin_names_find(names, name);
    if (*column != KIN_NO_COLUMN || chosen->options->like)
        return KIN_OK;
    kin_list all = {0};
    for (size_t i = 0; i < names->list.count; i++)
        kin_list_add(&all, "'%s'", KIN_SHOW(names->list.items[i]));
    const size_t nearest = kin_nearest_word(name, (const char *const *)names->list.items, names->list.count);
    return KIN_REFUSE(error, "there is no column '%s'; the nearest is '%s', out of %s", KIN_SHOW(name),
                      KIN_SHOW(names->list.items[nearest]), all.text);
}

static kin_status add_feature(kin_columns *chosen, size_t column, kin_column_role role, size_t dimensions,
                              kin_error *error) {
    chosen->columns[column].role = role;
    chosen->columns[column].dimension = chosen->dimensions;
    chosen->dimensions += dimensions;
    chosen->holds_vectors |= role == KIN_VECTORS;
    if (++chosen->feature_count == 1 || !chosen->holds_vectors)
        return KIN_OK;
    size_t vectors = 0;
    while (chosen->columns[vectors].role != KIN_VECTORS)
        vectors++;
    return KIN_REFUSE(error, "'%s' holds whole vectors, so it must be the only feature",
                      KIN_SHOW(kin_sheet_name(chosen->sheet, vectors)));
}

kin_status kin_columns_add_numbers(kin_columns *chosen, size_t column, kin_error *error) {
    const char *name = kin_sheet_name(chosen->sheet, column);
    KIN_TRY(add_feature(chosen, column, KIN_NUMBERS, 1, error));
    return kin_words_add(&chosen->names, name, strlen(name), error);
}

kin_status kin_columns_add_vectors(kin_columns *chosen, size_t column, kin_error *error) {
    return add_feature(chosen, column, KIN_VECTORS, chosen->survey->columns[column].vector_length, error);
}

kin_status kin_columns_add_categories(kin_columns *chosen, size_t column, kin_error *error) {
    const kin_value_set *values = &chosen->columns[column].values;
    KIN_TRY(add_feature(chosen, column, KIN_CATEGORIES, kin_value_set_count(values), error));
    for (size_t i = 0; i < kin_value_set_count(values); i++) {
        KIN_OWNED char *name =
            kin_format("%s" KIN_CATEGORY_MARK "%s", kin_sheet_name(chosen->sheet, column), kin_value_set_at(values, i));
        KIN_TRY(name ? kin_words_add(&chosen->names, name, strlen(name), error) : KIN_FAIL_MEMORY(error));
    }
    return KIN_OK;
}
