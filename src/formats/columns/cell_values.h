/* Turns the cells of the features into floats: numbers as people spell them, whole vectors, and categories. */
#ifndef KIN_FORMATS_CELL_VALUES_H
#define KIN_FORMATS_CELL_VALUES_H

#include "formats/columns/columns.h"

/* A feature, and how its numbers have been written so far. */
typedef struct {
    size_t column, dimension;
    size_t numbers;
    const char *unit;
    size_t doubtful_line; /* the first with a number like 1,234 */
    bool has_fraction, surely_grouped;
} kin_feature;

typedef struct {
    kin_sheet *sheet;
    const kin_columns *chosen;
    char decimal_mark;     /* '\0' until some number shows it */
    kin_feature *features; /* in the order of their columns */
    kin_list new_values;   /* in a table of examples, the categories that the data does not have */
} kin_cell_reader;

/* Call kin_cell_reader_free afterwards, even after a failure. */
kin_status kin_cell_reader_begin(kin_cell_reader *reader, kin_sheet *sheet, const kin_columns *chosen,
                                 kin_error *error);
/* Fills the dimensions of all features, and counts the missing cells. One of those gives NaN in all its dimensions. */
kin_status kin_cell_reader_read(kin_cell_reader *reader, const kin_record *record, float *values, size_t *missing,
                                kin_error *error);
/* Refuses the numbers that turn out to be ambiguous once every row has been seen. */
kin_status kin_cell_reader_end(const kin_cell_reader *reader, kin_error *error);
void kin_cell_reader_free(kin_cell_reader *reader);

#endif
