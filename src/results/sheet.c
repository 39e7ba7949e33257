#include "results/sheet.h"

#include <csv.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "formats/table/table.h"

typedef struct {
    sheet *table;
    kin_status status;
    kin_error *error;
} reading;

static void add_cell(void *bytes, size_t length, void *context) {
    reading *read = context;
    const char *text = length ? bytes : "";
    /* write_csv_cell puts an apostrophe before what a spreadsheet would run as a formula. */
    if (length > 1 && text[0] == '\'' && strchr("=+-@\t\r", text[1])) {
        text++;
        length--;
    }
    if (read->status == KIN_OK)
        read->status = kin_words_add(&read->table->cells, text, length, read->error);
}

/* The header's cells come before those of row 0. */
static size_t first_cell_of(const sheet *table, size_t row) {
    return (1 + row) * table->width;
}

static void end_row(int terminator, void *context) {
    (void)terminator;
    reading *read = context;
    sheet *table = read->table;
    if (read->status != KIN_OK)
        return;
    const size_t cells_in_row = table->cells.count - first_cell_of(table, table->rows);
    if (table->width == 0)
        table->width = cells_in_row;
    else if (cells_in_row == table->width)
        table->rows++;
    else
        read->status =
            KIN_FAIL(read->error, KIN_ERROR_INPUT, "has %zu cells, but the header has %zu", cells_in_row, table->width);
}

static size_t find_column(const sheet *table, const char *name) {
    size_t column = 0;
    while (column < table->width && strcasecmp(table->cells.items[column], name) != 0)
        column++;
    return column;
}

kin_status sheet_read(const char *path, const char *required, sheet *table, kin_error *error) {
    *table = (sheet){0};
    KIN_OWNED char *text = NULL;
    KIN_TRY(kin_text_read(path, &text, error));
    struct csv_parser parser;
    if (csv_init(&parser, CSV_STRICT_FINI) != 0)
        return KIN_FAIL_MEMORY(error);
    reading read = {table, KIN_OK, error};
    const size_t length = strlen(text);
    const bool whole = csv_parse(&parser, text, length, add_cell, end_row, &read) == length &&
                       csv_fini(&parser, add_cell, end_row, &read) == 0;
    csv_free(&parser);
    if (!whole && read.status == KIN_OK)
        read.status = KIN_FAIL(error, KIN_ERROR_INPUT, "a quote is not closed");
    KIN_TRY(sheet_blame(path, table->rows, read.status, error));
    KIN_CLEANUP(kin_words_free) kin_words names = {0};
    KIN_TRY(kin_words_split(&names, required, error));
    for (size_t i = 0; i < names.count; i++)
        if (find_column(table, names.items[i]) == table->width)
            return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: the header has no column '%s' (commas separate the columns)",
                            path, names.items[i]);
    return KIN_OK;
}

const char *sheet_cell(const sheet *table, size_t row, const char *column) {
    const size_t index = find_column(table, column);
    return index < table->width ? table->cells.items[first_cell_of(table, row) + index] : "";
}

kin_status sheet_number(const sheet *table, size_t row, const char *column, double *value, kin_error *error) {
    const char *text = sheet_cell(table, row, column);
    *value = NAN;
    if (*text && !kin_parse_real(text, value))
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s is '%s', not a number", column, text);
    return KIN_OK;
}

kin_status sheet_blame(const char *path, size_t row, kin_status status, kin_error *error) {
    const size_t first_row_shown = 2; /* as a spreadsheet numbers it */
    if (status != KIN_OK)
        kin_error_prefix(error, "%s: row %zu (the header is row 1)", path, first_row_shown + row);
    return status;
}

void sheet_free(sheet *table) {
    kin_words_free(&table->cells);
    *table = (sheet){0};
}
