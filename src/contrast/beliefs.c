#include "contrast/beliefs.h"

#include <stdlib.h>

#include "base/memory.h"

enum { TIES_FOLLOWED = 3 };
static const double least_probability = 0.1; /* of a match, however little else there is */

static int compare_row_to_answer(const void *row, const void *answer) {
    const size_t first = *(const size_t *)row, second = ((const kin_answer *)answer)->row;
    return (first > second) - (first < second);
}

static bool is_answered(const kin_problem *problem, const kin_scored_row *row) {
    return !row->candidate && problem->answer_count > 0 &&
           bsearch(&row->row, problem->answers, problem->answer_count, sizeof(kin_answer), compare_row_to_answer);
}

/* Predicts the rows that are new in the pool, and orders all of them. */
static kin_status order_rows(const kin_learner *learner, kin_beliefs *beliefs, kin_error *error) {
    const kin_pool *pool = beliefs->pool;
    const kin_problem *problem = pool->model->examples.problem;
    if (!kin_reserve(&beliefs->own_log_odds, &beliefs->own_capacity, pool->own_count + 1, sizeof(float)))
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(kin_learner_predict(learner, pool->own + beliefs->own_count, pool->own_count - beliefs->own_count,
                                beliefs->own_log_odds + beliefs->own_count, error));
    size_t count = beliefs->own_count = pool->own_count;
    KIN_OWNED struct { float log_odds, weight; } *rows = kin_allocate(count, sizeof *rows);
    if (!rows)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < count; i++) {
        rows[i].log_odds = beliefs->own_log_odds[i];
        rows[i].weight = is_answered(problem, &pool->own[i]) ? 0 : pool->own[i].weight;
    }
    KIN_TRY(kin_group_gather(problem->data->group, &rows, &count, sizeof *rows, error));
    return kin_order_make(&rows->log_odds, &rows->weight, sizeof *rows, count, &beliefs->order, error);
}

/* The cut with the highest expected F1, in which the rows answered yes count too. It never parts equal scores. */
static size_t choose_end(const kin_beliefs *beliefs) {
    const kin_problem *problem = beliefs->pool->model->examples.problem;
    const kin_order *order = &beliefs->order;
    double yes = 0;
    for (size_t i = 0; i < problem->answer_count; i++)
        yes += problem->answers[i].belongs;
    double members = yes, found = yes;
    for (size_t place = 0; place < order->hits.count; place++)
        members += kin_order_weight(order, place) * kin_beliefs_probability(beliefs, place);
    double best = yes > 0 ? yes / (yes + members) : 0;
    size_t end = 0;
    for (size_t place = 0; place < order->hits.count; place++) {
        const double probability = kin_beliefs_probability(beliefs, place);
        if (probability < least_probability)
            break;
        found += kin_order_weight(order, place) * probability;
        const double half_f1 = found / (yes + order->above[place + 1] + members);
        const bool boundary =
            place + 1 == order->hits.count || order->hits.items[place + 1].score < order->hits.items[place].score;
        if (boundary && half_f1 >= best) {
            best = half_f1;
            end = place + 1;
        }
    }
    return end;
}

/* How far down the order no row should be missing: past the matches, and past any questions that come from there. */
static size_t count_needed(const kin_beliefs *beliefs) {
    const kin_problem *problem = beliefs->pool->model->examples.problem;
    const size_t matches = problem->answer_count > 0 ? beliefs->end : 0;
    const size_t questions = problem->options->sampling == KIN_BY_RELEVANCE ? problem->options->ask : 0;
    return kin_max(matches, kin_order_count_within(&beliefs->order, (double)questions) + (questions > 0));
}

/* A likely row vouches for its own cell and for the nearest others, so the pool spreads along the set. Returns whether
 * any of those cells had been sampled only. */
static bool promote_cells(const kin_beliefs *beliefs, kin_pool *pool) {
    bool promoted = false;
    for (size_t place = 0, needed = kin_min(count_needed(beliefs), pool->count); place < needed; place++) {
        const kin_scored_row *row = kin_beliefs_row(beliefs, place);
        promoted |= kin_pool_promote(pool, row->cell);
        for (size_t tie = 1; tie < TIES_FOLLOWED && !pool->cells.bands; tie++)
            promoted |= kin_pool_promote(pool, row->ties.landmarks[tie]);
    }
    return promoted;
}

/* A row answered yes may lie far from the examples, where the pool has no row at all. */
static kin_status promote_cells_of_yes(kin_pool *pool, bool *promoted, kin_error *error) {
    const kin_problem *problem = pool->model->examples.problem;
    const kin_data *data = problem->data;
    KIN_CLEANUP(kin_hits_free) kin_hits cells = {0};
    KIN_TRY(kin_hits_reserve(&cells, problem->answer_count, error));
    for (const kin_answer *answer = problem->answers; answer < problem->answers + problem->answer_count; answer++)
        if (answer->belongs && kin_data_owns(data, answer->row))
            cells.items[cells.count++] =
                (kin_hit){0, pool->cells.of_row[(answer->row - data->table.first_row) * pool->cells.stride]};
    KIN_TRY(kin_hits_gather(data, &cells, error));
    for (size_t i = 0; i < cells.count; i++)
        *promoted |= cells.items[i].row < pool->cells.count && kin_pool_promote(pool, cells.items[i].row);
    return KIN_OK;
}

kin_status kin_beliefs_form(const kin_learner *learner, kin_pool *pool, kin_beliefs *beliefs, kin_error *error) {
    *beliefs = (kin_beliefs){.pool = pool};
    bool promoted = false;
    if (pool->model->examples.problem->answer_count > 0)
        KIN_TRY(promote_cells_of_yes(pool, &promoted, error));
    do {
        if (promoted)
            KIN_TRY(kin_pool_deepen(pool, pool->depth, error));
        KIN_TRY(order_rows(learner, beliefs, error));
        beliefs->end = choose_end(beliefs);
        promoted = promote_cells(beliefs, pool);
    } while (promoted);
    return KIN_OK;
}

void kin_beliefs_free(kin_beliefs *beliefs) {
    free(beliefs->own_log_odds);
    kin_order_free(&beliefs->order);
}
