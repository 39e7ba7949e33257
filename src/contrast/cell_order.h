/* Groups of rows, in order of how likely they are to hold matches. */
#ifndef KIN_CONTRAST_CELL_ORDER_H
#define KIN_CONTRAST_CELL_ORDER_H

#include "contrast/model.h"

typedef enum {
    KIN_UNORDERED,    /* for scoring every row: all cells start at 0 */
    KIN_BY_LANDMARKS, /* a cell is the rows that share their first landmark, so the rows must have ties */
    KIN_BY_BANDS      /* a cell is a band of rough scores, which cost a pass over all the rows */
} kin_cell_kind;

typedef struct {
    size_t count;
    float *starts;          /* for each cell, about how many rows lie in more promising ones */
    const uint16_t *of_row; /* the cell of row i of this process's slice is of_row[i * stride] */
    size_t stride;
    uint16_t *bands; /* what `of_row` points to if it is not the ties */
} kin_cell_order;

/* The whole group calls it. Call kin_cell_order_free afterwards, even after a failure. */
kin_status kin_cell_order_open(const kin_model *model, kin_cell_kind kind, kin_cell_order *cells, kin_error *error);
void kin_cell_order_free(kin_cell_order *cells);

#endif
