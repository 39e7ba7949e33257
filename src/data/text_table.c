/* A file as text alone, for a program that has yet to make vectors of it. */
#include <stdlib.h>

#include "base/memory.h"
#include "base/options.h"
#include "formats/annotations/annotations.h"

typedef struct {
    kin_text_table shown; /* first, so that the caller's pointer is this struct's too */
    kin_table table;
    kin_table_column *columns;
    const char **cells; /* column after column */
} whole_text_table;

void kin_text_table_free(kin_text_table *table) {
    whole_text_table *whole = (whole_text_table *)table;
    if (!whole)
        return;
    kin_table_free(&whole->table);
    free(whole->columns);
    free(whole->cells);
    free(whole);
}

static void free_text_table_at(whole_text_table **whole) {
    kin_text_table_free((kin_text_table *)*whole);
}

static kin_status read_lines(kin_reading *reading, kin_error *error) {
    KIN_CLEANUP(kin_cells_free) kin_cells lines = {0};
    kin_source *source = &reading->source;
    KIN_TRY(kin_reading_begin(reading, error));
    KIN_TRY(kin_source_decode(source, error));
    for (;;) {
        size_t end = 0;
        KIN_TRY(kin_fail_if_stopped(reading->options->stop_flag, error));
        KIN_TRY(kin_source_peek_line(source, 0, lines.count + 1, &end, error));
        if (source->size == 0 || (source->size == 1 && source->bytes[0] == '\x1A')) /* DOS's end of file */
            break;
        KIN_TRY(kin_cells_add_trimmed(&lines, (const char *)source->bytes, end, error));
        kin_source_advance(source, kin_min(end + 1, source->size));
    }
    if (lines.count == 0)
        return KIN_REFUSE(error, "is empty");
    reading->table->rows = lines.count;
    return kin_table_take_cells(reading->table, "text", &lines, error);
}

static kin_status show(whole_text_table *whole, kin_error *error) {
    const kin_table *table = &whole->table;
    whole->columns = kin_allocate(table->text_count, sizeof *whole->columns);
    whole->cells = kin_allocate(table->rows, table->text_count * sizeof *whole->cells);
    if (!whole->columns || !whole->cells)
        return KIN_FAIL_MEMORY(error);
    for (size_t column = 0; column < table->text_count; column++) {
        const kin_text_column *text = &table->texts[column];
        const char **cells = whole->cells + column * table->rows;
        for (size_t row = 0; row < table->rows; row++)
            cells[row] = text->bytes + text->starts[row];
        whole->columns[column] = (kin_table_column){.name = text->name, .texts = cells};
    }
    whole->shown = (kin_text_table){table->rows, table->text_count, whole->columns};
    return KIN_OK;
}

kin_status kin_text_table_read(const char *path, bool as_lines, const kin_options *options, kin_text_table **table,
                               kin_error *error) {
    *table = NULL;
    const int *stop_flag = kin_options_or_defaults(options)->stop_flag;
    KIN_CLEANUP(free_text_table_at) whole_text_table *whole = calloc(1, sizeof *whole);
    if (!whole)
        return KIN_FAIL_MEMORY(error);
    if (as_lines) {
        const kin_read_options stoppable = {.stop_flag = stop_flag};
        kin_reading reading = {.path = path, .options = &stoppable, .table = &whole->table};
        KIN_TRY(kin_reading_end(&reading, read_lines(&reading, error), error));
    } else {
        KIN_TRY(kin_table_read_text(path, kin_options_or_defaults(options)->array, stop_flag, &whole->table, error));
    }
    KIN_TRY(show(whole, error));
    *table = kin_take(&whole);
    return KIN_OK;
}
