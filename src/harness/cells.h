/* The cells that the result files are made of. */
#ifndef KIN_HARNESS_CELLS_H
#define KIN_HARNESS_CELLS_H

#include <math.h>

#include "output/escape.h"

/* A text and then a comma, as at the start of a row. NULL is an empty cell. */
static inline void write_text(FILE *stream, const char *text) {
    write_csv_cell(stream, text ? text : "");
    fputc(',', stream);
}

/* A comma and then a number. The cell is empty for NaN, such as a mean of no values. */
static inline void write_optional(FILE *stream, double value) {
    fputc(',', stream);
    if (isfinite(value))
        fprintf(stream, "%.6f", value);
}

#endif
