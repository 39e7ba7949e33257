/* Examples that come as a table of their own, whose columns are matched to the data's. */
#include <string.h>

#include "base/memory.h"
#include "search/query.h"

/* The data has settled which columns are categories. */
static kin_read_options options_for_examples(const kin_query *query, const kin_options *options) {
    kin_read_options reading = kin_read_options_of(kin_options_or_defaults(options));
    reading.categories = (kin_words){0};
    reading.like = &query->data->table;
    return reading;
}

/* The table's summary tells of missing cells and unknown categories, and goes into the result's notes. */
static kin_status add_table(kin_query *query, kin_role role, const char *source, const kin_table *table,
                            kin_error *error) {
    const kin_status status =
        kin_query_add_table_rows(query, role, table->values, table->rows, table->dimensions, error);
    if (status != KIN_OK)
        kin_error_prefix(error, "%s", source);
    if (status != KIN_OK || !table->summary)
        return status;
    KIN_OWNED char *note = kin_format("%s: %s", source, table->summary);
    return note ? kin_words_add(&query->notes, note, strlen(note), error) : KIN_FAIL_MEMORY(error);
}

kin_status kin_query_add_file(kin_query *query, kin_role role, const char *path, const kin_options *options,
                              kin_error *error) {
    const kin_read_options reading = options_for_examples(query, options);
    KIN_CLEANUP(kin_table_free) kin_table table = {0};
    KIN_TRY(kin_table_read(path, &reading, &table, error));
    return add_table(query, role, path, &table, error);
}

kin_status kin_query_add_columns(kin_query *query, kin_role role, const kin_table_column *columns, size_t column_count,
                                 size_t rows, const kin_options *options, kin_error *error) {
    const char *source = "the table of examples";
    const kin_read_options reading = options_for_examples(query, options);
    KIN_CLEANUP(kin_table_free) kin_table table = {0};
    const kin_status status = kin_table_from_columns(columns, column_count, rows, &reading, &table, error);
    if (status == KIN_ERROR_INPUT)
        kin_error_prefix(error, "%s", source);
    return status == KIN_OK ? add_table(query, role, source, &table, error) : status;
}
