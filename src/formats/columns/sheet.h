/* A table as records with named columns, which can be read from the top again. It is a file of text, or columns in
 * memory such as those of a data frame. The rest of this folder treats the two alike. */
#ifndef KIN_FORMATS_SHEET_H
#define KIN_FORMATS_SHEET_H

#include "formats/records/records.h"

typedef struct {
    kin_reading *reading;
    const kin_read_options *given_options; /* as the reading had them; opening a JSON document may use some up */
    kin_read_options options;              /* those that are left for the columns */
    kin_records records;
    kin_names all_names; /* after a restart; `records` then has only the JSON keys that it has come to again */
    bool can_restart;    /* false only for a large pipe */

    kin_source held; /* all bytes of a pipe, which `reading` then only looks at */

    const kin_table_column *columns; /* of a table in memory, or NULL */
    size_t column_count, rows;
    char spelled_number[32];
} kin_sheet;

/* Both leave the sheet at its first row. Call kin_sheet_close afterwards, even after a failure. */
kin_status kin_sheet_open_file(kin_sheet *sheet, kin_reading *reading, kin_error *error);
kin_status kin_sheet_open_columns(kin_sheet *sheet, kin_reading *reading, const kin_table_column *columns,
                                  size_t column_count, size_t rows, kin_error *error);
/* Goes back to the first row, and forgets the rows that the reading has collected. */
kin_status kin_sheet_restart(kin_sheet *sheet, kin_error *error);
void kin_sheet_close(kin_sheet *sheet);

static inline size_t kin_sheet_width(const kin_sheet *sheet) {
    return sheet->records.names.list.count;
}

static inline const char *kin_sheet_name(const kin_sheet *sheet, size_t column) {
    return column < kin_sheet_width(sheet) ? sheet->records.names.list.items[column]
                                           : sheet->all_names.list.items[column];
}

/* Whether the table has a header that leaves this column's name blank. */
bool kin_sheet_lacks_name(const kin_sheet *sheet, size_t column);
/* Whether the table itself says that this column holds words, even where they are spelled as numbers. */
bool kin_sheet_declares_words(const kin_sheet *sheet, size_t column);

/* These two go through the columns that a record has, which in JSON may be few of the table's. */
static inline size_t kin_sheet_cell_count(const kin_sheet *sheet, const kin_record *record) {
    return record->filled ? record->filled_count : kin_sheet_width(sheet);
}

static inline size_t kin_sheet_column_of_cell(const kin_record *record, size_t cell) {
    return record->filled ? record->filled[cell] : cell;
}

/* The cell of a column in memory that holds numbers or vectors. Any other cell gives NULL. */
static inline const double *kin_sheet_number(const kin_sheet *sheet, const kin_record *record, size_t column) {
    return sheet->columns && sheet->columns[column].numbers ? &sheet->columns[column].numbers[record->line - 1] : NULL;
}

static inline const float *kin_sheet_vector(const kin_sheet *sheet, const kin_record *record, size_t column) {
    const kin_table_column *given = sheet->columns ? &sheet->columns[column] : NULL;
    return given && given->vectors ? given->vectors + (record->line - 1) * given->width : NULL;
}

/* Any cell as text, which lasts until the next call. A vector in memory is empty. */
const char *kin_sheet_text(kin_sheet *sheet, const kin_record *record, size_t column);

/* "line 7" in a file, and "row 5" in memory. With a column other than KIN_NO_COLUMN, "line 7, column 'Age'". */
typedef struct {
    char text[160];
} kin_place;
kin_place kin_sheet_place(const kin_sheet *sheet, const kin_record *record, size_t column);
/* Puts that place before the message if `status` is a failure, and passes `status` on. */
kin_status kin_sheet_blame(const kin_sheet *sheet, const kin_record *record, size_t column, kin_status status,
                           kin_error *error);

/* Decides whether the first record of delimited text is a header, and names the columns. It is in first_record.c. */
kin_status kin_sheet_read_header(kin_records *records, const kin_read_options *options, kin_error *error);

#endif
