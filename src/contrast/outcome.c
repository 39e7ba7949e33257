#include "contrast/outcome.h"

#include <math.h>
#include <stdlib.h>

#include "graph/points.h"

static const double doubtful_range = 8; /* the size is called uncertain if its range spans more than this factor */

/* The hits are made in the ranking's order, and sorting them only puts equal scores in the order of their rows. Equal
 * scores have equal probabilities, so those stay in place. */
static kin_status list_candidates(const kin_ranking *ranking, const kin_cut *cut, kin_outcome *outcome,
                                  kin_error *error) {
    const kin_problem *problem = ranking->pool->model->examples.problem;
    const size_t count = ranking->pool->count, candidates = problem->candidate_count;
    const size_t listed = problem->options->rank_all ? count : cut->end;
    KIN_TRY(kin_hits_reserve(&outcome->hits, listed, error));
    outcome->probabilities = kin_allocate(listed, sizeof *outcome->probabilities);
    if (!outcome->probabilities)
        return KIN_FAIL_MEMORY(error);
    double low = 0, high = 0, rank = 0;
    outcome->expected_members = 0;
    for (size_t place = 0, size = 0; place < count; place++) {
        const kin_scored_row *row = kin_ranking_row(ranking, place);
        size += size + 1 < cut->count && place == cut->ends[size];
        if (!row->candidate)
            continue;
        rank = fmin(rank + row->weight, (double)candidates);
        const double score = ranking->order.hits.items[place].score;
        KIN_TRY(kin_outcome_trace(outcome, (kin_curve_point){rank, score, cut->probabilities[size]}, error));
        if (place < listed) {
            outcome->probabilities[outcome->hits.count] = cut->probabilities[size];
            outcome->hits.items[outcome->hits.count++] = (kin_hit){score, row->row};
        }
        outcome->count += place < cut->end;
        outcome->expected_members +=
            cut->probabilities[size] * (place < cut->end ? 1 : row->weight * kin_fitted_weights.beyond_factor);
        low += place < cut->low_end ? row->weight : 0;
        high += place < cut->high_end ? row->weight : 0;
    }
    if (outcome->curve_count > 0) /* the sample's weights need not add up to the candidates exactly */
        outcome->curve[outcome->curve_count - 1].rank = (double)candidates;
    outcome->size_low = kin_min((size_t)low, outcome->count);
    outcome->size_high = kin_min(kin_max((size_t)high, outcome->count), candidates);
    return kin_hits_keep_best(&outcome->hits, SIZE_MAX, error);
}

/* An example that was not fitted is held out already. A lone one cannot be, and gets a score but no rank. */
static kin_status place_examples(const kin_ranking *ranking, kin_outcome *outcome, kin_error *error) {
    const kin_model *model = ranking->pool->model;
    const kin_problem *problem = model->examples.problem;
    const size_t fitted = model->examples.count;
    KIN_OWNED float *point = kin_allocate(kin_point_stride(problem->dimensions), sizeof *point);
    if (!point)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < problem->examples.count; i++) {
        kin_points_place(problem->data, model->examples.graph, problem->examples.values + i * problem->dimensions, 1,
                         point);
        const size_t place = kin_examples_find(&model->examples, fitted, point);
        kin_scored_row other = {0};
        if (place < fitted && fitted > 1) {
            outcome->example_scores[i] = kin_ranking_score_example(ranking, place);
        } else {
            KIN_TRY(kin_model_score_point(model, point, &other, error));
            outcome->example_scores[i] = kin_ranking_score_other(ranking, &other);
        }
        const double rank = ranking->order.above[kin_order_count_above(&ranking->order, outcome->example_scores[i])];
        if (fitted > 1)
            outcome->example_ranks[i] = (rank + 1) / (kin_order_total(&ranking->order) + 1);
    }
    return KIN_OK;
}

kin_status kin_contrast_outcome(const kin_ranking *ranking, const kin_cut *cut, kin_outcome *outcome,
                                kin_error *error) {
    const kin_examples *examples = &ranking->pool->model->examples;
    KIN_TRY(list_candidates(ranking, cut, outcome, error));
    if (cut->count == 0)
        return KIN_OK;
    for (size_t place = cut->end;
         place < ranking->pool->count && outcome->questions.count < examples->problem->options->ask; place++) {
        const size_t row = kin_ranking_row(ranking, place)->row;
        KIN_TRY(kin_hits_reserve(&outcome->questions, 1, error));
        if (!examples->problem->data->group &&
            kin_mask_has(examples->problem->askable, row - examples->problem->data->origin))
            outcome->questions.items[outcome->questions.count++] = (kin_hit){0, row};
    }
    outcome->reach = (double)cut->end / kin_order_total(&ranking->order);
    KIN_TRY(place_examples(ranking, outcome, error));
    if (outcome->count > 0 &&
        (examples->count == 1 || (double)outcome->size_high > doubtful_range * (double)kin_max(outcome->size_low, 1)))
        KIN_TRY(kin_outcome_note(outcome, error, "the size is uncertain: the set may have %zu to %zu rows; %s",
                                 outcome->size_low, outcome->size_high,
                                 examples->count == 1 ? "one example cannot show where a set ends"
                                                      : "more examples would narrow that"));
    if (examples->problem->examples.count <= KIN_MOST_FITTED && examples->problem->negatives.count <= KIN_MOST_FITTED)
        return KIN_OK;
    return kin_outcome_note(outcome, error, "contrast learnt from %d of the examples or negatives, evenly spread",
                            KIN_MOST_FITTED);
}
