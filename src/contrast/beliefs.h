/* The pool's rows in the order of the classifier's probabilities, and where that order is best cut. */
#ifndef KIN_CONTRAST_BELIEFS_H
#define KIN_CONTRAST_BELIEFS_H

#include "contrast/learner.h"

typedef struct {
    const kin_pool *pool;
    float *own_log_odds; /* of the first `own_count` of the pool's own rows */
    size_t own_count, own_capacity;
    kin_order order; /* by log odds; a row that is answered weighs nothing in it */
    size_t end;      /* the matches are the rows before this place */
} kin_beliefs;

/* Gives every row of the pool its probability, and lets the pool grow until it holds the rows that the answers have
 * made likely. The whole group calls it. Call kin_beliefs_free afterwards, even after a failure. */
kin_status kin_beliefs_form(const kin_learner *learner, kin_pool *pool, kin_beliefs *beliefs, kin_error *error);
void kin_beliefs_free(kin_beliefs *beliefs);

static inline const kin_scored_row *kin_beliefs_row(const kin_beliefs *beliefs, size_t place) {
    return &beliefs->pool->rows[beliefs->order.hits.items[place].row];
}

static inline double kin_beliefs_probability(const kin_beliefs *beliefs, size_t place) {
    return kin_logistic(beliefs->order.hits.items[place].score);
}

#endif
