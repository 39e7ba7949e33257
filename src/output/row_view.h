/* One row as a person reads it in a terminal: its texts wrapped, and its most telling features. */
#ifndef KIN_OUTPUT_ROW_VIEW_H
#define KIN_OUTPUT_ROW_VIEW_H

#include <stdio.h>

#include "output/features.h"

/* Writes at most `lines` lines of at most `width` columns. Returns false if something had to be left out. */
bool write_row_view(FILE *stream, const kin_data *data, const feature_list *features, size_t row, size_t width,
                    size_t lines);

#endif
