#include "contrast/outcome.h"

#include <math.h>
#include <stdlib.h>

#include "graph/points.h"

static const double doubtful_range = 8; /* the size is called uncertain if its range spans more than this factor */
static const double lasting_shift = 0.85, early_shift = 1.5, answers_to_narrow = 3;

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
            kin_ties ties;
            KIN_TRY(kin_examples_tie(&model->examples, point, 1, &ties, error));
            KIN_TRY(kin_model_score_points(model, point, &ties, 1, &other, error));
            outcome->example_scores[i] = kin_ranking_score_other(ranking, &other);
        }
        const double rank = ranking->order.above[kin_order_count_above(&ranking->order, outcome->example_scores[i])];
        if (fitted > 1)
            outcome->example_ranks[i] = (rank + 1) / (kin_order_total(&ranking->order) + 1);
    }
    return KIN_OK;
}

kin_status kin_outcome_place_examples(const kin_ranking *ranking, const kin_cut *cut, kin_outcome *outcome,
                                      kin_error *error) {
    const kin_problem *problem = ranking->pool->model->examples.problem;
    if (cut->count == 0)
        return KIN_OK;
    outcome->reach = (double)cut->end / kin_order_total(&ranking->order);
    KIN_TRY(place_examples(ranking, outcome, error));
    if (problem->examples.count <= KIN_MOST_FITTED && problem->negatives.count <= KIN_MOST_FITTED)
        return KIN_OK;
    return kin_outcome_note(outcome, error, "contrast learnt from %d of the examples or negatives, evenly spread",
                            KIN_MOST_FITTED);
}

kin_status kin_outcome_list_ranking(const kin_ranking *ranking, const kin_cut *cut, kin_outcome *outcome,
                                    kin_error *error) {
    const bool lone = ranking->pool->model->examples.count == 1;
    KIN_TRY(list_candidates(ranking, cut, outcome, error));
    if (outcome->count == 0 ||
        !(lone || (double)outcome->size_high > doubtful_range * (double)kin_max(outcome->size_low, 1)))
        return KIN_OK;
    return kin_outcome_note(outcome, error, "the size is uncertain: the set may have %zu to %zu rows; %s",
                            outcome->size_low, outcome->size_high,
                            lone ? "one example cannot show where a set ends" : "more examples would narrow that");
}

/* The range of sizes comes from shifting all the log odds up and down, by less as the answers add up. */
static double shift_for_range(size_t answers) {
    return lasting_shift + early_shift / (1 + (double)answers / answers_to_narrow);
}

kin_status kin_outcome_list_beliefs(const kin_beliefs *beliefs, kin_outcome *outcome, kin_error *error) {
    const kin_problem *problem = beliefs->pool->model->examples.problem;
    const size_t count = beliefs->pool->count, listed = problem->options->rank_all ? count : beliefs->end;
    const double shift = shift_for_range(problem->answer_count), candidates = (double)problem->candidate_count;
    KIN_TRY(kin_hits_reserve(&outcome->hits, listed, error));
    outcome->probabilities = kin_allocate(listed, sizeof *outcome->probabilities);
    if (!outcome->probabilities)
        return KIN_FAIL_MEMORY(error);
    double low = 0, high = 0, rank = 0;
    for (size_t place = 0; place < count; place++) {
        const kin_scored_row *row = kin_beliefs_row(beliefs, place);
        if (!row->candidate)
            continue;
        const double log_odds = beliefs->order.hits.items[place].score, probability = kin_logistic(log_odds);
        rank = fmin(rank + row->weight, candidates);
        KIN_TRY(kin_outcome_trace(outcome, (kin_curve_point){rank, probability, probability}, error));
        if (place < listed)
            outcome->hits.items[outcome->hits.count++] = (kin_hit){probability, row->row};
        outcome->count += place < beliefs->end;
        outcome->expected_members += row->weight * probability;
        low += row->weight * kin_logistic(log_odds - shift);
        high += row->weight * kin_logistic(log_odds + shift);
    }
    if (outcome->curve_count > 0)
        outcome->curve[outcome->curve_count - 1].rank = candidates;
    outcome->size_low = kin_min((size_t)low, outcome->count);
    outcome->size_high = kin_max((size_t)fmin(round(high), candidates), outcome->count);
    KIN_TRY(kin_hits_keep_best(&outcome->hits, SIZE_MAX, error));
    for (size_t i = 0; i < outcome->hits.count; i++)
        outcome->probabilities[i] = outcome->hits.items[i].score;
    /* The examples' scores are on the search's scale, and mean nothing beside probabilities. Their ranks still hold. */
    for (size_t i = 0; i < problem->examples.count; i++)
        outcome->example_scores[i] = NAN;
    return KIN_OK;
}
