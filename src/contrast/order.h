/* Scores in descending order, where each may stand for several rows. A rank is a number of rows from the top. */
#ifndef KIN_CONTRAST_ORDER_H
#define KIN_CONTRAST_ORDER_H

#include "base/hits.h"

typedef struct {
    kin_hits hits; /* a hit's `row` is its place among the scores that were ordered */
    double *above; /* above[i] is the weight of the hits before hit i; it has one more entry than there are hits */
} kin_order;

/* Orders `count` scores. Score i and its weight lie i * `stride` bytes after the first. Replaces what `order` held. */
kin_status kin_order_make(const float *scores, const float *weights, size_t stride, size_t count, kin_order *order,
                          kin_error *error);
void kin_order_free(kin_order *order);

/* Sets ranks[place] for every score. Equal scores share the mean of their ranks. */
void kin_order_ranks(const kin_order *order, float *ranks);
/* The number of hits with a higher score. */
size_t kin_order_count_above(const kin_order *order, double score);
/* The number of hits that together stand for no more than this many rows. */
size_t kin_order_count_within(const kin_order *order, double rows);

static inline double kin_order_weight(const kin_order *order, size_t place) {
    return order->above[place + 1] - order->above[place];
}

static inline double kin_order_total(const kin_order *order) {
    return order->above[order->hits.count];
}

#endif
