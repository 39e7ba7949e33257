/* Filters: parses conditions such as "year>=2020", finds their columns, and excludes the rows that fail them. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "formats/table/message.h"
#include "search/condition.h"
#include "search/query.h"

/* Those of two letters come first, so that <= is not taken for <. */
static const struct {
    const char *symbol;
    kin_comparison comparison;
} OPERATORS[] = {{"!=", KIN_UNEQUAL}, {"<=", KIN_AT_MOST}, {">=", KIN_AT_LEAST},
                 {"=", KIN_EQUAL},    {"<", KIN_LESS},     {">", KIN_GREATER}};

typedef struct {
    enum { NO_COLUMN, TEXT, FEATURE } kind;
    size_t index; /* among the columns of text, or the dimensions */
} found_column;

static size_t find_dimension(const kin_words *names, const char *name, int (*compare)(const char *, const char *)) {
    for (size_t i = 0; i < names->count; i++)
        if (compare(names->items[i], name) == 0)
            return i;
    return KIN_NO_COLUMN;
}

/* A column of categories is found as text, which the table keeps beside its dimensions. */
static found_column find_column(const kin_data *data, const char *name) {
    size_t index = find_dimension(&data->table.names, name, strcmp);
    if (index != KIN_NO_COLUMN)
        return (found_column){FEATURE, index};
    if (kin_data_find_text(data, name, &index, NULL) == KIN_OK)
        return (found_column){TEXT, index};
    index = find_dimension(&data->table.names, name, strcasecmp);
    return (found_column){index == KIN_NO_COLUMN ? NO_COLUMN : FEATURE, index};
}

static const char *name_of(const kin_data *data, found_column found) {
    return found.kind == TEXT ? kin_data_text_name(data, found.index) : kin_data_name(data, found.index);
}

static kin_status refuse_column(const kin_data *data, const char *name, kin_error *error) {
    const kin_table *table = &data->table;
    const char *nearest = NULL;
    kin_list all = {0};
    for (size_t i = 0; i < table->text_count + table->names.count; i++) {
        const bool is_text = i < table->text_count;
        if (!is_text && kin_data_is_category(data, i - table->text_count))
            continue;
        const char *other = is_text ? table->texts[i].name : table->names.items[i - table->text_count];
        kin_list_add(&all, "'%s'", KIN_SHOW(other));
        if (!nearest || kin_edit_distance(name, other) < kin_edit_distance(name, nearest))
            nearest = other;
    }
    if (!nearest)
        return KIN_REFUSE(error, "there is no column '%s' to filter by, nor any other; --metadata adds some",
                          KIN_SHOW(name));
    return KIN_REFUSE(error, "there is no column '%s' to filter by; the nearest is '%s', out of %s", KIN_SHOW(name),
                      KIN_SHOW(nearest), all.text);
}

/* What the conditions have ruled out so far. The query changes only once all of them have been understood. */
typedef struct {
    kin_query *query;
    bool *excluded, *meets; /* for each row */
    kin_words notes;
} filter;

static void free_filter(filter *work) {
    free(work->excluded);
    free(work->meets);
    kin_words_free(&work->notes);
}

static kin_status begin_filter(kin_query *query, filter *work, kin_error *error) {
    const size_t rows = query->data->table.rows;
    *work = (filter){query, kin_allocate_zeros(rows, sizeof(bool)), kin_allocate(rows, sizeof(bool)), {0}};
    return work->excluded && work->meets ? KIN_OK : KIN_FAIL_MEMORY(error);
}

static kin_status add_condition(filter *work, found_column tested, const kin_condition *condition, kin_error *error) {
    const kin_data *data = work->query->data;
    if (tested.kind == TEXT)
        KIN_TRY(kin_condition_test_text(condition, &data->table.texts[tested.index], data->table.rows, work->meets,
                                        &work->notes, error));
    else
        KIN_TRY(kin_condition_test_feature(condition, data, tested.index, work->meets, &work->notes, error));
    for (size_t row = data->table.first_row; kin_data_owns(data, row); row++)
        work->excluded[row] |= !work->meets[row];
    return KIN_OK;
}

static kin_status finish_filter(const filter *work, kin_error *error) {
    const kin_data *data = work->query->data;
    for (size_t i = 0; i < work->notes.count; i++)
        KIN_TRY(kin_words_add(&work->query->notes, work->notes.items[i], strlen(work->notes.items[i]), error));
    for (size_t row = data->table.first_row; kin_data_owns(data, row); row++)
        if (work->excluded[row])
            kin_mask_clear(work->query->candidates, row - data->origin);
    return KIN_OK;
}

kin_status kin_query_restrict(kin_query *query, const char *column, const char *const *values, size_t count,
                              kin_error *error) {
    const found_column tested = find_column(query->data, column);
    if (tested.kind == NO_COLUMN)
        return refuse_column(query->data, column, error);
    const kin_condition condition = {name_of(query->data, tested), "=", KIN_EQUAL, values, count, false};
    KIN_CLEANUP(free_filter) filter work = {0};
    KIN_TRY(begin_filter(query, &work, error));
    KIN_TRY(add_condition(&work, tested, &condition, error));
    return finish_filter(&work, error);
}

/* A condition as it was written, in its three parts. */
typedef struct {
    found_column tested;
    size_t operator_index; /* into OPERATORS */
    const char *value;
    size_t value_length;
} parsed_condition;

static size_t operator_at(const char *text) {
    size_t index = 0;
    while (index < KIN_COUNT(OPERATORS) && strncmp(text, OPERATORS[index].symbol, strlen(OPERATORS[index].symbol)) != 0)
        index++;
    return index;
}

static void trim(const char **text, size_t *length) {
    while (*length > 0 && (*text)[*length - 1] == ' ')
        --*length;
    for (; *length > 0 && **text == ' '; --*length)
        ++*text;
}

/* Splits the text at the operator that stands at `at`. `*name` is for free(). */
static kin_status split_at(const kin_data *data, const char *text, const char *at, bool trims, parsed_condition *parsed,
                           char **name, kin_error *error) {
    const size_t index = operator_at(at);
    const char *value = at + strlen(OPERATORS[index].symbol);
    size_t name_length = (size_t)(at - text), value_length = strlen(value);
    if (trims) {
        trim(&text, &name_length);
        trim(&value, &value_length);
    }
    *name = strndup(text, name_length);
    if (!*name)
        return KIN_FAIL_MEMORY(error);
    *parsed = (parsed_condition){find_column(data, *name), index, value, value_length};
    return KIN_OK;
}

/* Names and values may hold the operators' letters too. If all that stands before the first = is a column, the
 * condition is COLUMN=VALUE to the letter. Otherwise the longest name of a column that an operator follows counts. */
static kin_status parse_condition(const kin_data *data, const char *text, parsed_condition *parsed, kin_error *error) {
    const char *equals = strchr(text, '=');
    KIN_OWNED char *name = NULL;
    if (equals)
        KIN_TRY(split_at(data, text, equals, false, parsed, &name, error));
    if (equals && parsed->tested.kind != NO_COLUMN)
        return KIN_OK;
    for (size_t length = strlen(text); length-- > 1;) {
        if (operator_at(text + length) == KIN_COUNT(OPERATORS))
            continue;
        free(kin_take(&name));
        KIN_TRY(split_at(data, text, text + length, true, parsed, &name, error));
        if (parsed->tested.kind != NO_COLUMN)
            return KIN_OK;
    }
    if (!name || !*name)
        return KIN_FAIL(error, KIN_ERROR_CALL, "a condition is COLUMN=VALUE, or has != < <= > or >=; '%s' is none",
                        KIN_SHOW(text));
    return refuse_column(data, name, error);
}

static bool are_alternatives(const parsed_condition *a, const parsed_condition *b) {
    return OPERATORS[a->operator_index].comparison == KIN_EQUAL && a->operator_index == b->operator_index &&
           a->tested.kind == b->tested.kind && a->tested.index == b->tested.index;
}

/* Adds the condition at `first` together with its later alternatives, and marks those as done. */
static kin_status add_with_alternatives(filter *work, parsed_condition *all, size_t first, size_t count,
                                        kin_error *error) {
    const parsed_condition leader = all[first];
    KIN_CLEANUP(kin_words_free) kin_words values = {0};
    for (size_t i = first; i < count; i++) {
        if (i > first && !are_alternatives(&leader, &all[i]))
            continue;
        KIN_TRY(kin_words_add(&values, all[i].value, all[i].value_length, error));
        all[i].tested.kind = NO_COLUMN;
    }
    const kin_condition condition = {
        .column = name_of(work->query->data, leader.tested),
        .symbol = OPERATORS[leader.operator_index].symbol,
        .comparison = OPERATORS[leader.operator_index].comparison,
        .values = (const char *const *)values.items,
        .count = values.count,
        .note_each_value = true,
    };
    return add_condition(work, leader.tested, &condition, error);
}

kin_status kin_query_filter(kin_query *query, const char *const *conditions, size_t count, kin_error *error) {
    if (count == 0)
        return KIN_OK;
    KIN_OWNED parsed_condition *parsed = kin_allocate(count, sizeof *parsed);
    if (!parsed)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < count; i++)
        KIN_TRY(parse_condition(query->data, conditions[i], &parsed[i], error));
    KIN_CLEANUP(free_filter) filter work = {0};
    KIN_TRY(begin_filter(query, &work, error));
    for (size_t i = 0; i < count; i++)
        if (parsed[i].tested.kind != NO_COLUMN)
            KIN_TRY(add_with_alternatives(&work, parsed, i, count, error));
    return finish_filter(&work, error);
}
