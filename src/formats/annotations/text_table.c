/* A table whose every column is kept as text. Words above words do not show whether the first line is a header, so the
 * data's length and ids help to tell. */
#include <stdlib.h>

#include "base/memory.h"
#include "base/options.h"
#include "formats/annotations/annotations.h"
#include "formats/columns/text_columns.h"
#include "formats/records/dialects.h"
#include "formats/records/header.h"
#include "formats/records/open.h"

enum { SAMPLED_RECORDS = 1000 };

typedef struct {
    kin_cells *items;
    size_t count, capacity, rows;
    kin_text_columns keys; /* in place of `items` for JSON, where most rows may lack a key */
} text_columns;

static void free_text_columns(text_columns *columns) {
    for (size_t i = 0; i < columns->count; i++)
        kin_cells_free(&columns->items[i]);
    free(columns->items);
    kin_text_columns_free(&columns->keys);
}

static kin_status add_record(text_columns *columns, const kin_record *record, size_t width, kin_error *error) {
    if (width > KIN_MAX_TEXT_COLUMNS)
        return KIN_REFUSE(error, "has more text columns than the limit of %zu", KIN_MAX_TEXT_COLUMNS);
    if (!kin_reserve(&columns->items, &columns->capacity, width, sizeof *columns->items))
        return KIN_FAIL_MEMORY(error);
    while (columns->count < width)
        columns->items[columns->count++] = (kin_cells){0};
    for (size_t column = 0; column < width; column++) {
        const char *text = kin_cells_at(&record->cells, column);
        KIN_TRY(kin_cells_add(&columns->items[column], text, strlen(text), error));
    }
    columns->rows++;
    return KIN_OK;
}

static kin_status add_keys(text_columns *columns, const kin_record *record, kin_error *error) {
    for (size_t i = 0; i < (record->filled ? record->filled_count : record->cells.count); i++) {
        const size_t column = record->filled ? record->filled[i] : i;
        KIN_TRY(
            kin_text_columns_add(&columns->keys, column, columns->rows, kin_cells_at(&record->cells, column), error));
    }
    columns->rows++;
    return KIN_OK;
}

static kin_status take_keys(const kin_records *records, text_columns *columns, kin_table *table, kin_error *error) {
    const kin_words *names = &records->names.list;
    const size_t fewest_kept = kin_text_columns_fewest_kept(&columns->keys, names->count, columns->rows);
    for (size_t column = 0; column < names->count; column++) {
        if (kin_text_columns_filled(&columns->keys, column) < fewest_kept)
            continue;
        table->id_column = column == records->id_column ? table->text_count : table->id_column;
        KIN_TRY(kin_text_columns_move(&columns->keys, column, names->items[column], table, error));
    }
    if (table->text_count == 0)
        return KIN_REFUSE(error, "has %zu keys, but none that many rows share", names->count);
    if (table->text_count == names->count)
        return KIN_OK;
    return kin_table_note(records->reading->table, error, "left out the %zu rarest keys of %s",
                          names->count - table->text_count, records->reading->path);
}

/* A header is read like any other record, and take_columns drops it. */
static kin_status read_columns(kin_records *records, const int *stop_flag, text_columns *columns, kin_error *error) {
    for (const kin_record *record = NULL;;) {
        KIN_TRY(kin_fail_if_stopped(stop_flag, error));
        KIN_TRY(kin_records_next(records, &record, error));
        if (!record)
            break;
        KIN_TRY(records->separator ? add_record(columns, record, records->width, error)
                                   : add_keys(columns, record, error));
    }
    const size_t width = records->separator ? columns->count : records->names.list.count;
    return width > 0 ? KIN_OK : KIN_REFUSE(error, "has no columns");
}

static kin_status take_columns(kin_records *records, text_columns *columns, bool drop_header, kin_table *table,
                               kin_error *error) {
    table->rows = columns->rows - drop_header;
    table->id_column = KIN_NO_COLUMN;
    if (!records->separator)
        return take_keys(records, columns, table, error);
    KIN_TRY(kin_heading_name_columns(records, drop_header ? &records->sample[records->first] : NULL, error));
    for (size_t column = 0; column < columns->count; column++) {
        if (drop_header)
            kin_cells_drop_first(&columns->items[column]);
        KIN_TRY(kin_table_take_cells(table, records->names.list.items[column], &columns->items[column], error));
    }
    return KIN_OK;
}

static bool is_id_of_data(const kin_table *data, const char *text) {
    for (size_t row = 0; data->id_column != KIN_NO_COLUMN && row < data->rows; row++)
        if (strcmp(kin_column_cell(&data->texts[data->id_column], row), text) == 0)
            return true;
    return false;
}

static bool first_lines_are_quoted(const kin_source *source) {
    const unsigned char *line_end =
        kin_source_starts_with(source, "\"") ? memchr(source->bytes, '\n', source->size - 1) : NULL;
    return line_end && line_end[1] == '"';
}

/* R's write.table gives no name to its first column, which holds the rows' names. A title is also shorter than the line
 * below it, but that line is then a header. */
static bool lacks_first_name(const kin_records *records, const kin_table *data, bool is_quoted) {
    if (records->sample_count < 3 || records->sample[1].after_gap || *kin_cells_at(&records->sample[0].cells, 0) == '#')
        return false;
    const kin_cells *top = &records->sample[0].cells, *next = &records->sample[1].cells;
    for (size_t i = 1; i < records->sample_count; i++)
        if (records->sample[i].cells.count != top->count + 1)
            return false;
    const char *row_name = kin_cells_at(next, 0);
    size_t number = 0;
    return kin_parse_size(row_name, &number) || is_id_of_data(data, row_name) ||
           (is_quoted && *row_name && !kin_names_column(row_name, data));
}

/* pandas names the columns of a bare array 0, 1, 2. Row 0 of an index would have row 1 below it. */
static bool has_numbers_for_names(const text_columns *columns) {
    for (size_t column = 0, name = 0; column < columns->count; column++)
        if (!kin_parse_size(kin_cells_at(&columns->items[column], 0), &name) || name != column)
            return false;
    return columns->count == 1 || strcmp(kin_cells_at(&columns->items[0], 1), "1") != 0;
}

/* pandas and R leave the cell above their row names empty. */
static bool has_unnamed_index(const text_columns *columns) {
    const kin_cells *first = &columns->items[0];
    size_t empty = 0;
    for (size_t row = 0; row < first->count; row++)
        empty += !*kin_cells_at(first, row);
    return columns->count > 1 && empty == 1 && !*kin_cells_at(first, 0);
}

static kin_status find_header(kin_annotations *file, const text_columns *columns, kin_heading verdict,
                              kin_error *error) {
    const kin_table *data = file->reading.table;
    const kin_cells *first = &columns->items[0];
    file->has_header = verdict == KIN_HEADER ||
                       (has_unnamed_index(columns) && (file->holds_labels || columns->rows != data->rows)) ||
                       (columns->rows == data->rows + 1 && has_numbers_for_names(columns));
    if (file->has_header || verdict == KIN_NO_HEADER || is_id_of_data(data, kin_cells_at(first, 0)))
        return KIN_OK;
    file->has_header = columns->rows > data->rows || is_id_of_data(data, kin_cells_at(first, 1));
    for (size_t column = 0; column < columns->count && !file->has_header; column++) {
        kin_top_cell top = KIN_TOP_RECURS;
        KIN_TRY(kin_compare_top_cell(&columns->items[column], 0, &top, error));
        file->has_header = (top == KIN_TOP_STANDS_OUT && file->holds_labels) ||
                           (top != KIN_TOP_RECURS && kin_names_column(kin_cells_at(&columns->items[column], 0), data));
    }
    return KIN_OK;
}

static kin_status open_records(kin_reading *reading, char separator, kin_records *records, kin_error *error) {
    if (!separator)
        return kin_records_open(records, reading, false, error);
    *records = (kin_records){.source = &reading->source};
    KIN_TRY(kin_delimited_open(records, separator, error));
    return kin_records_sample(records, SAMPLED_RECORDS, error);
}

kin_status kin_annotations_read_table(kin_annotations *file, char separator, kin_error *error) {
    KIN_CLEANUP(kin_records_close) kin_records records = {0};
    KIN_CLEANUP(free_text_columns) text_columns columns = {0};
    kin_reading *reading = &file->reading;
    const bool is_quoted = first_lines_are_quoted(&reading->source);
    KIN_TRY(open_records(reading, separator, &records, error));
    kin_heading verdict = KIN_NO_HEADER;
    if (records.separator && lacks_first_name(&records, reading->table, is_quoted)) {
        KIN_TRY(kin_cells_add_empty_first(&records.sample[0].cells, error));
        records.width = records.widest = records.sample[0].cells.count;
        verdict = KIN_HEADER;
    } else if (records.separator) {
        KIN_TRY(kin_heading_settle(&records, reading->options, &verdict, error));
    }
    KIN_TRY(read_columns(&records, reading->options->stop_flag, &columns, error));
    if (columns.count > 0) /* JSON has keys in place of a header */
        KIN_TRY(find_header(file, &columns, verdict, error));
    KIN_TRY(take_columns(&records, &columns, file->has_header, &file->text, error));
    if (!records.separator || file->has_header)
        return KIN_OK;
    return kin_table_note(reading->table, error, "line %zu of %s is taken as a row, not as a header",
                          records.sample[records.first].line, reading->path);
}

static kin_status read_whole_table(kin_reading *reading, kin_error *error) {
    KIN_CLEANUP(kin_records_close) kin_records records = {0};
    KIN_CLEANUP(free_text_columns) text_columns columns = {0};
    KIN_TRY(kin_reading_begin(reading, error));
    KIN_TRY(kin_source_decode(&reading->source, error));
    KIN_TRY(kin_records_open(&records, reading, false, error));
    kin_heading verdict = KIN_HEADER;
    if (records.separator)
        KIN_TRY(kin_heading_settle(&records, reading->options, &verdict, error));
    KIN_TRY(read_columns(&records, reading->options->stop_flag, &columns, error));
    KIN_TRY(take_columns(&records, &columns, records.separator != '\0', reading->table, error));
    return reading->table->rows > 0 ? KIN_OK : KIN_REFUSE(error, "has a header but no rows");
}

kin_status kin_table_read_text(const char *path, const char *array, const int *stop_flag, kin_table *table,
                               kin_error *error) {
    const kin_read_options options = {.array = array, .stop_flag = stop_flag};
    *table = (kin_table){.id_column = KIN_NO_COLUMN};
    kin_reading reading = {.path = path, .options = &options, .table = table};
    return kin_reading_end(&reading, read_whole_table(&reading, error), error);
}
