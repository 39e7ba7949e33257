/* One pass over a table's records under one choice of columns, which gives the rows of floats and the text. */
#ifndef KIN_FORMATS_ROW_READER_H
#define KIN_FORMATS_ROW_READER_H

#include "formats/columns/cell_values.h"
#include "formats/columns/text_columns.h"

typedef struct {
    kin_sheet *sheet;
    const kin_columns *chosen;
    kin_cell_reader cells;
    kin_text_columns texts;
    size_t *other_columns; /* those that are not simply numeric features */
    size_t other_count;
    size_t rows;

    size_t missing_cells, blank_rows; /* a blank row has no value in any feature */
    kin_place first_missing;

    double sum;                     /* of the first dimension */
    size_t total_line, remark_line; /* the latest row's line if it looks like a footer of that kind, or 0 */
} kin_row_reader;

/* Call kin_row_reader_free afterwards, even after a failure. */
kin_status kin_row_reader_begin(kin_row_reader *reader, kin_sheet *sheet, const kin_columns *chosen, kin_error *error);
/* Fills `values`, which has the chosen dimensions, and keeps the record's text. */
kin_status kin_row_reader_read(kin_row_reader *reader, const kin_record *record, float *values, kin_error *error);
/* Whether reading the column's numbers is all that there is to do with its cells. */
bool kin_row_reader_is_plain(const kin_row_reader *reader, size_t column);
/* The columns of a record to look at apart from such numbers, which may also be among them. */
const size_t *kin_row_reader_others(const kin_row_reader *reader, const kin_record *record, size_t *count);
/* Completes the reading's table. `settled` agrees with the reader's choice, and knows the whole table. */
kin_status kin_row_reader_end(kin_row_reader *reader, const kin_columns *settled, kin_error *error);
void kin_row_reader_free(kin_row_reader *reader);

#endif
