#include "search/ids.h"

#include <string.h>

#include "base/memory.h"
#include "formats/annotations/matching.h"
#include "formats/table/message.h"
#include "search/query.h"

static kin_status refuse_unknown_id(const kin_text_column *column, const char *id, kin_error *error) {
    double number = 0;
    const bool is_rounded = strstr(id, "E+") && kin_parse_real(id, &number);
    return KIN_REFUSE(error, "no row has the id '%.200s' in the column '%s'%s", id, KIN_SHOW(column->name),
                      is_rounded ? "; a spreadsheet rounds long ids like this unless their column is text" : "");
}

kin_status kin_data_find_ids(const kin_data *data, const char *const *ids, size_t count, size_t *rows, size_t *refused,
                             kin_error *error) {
    const kin_table *table = &data->table;
    *refused = 0;
    if (table->id_column >= table->text_count)
        return KIN_REFUSE(error, "the data has no id column; name one with --id-column, or attach ids with --metadata");
    const kin_text_column *column = &table->texts[table->id_column];
    KIN_OWNED kin_match *matches = kin_allocate(count, sizeof *matches);
    if (!matches)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(kin_match_values(column, table->rows, ids, count, KIN_SAME_ID, matches, NULL, error));
    for (size_t i = 0; i < count; i++) {
        *refused = i;
        if (matches[i].row == KIN_NO_ROW)
            return refuse_unknown_id(column, ids[i], error);
        if (matches[i].second_row != KIN_NO_ROW)
            return KIN_REFUSE(error, "rows %zu and %zu both have the id '%.200s'; pick one by its number",
                              matches[i].row, matches[i].second_row, ids[i]);
        rows[i] = matches[i].row;
    }
    return KIN_OK;
}

kin_status kin_query_add_ids(kin_query *query, kin_role role, const char *const *ids, size_t count, kin_error *error) {
    KIN_OWNED size_t *rows = kin_allocate(count, sizeof *rows);
    if (!rows)
        return KIN_FAIL_MEMORY(error);
    size_t refused = 0;
    KIN_TRY(kin_data_find_ids(query->data, ids, count, rows, &refused, error));
    return kin_query_add_rows(query, role, rows, count, error);
}
