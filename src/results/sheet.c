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
    const bool guarded = length > 1 && text[0] == '\'' && strchr("=+-@\t\r", text[1]); /* by write_csv_cell */
    if (read->status == KIN_OK)
        read->status = kin_words_add(&read->table->cells, text + guarded, length - guarded, read->error);
}

static void end_row(int terminator, void *context) {
    (void)terminator;
    reading *read = context;
    sheet *table = read->table;
    if (read->status != KIN_OK)
        return;
    if (table->width == 0)
        table->width = table->cells.count;
    else if (table->cells.count == (table->rows + 2) * table->width)
        table->rows++;
    else
        read->status = KIN_FAIL(read->error, KIN_ERROR_INPUT, "has %zu cells, but the header has %zu",
                                table->cells.count - (table->rows + 1) * table->width, table->width);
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
    return index < table->width ? table->cells.items[(row + 1) * table->width + index] : "";
}

kin_status sheet_number(const sheet *table, size_t row, const char *column, double *value, kin_error *error) {
    const char *text = sheet_cell(table, row, column);
    *value = NAN;
    if (*text && !kin_parse_real(text, value))
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s is '%s', not a number", column, text);
    return KIN_OK;
}

kin_status sheet_blame(const char *path, size_t row, kin_status status, kin_error *error) {
    if (status != KIN_OK)
        kin_error_prefix(error, "%s: row %zu (the header is row 1)", path, row + 2);
    return status;
}

void sheet_free(sheet *table) {
    kin_words_free(&table->cells);
    *table = (sheet){0};
}
