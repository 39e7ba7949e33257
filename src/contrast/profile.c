/* One sweep down the ranking, which moves a row at a time from outside the set to inside. */
#include "contrast/profile.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

static const double step = 0.25, largest_log_odds = 3.5; /* the largest size is about 97% of the rows */
static const double ordinary_cliff = 10;

/* Two rows are joined, through each landmark that both are tied to, by the product of those ties over its mass. */
typedef struct {
    double all, inside; /* the weight of the ties to it */
    double inverse_mass;
} landmark_sums;

typedef struct {
    const kin_ranking *ranking;
    landmark_sums *landmarks;
    double total_rows, total_volume;
    double rows, volume, cut, regression_sum, log_walk_sum; /* of the rows inside */
} sweep;

static void sum_totals(sweep *state) {
    const kin_pool *pool = state->ranking->pool;
    const kin_graph *graph = pool->model->examples.graph;
    for (size_t landmark = 0; landmark < graph->shape.landmarks; landmark++)
        state->landmarks[landmark] = (landmark_sums){.inverse_mass = 1 / (double)graph->masses[landmark]};
    for (const kin_scored_row *row = pool->rows; row < pool->rows + pool->count; row++) {
        for (size_t i = 0; i < KIN_TIES; i++) {
            landmark_sums *landmark = &state->landmarks[row->ties.landmarks[i]];
            const double tie = kin_tie_weights[i] * row->weight;
            state->total_volume += 2 * tie * landmark->all * landmark->inverse_mass;
            landmark->all += tie;
        }
    }
}

static void move_inside(sweep *state, const kin_scored_row *row) {
    for (size_t i = 0; i < KIN_TIES; i++) {
        landmark_sums *landmark = &state->landmarks[row->ties.landmarks[i]];
        const double tie = kin_tie_weights[i] * row->weight, share = tie * landmark->inverse_mass;
        state->volume += share * (landmark->all - tie);
        state->cut += share * (landmark->all - tie - 2 * landmark->inside);
        landmark->inside += tie;
    }
    state->rows += row->weight;
    state->regression_sum += row->weight * (row->scores[KIN_BY_REGRESSION] - state->ranking->regression_mean);
    state->log_walk_sum += row->weight * logf(fmaxf(row->scores[KIN_BY_WALK], KIN_UNREACHED));
}

static double cliff_at(const sweep *state, size_t end) {
    const kin_hits *hits = &state->ranking->order.hits;
    if (end == hits->count)
        return 0;
    const double rise = (hits->items[end - 1].score - hits->items[end].score) * state->ranking->highest_cost;
    return rise * state->rows / kin_ranking_row(state->ranking, end)->weight;
}

static kin_size describe(const sweep *state, size_t end) {
    const double random_cut = state->volume * (state->total_volume - state->volume);
    const double spread = state->rows * fmax(state->total_rows - state->rows, 1) * state->ranking->regression_std *
                          state->ranking->regression_std;
    return (kin_size){
        .end = end,
        .rows = state->rows,
        .conductance = random_cut > 1e-9 && state->cut > 0 ? state->cut * state->total_volume / random_cut
                       : random_cut > 1e-9                 ? 0
                                                           : 1,
        .separation = state->regression_sum * state->regression_sum / spread,
        .cliff = cliff_at(state, end),
        .log_walk_sum = state->log_walk_sum,
    };
}

static double sharpness(const kin_size *size) {
    return (size->separation + 1e-9) * (1 + fmax(size->cliff - ordinary_cliff, 0)) / (size->conductance + 0.01);
}

/* Moves the next run of rows of equal score inside, and describes the boundary behind it. */
static kin_size next_boundary(sweep *state, size_t end) {
    const kin_hits *hits = &state->ranking->order.hits;
    do
        move_inside(state, kin_ranking_row(state->ranking, end++));
    while (end < hits->count && hits->items[end].score == hits->items[end - 1].score);
    return describe(state, end);
}

static void choose_sizes(sweep *state, kin_profile *profile) {
    const size_t pool_count = state->ranking->pool->count;
    kin_size next = next_boundary(state, 0);
    for (size_t i = 0; i < profile->count; i++) {
        const double log_odds = largest_log_odds - step * (double)(profile->count - 1 - i);
        const double most_rows = state->total_rows / (1 + exp(-log_odds - step / 2));
        kin_size *best = &profile->sizes[i];
        *best = next;
        best->repeat = true;
        for (; next.end < pool_count && next.rows <= most_rows; next = next_boundary(state, next.end))
            if (best->repeat || sharpness(&next) > sharpness(best))
                *best = next;
    }
}

/* The sums that follow the regression's own order, and not the ranking's. */
static void follow_regression(const sweep *state, kin_profile *profile) {
    const kin_order *order = &state->ranking->by_kind[KIN_BY_REGRESSION];
    double sum = 0;
    for (size_t i = 0, place = 0; i < profile->count; i++) {
        kin_size *size = &profile->sizes[i];
        for (; place + 1 < order->hits.count && order->above[place + 1] <= size->rows; place++)
            sum += (order->above[place + 1] - order->above[place]) *
                   (order->hits.items[place].score - state->ranking->regression_mean);
        size->regression_sum = sum + (size->rows - order->above[place]) *
                                         (order->hits.items[place].score - state->ranking->regression_mean);
    }
}

static void measure_agreement(const kin_ranking *ranking, kin_profile *profile) {
    const kin_order *order = &ranking->by_kind[KIN_BY_REGRESSION];
    double joining[KIN_MOST_SIZES + 1] = {0}, shared = 0; /* the rows that both orders hold from this size on */
    for (size_t place = 0, first = 0; place < order->hits.count; place++) {
        const size_t row = order->hits.items[place].row;
        while (first < profile->count && profile->sizes[first].rows <= ranking->ranks[KIN_BY_REGRESSION][row])
            first++;
        size_t both = first;
        while (both < profile->count && profile->sizes[both].rows <= ranking->ranks[KIN_BY_WALK][row])
            both++;
        joining[both] += order->above[place + 1] - order->above[place];
    }
    for (size_t i = 0; i < profile->count; i++) {
        shared += joining[i];
        profile->sizes[i].agreement = shared / profile->sizes[i].rows;
    }
}

kin_status kin_profile_measure(const kin_ranking *ranking, kin_profile *profile, kin_error *error) {
    KIN_OWNED landmark_sums *landmarks =
        kin_allocate_zeros(ranking->pool->model->examples.graph->shape.landmarks, sizeof *landmarks);
    if (!landmarks)
        return KIN_FAIL_MEMORY(error);
    sweep state = {.ranking = ranking, .landmarks = landmarks, .total_rows = kin_order_total(&ranking->order)};
    sum_totals(&state);
    profile->total_rows = state.total_rows;
    profile->regression_std = ranking->regression_std;
    profile->count = kin_min((size_t)((largest_log_odds + log(state.total_rows + 1)) / step) + 1, KIN_MOST_SIZES);
    choose_sizes(&state, profile);
    follow_regression(&state, profile);
    measure_agreement(ranking, profile);
    return KIN_OK;
}
