/* The mean is a weighted sum of what the search knows. docs/methods.md says how the weights were chosen. */
#include "contrast/prior.h"

#include <math.h>

#include "base/memory.h"

static const double intercept = -1.92, per_log_odds = 2.99; /* of the row's probability */
static const double per_rank_inside = -0.91, per_rank_outside = -1.8, per_regression_lead = 2.3;
static const double best_rank = -3, worst_rank = 6, least_probability = 1e-4, most_probability = 1 - 1e-3;
static const float mean_without_ranking = -20;

static double clamp(double value, double low, double high) {
    return value < low ? low : value > high ? high : value;
}

/* The log odds of the rank as a share of the rows, counted from the cut. It is negative inside the set. */
static double relative_rank(const kin_order *order, size_t place, double size) {
    const double rows = kin_order_total(order), rank = order->above[place];
    return clamp(log((rank + 1) / (rows - rank + 1) * (rows - size + 1) / (size + 1)), best_rank, worst_rank);
}

/* How far the regression's score is above that of the row at the cut, between -1 and 1. */
static double regression_lead(const kin_ranking *ranking, double size, double score) {
    const kin_order *order = &ranking->by_kind[KIN_BY_REGRESSION];
    const size_t last = kin_min(kin_order_count_within(order, size), order->hits.count - 1);
    return tanh((score - order->hits.items[last].score) / ranking->regression_std / 2);
}

float kin_prior_mean(const kin_ranking *ranking, const kin_cut *cut, const kin_scored_row *row) {
    if (cut->count == 0)
        return mean_without_ranking;
    const size_t place = kin_order_count_above(&ranking->order, kin_ranking_score_other(ranking, row));
    const double size = ranking->order.above[cut->end], rank = relative_rank(&ranking->order, place, size);
    const double probability = clamp(kin_cut_probability(cut, place), least_probability, most_probability);
    return (float)(intercept + per_log_odds * log(probability / (1 - probability)) +
                   (rank < 0 ? per_rank_inside : per_rank_outside) * rank +
                   per_regression_lead * regression_lead(ranking, size, row->scores[KIN_BY_REGRESSION]));
}
