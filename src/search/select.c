/* Finding a query's rows by their text: ids and filters. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "search/query.h"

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
