/* The rows that get a score.
 *
 * All rows of the most promising cells down to some depth are scored: that is the shortlist. The later cells are
 * sampled, more thinly the further down they are, and a sampled row stands for as many rows as it was chosen from. So
 * the pool describes the whole ranking, though it holds few rows that are not near the set. */
#ifndef KIN_CONTRAST_POOL_H
#define KIN_CONTRAST_POOL_H

#include "contrast/cell_order.h"

typedef struct {
    const kin_model *model;
    double depth; /* the shortlist is the cells that begin before this many rows; INFINITY if it is all */
    kin_cell_order cells;
    uint64_t *limits;    /* for each cell, its rate of sampling times 2^32 */
    kin_scored_row *own; /* of this process */
    size_t own_count, own_capacity;
    kin_scored_row *rows; /* of the whole group; they are `own` itself where there is no group */
    size_t count;
    double held_out[KIN_SCORE_KINDS][KIN_MOST_FITTED]; /* each example's rank by the model without it */
} kin_pool;

/* Scores the first rows, or all of them if the cells are unordered, and ranks the held-out examples among those. The
 * whole group calls these functions. Call kin_pool_free afterwards, even after a failure. */
kin_status kin_pool_open(const kin_model *model, kin_cell_kind cells, kin_pool *pool, kin_error *error);
/* Lengthens the shortlist. */
kin_status kin_pool_deepen(kin_pool *pool, double depth, kin_error *error);
/* Moves a cell to the front, so that the next kin_pool_deepen takes all its rows. Returns whether that will add any. */
bool kin_pool_promote(kin_pool *pool, size_t cell);
void kin_pool_free(kin_pool *pool);

#endif
