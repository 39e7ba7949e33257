/* A table of metadata. Every column is text, so it is mostly the count of records that tells a header from a row. */
#include <stdlib.h>

#include "base/memory.h"
#include "formats/annotations/annotations.h"

typedef struct {
    kin_cells *items;
    size_t count, capacity, rows;
} text_columns;

static void free_text_columns(text_columns *columns) {
    for (size_t i = 0; i < columns->count; i++)
        kin_cells_free(&columns->items[i]);
    free(columns->items);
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
        while (columns->items[column].count < columns->rows) /* a JSON key that earlier records lack */
            KIN_TRY(kin_cells_add(&columns->items[column], "", 0, error));
        KIN_TRY(kin_cells_add(&columns->items[column], text, strlen(text), error));
    }
    columns->rows++;
    return KIN_OK;
}

kin_status kin_annotations_read_records(kin_reading *reading, kin_table *notes, kin_error *error) {
    KIN_CLEANUP(kin_records_close) kin_records records = {0};
    KIN_CLEANUP(free_text_columns) text_columns columns = {0};
    KIN_TRY(kin_records_open(&records, reading, false, error));
    kin_heading verdict = KIN_NO_HEADER;
    if (records.separator)
        KIN_TRY(kin_heading_settle(&records, reading->options, &verdict, error));
    const kin_record *top = &records.sample[records.first];
    for (const kin_record *record = NULL;;) {
        KIN_TRY(kin_records_next(&records, &record, error));
        if (!record)
            break;
        KIN_TRY(add_record(&columns, record, records.separator ? records.width : records.names.list.count, error));
    }
    const bool has_header =
        columns.rows > 0 && verdict != KIN_NO_HEADER && (verdict == KIN_HEADER || columns.rows > notes->rows);
    const size_t rows = columns.rows - has_header;
    if (rows != notes->rows)
        return KIN_REFUSE(error, "has %zu row%s%s, but the data has %zu", rows, kin_plural(rows),
                          has_header ? " below its header" : "", notes->rows);
    if (columns.count == 0)
        return KIN_REFUSE(error, "has no columns");
    if (records.separator)
        KIN_TRY(kin_heading_name_columns(&records, has_header ? top : NULL, error));
    if (!records.named)
        KIN_TRY(kin_table_note(reading->table, error, "line %zu of %s is taken as row 0, not as a header", top->line,
                               reading->path));
    for (size_t column = 0; column < columns.count; column++) {
        if (has_header)
            kin_cells_drop_first(&columns.items[column]);
        KIN_TRY(kin_table_take_cells(notes, records.names.list.items[column], &columns.items[column], error));
    }
    return KIN_OK;
}
