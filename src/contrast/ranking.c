#include "contrast/ranking.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

static const double prior_walk_share = 0.75;
static const float rank_offset = 3, held_out_offset = 10; /* added to a rank before its logarithm is taken */

/* A gap costs this much for each standard deviation by which it is wider than an ordinary one. */
static const double ordinary_gap = 0.15, cost_of_gap = 6;

static double weigh_walk(const kin_pool *pool) {
    const size_t count = pool->model->examples.count;
    double lead = 0; /* of the regression, in mean log rank */
    for (size_t i = 0; i < count; i++)
        lead += log((pool->held_out[KIN_BY_WALK][i] + held_out_offset) /
                    (pool->held_out[KIN_BY_REGRESSION][i] + held_out_offset)) /
                (double)count;
    return 1 / (1 + (1 - prior_walk_share) / prior_walk_share * exp(sqrt((double)count - 1) * lead));
}

static void measure_regression(kin_ranking *ranking) {
    const kin_pool *pool = ranking->pool;
    const double total = kin_order_total(&ranking->by_kind[KIN_BY_REGRESSION]);
    double sum = 0, squares = 0;
    for (const kin_scored_row *row = pool->rows; row < pool->rows + pool->count; row++) {
        sum += (double)row->weight * row->scores[KIN_BY_REGRESSION];
        squares += (double)row->weight * row->scores[KIN_BY_REGRESSION] * row->scores[KIN_BY_REGRESSION];
    }
    ranking->regression_mean = sum / total;
    ranking->regression_std = sqrt(fmax(squares / total - pow(ranking->regression_mean, 2), 1e-30));
}

/* The gap between two sampled rows counts as if the rows that they stand for lay evenly in it. */
static void price_gaps(kin_ranking *ranking) {
    const kin_order *order = &ranking->by_kind[KIN_BY_REGRESSION];
    const kin_hit *hits = order->hits.items;
    double cost = ranking->gap_costs[0] = 0;
    for (size_t place = 1; place < order->hits.count; place++) {
        const double gap = (hits[place - 1].score - hits[place].score) / ranking->regression_std;
        if (gap > ordinary_gap) {
            const double rows =
                fmin(order->above[place] - order->above[place - 1], order->above[place + 1] - order->above[place]);
            cost += cost_of_gap * fmax(gap - ordinary_gap * rows, 0);
        }
        ranking->gap_costs[place] = (float)cost;
    }
    const float rows = (float)ranking->pool->model->examples.problem->background_count;
    ranking->highest_cost = logf(1 + rows / rank_offset) + (float)cost;
}

static float score_of(const kin_ranking *ranking, float regression_rank, float walk_rank, float gap_cost) {
    const float share = (float)ranking->walk_share;
    const float cost =
        share * logf(1 + walk_rank / rank_offset) + (1 - share) * logf(1 + regression_rank / rank_offset);
    return 1 - (cost + gap_cost) / ranking->highest_cost;
}

/* Something that is not in the pool pays for the same gaps as the row just above it. */
static double score_outsider(const kin_ranking *ranking, double regression_rank, double walk_rank) {
    const size_t above = kin_order_count_within(&ranking->by_kind[KIN_BY_REGRESSION], regression_rank);
    return score_of(ranking, (float)regression_rank, (float)walk_rank, ranking->gap_costs[above ? above - 1 : 0]);
}

double kin_ranking_score_example(const kin_ranking *ranking, size_t example) {
    return score_outsider(ranking, ranking->pool->held_out[KIN_BY_REGRESSION][example],
                          ranking->pool->held_out[KIN_BY_WALK][example]);
}

double kin_ranking_score_other(const kin_ranking *ranking, const kin_scored_row *other) {
    double ranks[KIN_SCORE_KINDS];
    for (size_t kind = 0; kind < KIN_SCORE_KINDS; kind++) {
        const kin_order *order = &ranking->by_kind[kind];
        ranks[kind] = order->above[kin_order_count_above(order, other->scores[kind])];
    }
    return score_outsider(ranking, ranks[KIN_BY_REGRESSION], ranks[KIN_BY_WALK]);
}

kin_status kin_ranking_make(const kin_pool *pool, kin_ranking *ranking, kin_error *error) {
    kin_ranking_free(ranking);
    ranking->pool = pool;
    ranking->walk_share = weigh_walk(pool);
    for (size_t kind = 0; kind < KIN_SCORE_KINDS; kind++) {
        ranking->ranks[kind] = kin_allocate(pool->count, sizeof(float));
        if (!ranking->ranks[kind])
            return KIN_FAIL_MEMORY(error);
        KIN_TRY(kin_order_make(&pool->rows->scores[kind], &pool->rows->weight, sizeof *pool->rows, pool->count,
                               &ranking->by_kind[kind], error));
        kin_order_ranks(&ranking->by_kind[kind], ranking->ranks[kind]);
    }
    KIN_OWNED struct { float score, weight; } *joint = kin_allocate(pool->count, sizeof *joint);
    ranking->gap_costs = kin_allocate(pool->count, sizeof(float));
    if (!joint || !ranking->gap_costs)
        return KIN_FAIL_MEMORY(error);
    measure_regression(ranking);
    price_gaps(ranking);
    for (size_t place = 0; place < pool->count; place++) {
        const size_t i = ranking->by_kind[KIN_BY_REGRESSION].hits.items[place].row;
        joint[i].score = score_of(ranking, ranking->ranks[KIN_BY_REGRESSION][i], ranking->ranks[KIN_BY_WALK][i],
                                  ranking->gap_costs[place]);
        joint[i].weight = pool->rows[i].weight;
    }
    kin_order *order = &ranking->order;
    KIN_TRY(kin_order_make(&joint->score, &joint->weight, sizeof *joint, pool->count, order, error));
    for (size_t i = 0; i < pool->model->examples.count; i++)
        ranking->held_out[i] = order->above[kin_order_count_above(order, kin_ranking_score_example(ranking, i))];
    return KIN_OK;
}

void kin_ranking_free(kin_ranking *ranking) {
    for (size_t kind = 0; kind < KIN_SCORE_KINDS; kind++) {
        kin_order_free(&ranking->by_kind[kind]);
        kin_free_at(&ranking->ranks[kind]);
    }
    kin_free_at(&ranking->gap_costs);
    kin_order_free(&ranking->order);
}
