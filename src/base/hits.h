/* Scored rows, and putting them in order: higher scores first, then lower row numbers. */
#ifndef KIN_BASE_HITS_H
#define KIN_BASE_HITS_H

#include "base/error.h"

typedef struct {
    double score;
    size_t row;
} kin_hit;

typedef struct {
    kin_hit *items;
    size_t count, capacity;
} kin_hits;

/* Makes room for `extra` more. */
kin_status kin_hits_reserve(kin_hits *hits, size_t extra, kin_error *error);
void kin_hits_free(kin_hits *hits);

/* Moves the best `wanted` to the front, with the worst of them last. 1 <= wanted <= count. */
void kin_hits_partition(kin_hit *hits, size_t count, size_t wanted);
/* Drops all but the best `wanted`, and sorts those. */
kin_status kin_hits_keep_best(kin_hits *hits, size_t wanted, kin_error *error);
/* For qsort. */
int kin_hits_compare_rows(const void *a, const void *b);

#endif
