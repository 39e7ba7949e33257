/* Examples that come as a table of their own, whose columns are matched to the data's. */
#include "search/query.h"

kin_status kin_query_add_file(kin_query *query, kin_role role, const char *path, const kin_options *options,
                              kin_error *error) {
    options = kin_options_or_defaults(options);
    const kin_read_options reading = {
        .array = options->array,
        .columns = options->columns,
        .ignore = options->ignore,
        .id_column = options->id_column,
        .like = &query->data->table,
    };
    KIN_CLEANUP(kin_table_free) kin_table table = {0};
    KIN_TRY(kin_table_read(path, &reading, &table, error));
    const kin_status status = kin_query_add_vectors(query, role, table.values, table.rows, table.dimensions, error);
    if (status != KIN_OK)
        kin_error_prefix(error, "%s", path);
    return status;
}
