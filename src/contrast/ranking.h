/* One ranking from the two scores. A row's cost is a weighted mean of its log ranks by each, and the score by which the
 * held-out examples rank better weighs more. Ranks hide a wide gap in the regression's scores, so such a gap adds to
 * the cost of every row below it. The final score falls from 1 to about 0 as the cost rises. */
#ifndef KIN_CONTRAST_RANKING_H
#define KIN_CONTRAST_RANKING_H

#include "contrast/order.h"
#include "contrast/pool.h"

typedef struct {
    const kin_pool *pool;
    double walk_share; /* the regression has the rest */
    double regression_mean, regression_std;
    kin_order by_kind[KIN_SCORE_KINDS];
    float *ranks[KIN_SCORE_KINDS]; /* of each row of the pool */
    float *gap_costs;              /* for each place in the regression's order, what the gaps above it add */
    float highest_cost;
    kin_order order;                  /* by the final score */
    double held_out[KIN_MOST_FITTED]; /* each fitted example's rank in that order */
} kin_ranking;

/* The pool must have a row. Replaces what `ranking` held. Call kin_ranking_free afterwards, even after a failure. */
kin_status kin_ranking_make(const kin_pool *pool, kin_ranking *ranking, kin_error *error);
void kin_ranking_free(kin_ranking *ranking);

/* The final score of a fitted example when it is held out, and of something with these two scores. */
double kin_ranking_score_example(const kin_ranking *ranking, size_t example);
double kin_ranking_score_other(const kin_ranking *ranking, const kin_scored_row *other);

static inline const kin_scored_row *kin_ranking_row(const kin_ranking *ranking, size_t place) {
    return &ranking->pool->rows[ranking->order.hits.items[place].row];
}

#endif
