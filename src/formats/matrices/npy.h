/* NumPy's .npy, as the module numpy.lib.format specifies it. */
#ifndef KIN_FORMATS_NPY_H
#define KIN_FORMATS_NPY_H

#include "formats/matrices/matrix.h"
#include "formats/table/cells.h"

bool kin_is_npy(const kin_source *source);
/* Leaves `source` at the first number. */
kin_status kin_npy_read_header(kin_source *source, kin_matrix *matrix, kin_error *error);

/* Whether the array is a single column of numbers or strings, such as labels or ids. */
bool kin_npy_is_column(const kin_matrix *matrix);
/* Reads such an array, after its header, as text. */
kin_status kin_npy_read_column(kin_source *source, const kin_matrix *matrix, kin_cells *cells, kin_error *error);
/* Whether an array beside the data has one value for each of its rows, and so becomes a text column. */
bool kin_is_side_array(const kin_matrix *matrix, size_t rows);
/* Says in the summary why an array that may hold ids or labels did not. Other matrices and scalars get no note. */
kin_status kin_note_side_array_left_out(kin_table *table, const char *name, const kin_matrix *matrix, kin_error *error);

#endif
