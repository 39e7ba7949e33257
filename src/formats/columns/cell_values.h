/* Turns the cells of the features into floats: numbers as people spell them, whole vectors, and categories. */
#ifndef KIN_FORMATS_CELL_VALUES_H
#define KIN_FORMATS_CELL_VALUES_H

#include "formats/columns/columns.h"

typedef struct kin_spelling kin_spelling;

typedef struct {
    kin_sheet *sheet;
    const kin_columns *chosen;
    char decimal_mark;       /* '\0' until some number shows it */
    kin_spelling *spellings; /* for each column, how its numbers have been written */
    kin_list new_values;     /* in a table of examples, the categories that the data does not have */
} kin_cell_reader;

/* Call kin_cell_reader_free afterwards, even after a failure. */
kin_status kin_cell_reader_begin(kin_cell_reader *reader, kin_sheet *sheet, const kin_columns *chosen,
                                 kin_error *error);
/* Fills the dimensions of a feature, of which `values` is the first. A missing cell gives NaN in all of them. */
kin_status kin_cell_reader_read(kin_cell_reader *reader, const kin_record *record, size_t column, float *values,
                                kin_error *error);
/* Refuses the numbers that turn out to be ambiguous once every row has been seen. */
kin_status kin_cell_reader_end(const kin_cell_reader *reader, kin_error *error);
void kin_cell_reader_free(kin_cell_reader *reader);

#endif
