/* The candidates in the scan's order, handed out from the top. A row's place is its count of unusual values on both
 * tails, summed over alpha = 0.08, 0.16 ... 0.48, which an index gives without reading a vector. */
#ifndef KIN_CONTRAST_SHORTLIST_H
#define KIN_CONTRAST_SHORTLIST_H

#include "contrast/ranking.h"

typedef struct {
    const kin_problem *problem;
    kin_plane *totals; /* [tile][bits] */
    size_t bits;
    kin_plane *waiting; /* the candidates not handed out yet */
    size_t listed;      /* over the whole group, as is the next */
    size_t suggested;   /* a length that covers most of the held-out examples */
} kin_shortlist;

/* Call kin_shortlist_free afterwards, even after a failure. */
kin_status kin_shortlist_open(const kin_problem *problem, kin_shortlist *shortlist, kin_error *error);
/* Lengthens the pool's list to at least `length` rows in the whole group, and takes those rows out of its sample. */
kin_status kin_shortlist_extend(kin_shortlist *shortlist, size_t length, kin_pool *pool, kin_error *error);
void kin_shortlist_free(kin_shortlist *shortlist);

#endif
