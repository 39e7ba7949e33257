/* Getting values and text into a kin_data: from the reader, or from the caller's memory. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "data/data.h"

kin_status kin_data_attach_named(kin_table *table, const kin_options *options, kin_error *error) {
    if (options->metadata)
        KIN_TRY(kin_table_attach(table, options->metadata, options->id_column, options->stop_flag, error));
    else if (options->id_column)
        KIN_TRY(kin_table_find_text(table, options->id_column, &table->id_column, error));
    return options->labels ? kin_table_attach_labels(table, options->labels, "labels", options->stop_flag, error)
                           : KIN_OK;
}

kin_read_options kin_read_options_of(const kin_options *options) {
    return (kin_read_options){
        .array = options->array,
        .columns = options->columns,
        .ignore = options->ignore,
        .keep_text = {.items = (char **)&options->label_column, .count = options->label_column != NULL},
        .categories = options->categories,
        .refuse_missing = options->refuse_missing,
        .stop_flag = options->stop_flag,
        .id_column = options->id_column,
        .ids_may_follow = options->metadata != NULL,
    };
}

kin_status kin_data_read_table(const char *path, const kin_options *options, kin_row_sink *sink, void *context,
                               kin_table *table, kin_error *error) {
    kin_read_options reading = kin_read_options_of(options);
    reading.threads = (size_t)kin_thread_count(options, SIZE_MAX);
    reading.group = options->group;
    reading.sink = sink;
    reading.sink_context = context;
    KIN_TRY(kin_table_read(path, &reading, table, error));
    return kin_data_attach_named(table, options, error);
}

kin_status kin_data_from_columns(const kin_table_column *columns, size_t column_count, size_t rows,
                                 const kin_options *options, kin_data **data, kin_error *error) {
    *data = NULL;
    options = kin_options_or_defaults(options);
    const kin_read_options reading = kin_read_options_of(options);
    KIN_CLEANUP(kin_data_free_at) kin_data *made = NULL;
    KIN_TRY(kin_data_create(options, &made, error));
    const kin_status status = kin_table_from_columns(columns, column_count, rows, &reading, &made->table, error);
    if (status == KIN_ERROR_INPUT)
        kin_error_prefix(error, "the table");
    KIN_TRY(status);
    KIN_TRY(kin_data_attach_named(&made->table, options, error));
    KIN_TRY(kin_data_complete(made, options, error));
    *data = kin_take(&made);
    return KIN_OK;
}

kin_status kin_require_finite(const float *values, size_t rows, size_t dimensions, kin_error *error) {
    for (size_t row = 0; row < rows; row++, values += dimensions) {
        int bad = 0;
#pragma omp simd reduction(| : bad)
        for (size_t i = 0; i < dimensions; i++)
            bad |= !isfinite(values[i]);
        for (size_t i = 0; bad && i < dimensions; i++)
            if (!isfinite(values[i]))
                return KIN_FAIL(error, KIN_ERROR_INPUT, "row %zu, column %zu is %s", row, i,
                                isnan(values[i]) ? "not a number" : "infinite, or too large for a 32-bit float");
    }
    return KIN_OK;
}

kin_status kin_data_wrap(const float *values, size_t rows, size_t dimensions, const kin_options *options,
                         kin_data **data, kin_error *error) {
    *data = NULL;
    options = kin_options_or_defaults(options);
    if (!values || rows == 0 || dimensions == 0 || dimensions > KIN_MAX_DIMENSIONS)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "the data needs at least one row and 1 to %d columns, not %zu x %zu",
                        KIN_MAX_DIMENSIONS, rows, dimensions);
    KIN_TRY(kin_require_finite(values, rows, dimensions, error));
    KIN_CLEANUP(kin_data_free_at) kin_data *made = NULL;
    KIN_TRY(kin_data_create(options, &made, error));
    made->table.rows = made->table.row_count = rows;
    made->table.dimensions = dimensions;
    made->table.values = values;
    KIN_TRY(kin_data_attach_named(&made->table, options, error));
    KIN_TRY(kin_data_complete(made, options, error));
    *data = kin_take(&made);
    return KIN_OK;
}

kin_status kin_data_set_names(kin_data *data, const char *const *names, kin_error *error) {
    KIN_CLEANUP(kin_words_free) kin_words copies = {0};
    for (size_t i = 0; i < data->table.dimensions; i++)
        KIN_TRY(kin_words_add(&copies, names[i], strlen(names[i]), error));
    const kin_words replaced = data->table.names;
    data->table.names = copies;
    copies = replaced;
    return KIN_OK;
}

kin_status kin_data_add_text(kin_data *data, const char *name, const char *const *cells, bool is_id, kin_error *error) {
    KIN_TRY(kin_table_add_text(&data->table, name, cells, error));
    if (is_id)
        data->table.id_column = data->table.text_count - 1;
    return KIN_OK;
}
