/* Finding a query's rows by their text: ids and filters. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "search/query.h"

typedef struct {
    const char *id;
    size_t row, second_row;
} wanted_id;

static int compare_ids(const void *a, const void *b) {
    return strcmp(((const wanted_id *)a)->id, ((const wanted_id *)b)->id);
}

/* An id that is asked for twice always finds the same one of its entries. */
static wanted_id *look_up(const char *id, wanted_id *sorted, size_t count) {
    return bsearch(&(wanted_id){.id = id}, sorted, count, sizeof *sorted, compare_ids);
}

kin_status kin_query_add_ids(kin_query *query, kin_role role, const char *const *ids, size_t count, kin_error *error) {
    const kin_data *data = query->data;
    const char *column = kin_data_text_name(data, data->table.id_column);
    if (!column)
        return KIN_FAIL(error, KIN_ERROR_INPUT,
                        "the data has no id column; name one with --id-column, or attach ids with --metadata");
    KIN_OWNED wanted_id *wanted = kin_allocate(count, sizeof *wanted);
    KIN_OWNED size_t *rows = kin_allocate(count, sizeof *rows);
    if (!wanted || !rows)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < count; i++)
        wanted[i] = (wanted_id){ids[i], KIN_NO_ROW, KIN_NO_ROW};
    qsort(wanted, count, sizeof *wanted, compare_ids);
    for (size_t row = data->table.rows; row-- > 0;) {
        wanted_id *found = look_up(kin_data_id(data, row), wanted, count);
        if (found)
            *found = (wanted_id){found->id, row, found->row};
    }
    for (size_t i = 0; i < count; i++) {
        const wanted_id *found = look_up(ids[i], wanted, count);
        if (!found || found->row == KIN_NO_ROW)
            return KIN_FAIL(error, KIN_ERROR_INPUT, "no row has the id '%.200s' in the column '%s'", ids[i], column);
        if (found->second_row != KIN_NO_ROW)
            return KIN_FAIL(error, KIN_ERROR_INPUT,
                            "rows %zu and %zu both have the id '%.200s'; pick one by its number", found->row,
                            found->second_row, ids[i]);
        rows[i] = found->row;
    }
    return kin_query_add_rows(query, role, rows, count, error);
}

static size_t find_dimension(const kin_words *names, const char *name, int (*compare)(const char *, const char *)) {
    for (size_t i = 0; i < names->count; i++)
        if (compare(names->items[i], name) == 0)
            return i;
    return KIN_NO_COLUMN;
}

static kin_status restrict_dimension(kin_query *query, size_t dimension, const char *const *values, size_t count,
                                     kin_error *error) {
    const kin_data *data = query->data;
    KIN_OWNED double *numbers = kin_allocate(count, sizeof *numbers);
    if (!numbers)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < count; i++)
        if (!kin_parse_real(values[i], &numbers[i]))
            return KIN_FAIL(error, KIN_ERROR_INPUT, "the column '%s' holds numbers, and '%.200s' is not one",
                            kin_data_name(data, dimension), values[i]);
    for (size_t row = data->table.first_row; kin_data_owns(data, row); row++) {
        bool allowed = false;
        for (size_t i = 0; i < count; i++)
            allowed |= kin_data_local(data, row)[dimension] == (float)numbers[i];
        if (!allowed)
            kin_mask_clear(query->candidates, row - data->origin);
    }
    return KIN_OK;
}

kin_status kin_query_restrict(kin_query *query, const char *column, const char *const *values, size_t count,
                              kin_error *error) {
    const kin_data *data = query->data;
    size_t text = 0, dimension = find_dimension(&data->table.names, column, strcmp);
    if (dimension == KIN_NO_COLUMN) {
        const kin_status status = kin_data_find_text(data, column, &text, error);
        if (status != KIN_OK)
            dimension = find_dimension(&data->table.names, column, strcasecmp);
        if (status != KIN_OK && dimension == KIN_NO_COLUMN)
            return status;
    }
    if (dimension != KIN_NO_COLUMN)
        return restrict_dimension(query, dimension, values, count, error);
    for (size_t row = data->table.first_row; kin_data_owns(data, row); row++) {
        bool allowed = false;
        for (size_t i = 0; i < count && !allowed; i++)
            allowed = strcmp(kin_data_text(data, text, row), values[i]) == 0;
        if (!allowed)
            kin_mask_clear(query->candidates, row - data->origin);
    }
    return KIN_OK;
}
