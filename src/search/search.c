/* Running a method on a query, and turning its outcome into a result. */
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/blas.h"
#include "base/memory.h"
#include "search/answers.h"
#include "search/methods.h"
#include "search/query.h"

typedef struct {
    kin_result shown; /* first, so that the caller's pointer is this struct's too */
    kin_outcome outcome;
    size_t *rows, *example_rows, *ask;
    double *scores;
    bool *misfits;
} whole_result;

void kin_result_free(kin_result *result) {
    whole_result *whole = (whole_result *)result;
    if (!whole)
        return;
    kin_hits_free(&whole->outcome.hits);
    kin_hits_free(&whole->outcome.questions);
    kin_words_free(&whole->outcome.notes);
    free(whole->outcome.example_scores);
    free(whole->outcome.example_ranks);
    free(whole->outcome.dimensions);
    free(whole->outcome.probabilities);
    free(whole->outcome.curve);
    free(whole->rows);
    free(whole->example_rows);
    free(whole->ask);
    free(whole->scores);
    free(whole->misfits);
    free(whole);
}

static void free_result_at(whole_result **whole) {
    kin_result_free((kin_result *)*whole);
}

static kin_status check_method(const kin_method *method, const kin_problem *problem, kin_error *error) {
    if (method->info.needs_k && problem->options->k == 0)
        return KIN_FAIL(error, KIN_ERROR_CALL, "the method %s must be told the result's size: give -k",
                        method->info.name);
    if (!method->info.uses_negatives && problem->negatives.count > 0)
        return KIN_FAIL(error, KIN_ERROR_CALL, "the method %s cannot use negative examples; contrast can",
                        method->info.name);
    if (!method->info.uses_answers && problem->options->ask > 0)
        return KIN_FAIL(error, KIN_ERROR_CALL, "the method %s cannot propose rows to ask about; contrast can",
                        method->info.name);
    if (!method->spreads && kin_group_size(problem->data->group) > 1)
        return KIN_FAIL(error, KIN_ERROR_CALL,
                        "the method %s cannot be spread over processes; use one process, contrast or the scan",
                        method->info.name);
    return KIN_OK;
}

static kin_status run_method(const kin_method *method, const kin_problem *problem, kin_outcome *outcome,
                             kin_error *error) {
    const size_t examples = problem->examples.count;
    *outcome = (kin_outcome){
        .example_scores = kin_allocate(examples, sizeof(double)),
        .example_ranks = kin_allocate(examples, sizeof(double)),
        .reach = NAN,
        .estimated_recall = NAN,
        .score = NAN,
        .alpha = NAN,
        .dimension_score = NAN,
        .dimension_alpha = NAN,
    };
    if (!outcome->example_scores || !outcome->example_ranks)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < examples; i++)
        outcome->example_scores[i] = outcome->example_ranks[i] = NAN;
    if (problem->candidate_count == 0)
        return kin_outcome_note(outcome, error, "no row is left to choose from%s",
                                problem->answer_count ? "" : ", so the result is empty");
    if (problem->answer_count > 0 && !method->info.uses_answers)
        KIN_TRY(kin_outcome_note(outcome, error,
                                 "the method %s obeys the answers but does not learn from them; contrast does",
                                 method->info.name));
    return method->run(problem, outcome, error);
}

/* The set reaches at least as far down the order as the result and as the median example. A misfit ranks three times
 * as far down, or a quarter of the way from there to the end. Of two examples, neither can be called the odd one. */
static kin_status find_misfits(const kin_problem *problem, const kin_outcome *outcome, bool *misfits,
                               kin_error *error) {
    const size_t examples = problem->examples.count;
    if (examples < 3 || isnan(outcome->example_ranks[0]))
        return KIN_OK;
    KIN_OWNED double *ranks = kin_allocate(examples, sizeof *ranks);
    if (!ranks)
        return KIN_FAIL_MEMORY(error);
    memcpy(ranks, outcome->example_ranks, examples * sizeof *ranks);
    const double found =
        isnan(outcome->reach) ? (double)outcome->count / (double)problem->candidate_count : outcome->reach;
    const double reach = fmax(gsl_stats_median(ranks, 1, examples), found);
    for (size_t i = 0; i < examples; i++)
        misfits[i] = outcome->example_ranks[i] > fmin(3 * reach, reach + (1 - reach) / 4);
    return KIN_OK;
}

/* The cap hides matches. A recall that was estimated from the held-out examples is counted again, with half an
 * example for none, since some rows were found all the same. */
static kin_status cap_at_k(const kin_problem *problem, kin_outcome *outcome, kin_error *error) {
    const size_t k = problem->options->k, found = outcome->count;
    if (k == 0 || found <= k)
        return KIN_OK;
    outcome->count = k;
    if (kin_method_chosen(problem->options)->info.needs_k) /* rows answered yes have taken the last matches' places */
        return KIN_OK;
    double inside = 0;
    for (size_t i = 0; i < problem->examples.count; i++)
        inside += outcome->example_ranks[i] * (double)problem->candidate_count <= (double)k;
    if (!isnan(outcome->estimated_recall))
        outcome->estimated_recall =
            fmin(outcome->estimated_recall, fmax(inside, 0.5) / (double)problem->examples.count);
    return kin_outcome_note(outcome, error, "these are the best %zu of %zu matches", k, found);
}

/* The matches hold as many members as their probabilities add up to. Returns the estimated precision. */
static double estimate_from_probabilities(kin_outcome *outcome) {
    if (!outcome->probabilities)
        return NAN;
    double members = 0;
    for (size_t i = 0; i < outcome->count; i++)
        members += outcome->probabilities[i];
    if (outcome->expected_members > 0)
        outcome->estimated_recall = fmin(members / outcome->expected_members, 1);
    return outcome->count ? members / (double)outcome->count : NAN;
}

static kin_status show(const kin_query *query, const kin_problem *problem, whole_result *whole, kin_error *error) {
    kin_outcome *outcome = &whole->outcome;
    const size_t examples = problem->examples.count;
    whole->example_rows = kin_allocate(examples, sizeof *whole->example_rows);
    whole->misfits = kin_allocate_zeros(examples, sizeof *whole->misfits);
    if (!whole->example_rows || !whole->misfits)
        return KIN_FAIL_MEMORY(error);
    memcpy(whole->example_rows, query->example_rows.items, examples * sizeof *whole->example_rows);
    KIN_TRY(find_misfits(problem, outcome, whole->misfits, error));
    KIN_TRY(kin_outcome_add_yes_rows(query, problem, outcome, error));
    KIN_TRY(cap_at_k(problem, outcome, error));
    for (size_t i = 0; i < query->notes.count; i++)
        KIN_TRY(kin_words_add(&outcome->notes, query->notes.items[i], strlen(query->notes.items[i]), error));
    const double estimated_precision = estimate_from_probabilities(outcome);

    const size_t ranked = problem->options->rank_all ? outcome->hits.count : outcome->count;
    whole->rows = kin_allocate(ranked, sizeof *whole->rows);
    whole->scores = kin_allocate(ranked, sizeof *whole->scores);
    whole->ask = kin_allocate(outcome->questions.count, sizeof *whole->ask);
    if (!whole->rows || !whole->scores || !whole->ask)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < outcome->questions.count; i++)
        whole->ask[i] = outcome->questions.items[i].row;
    size_t yes_count = 0;
    for (size_t i = 0; i < problem->answer_count; i++)
        yes_count += problem->answers[i].belongs;
    for (size_t i = 0; i < ranked; i++) {
        whole->rows[i] = outcome->hits.items[i].row;
        whole->scores[i] = outcome->hits.items[i].score;
    }
    for (size_t i = 0, untraced = problem->options->rank_all && !outcome->curve ? ranked : 0; i < untraced; i++)
        KIN_TRY(kin_outcome_trace(outcome, (kin_curve_point){(double)(i + 1), whole->scores[i], NAN}, error));
    kin_hits_free(&outcome->hits);
    whole->shown = (kin_result){
        .method = kin_method_chosen(problem->options)->info.name,
        .count = outcome->count,
        .ranked = ranked,
        .rows = whole->rows,
        .scores = whole->scores,
        .example_count = examples,
        .example_rows = whole->example_rows,
        .example_scores = outcome->example_scores,
        .misfits = whole->misfits,
        .estimated_recall = outcome->estimated_recall,
        .note_count = outcome->notes.count,
        .notes = (const char *const *)outcome->notes.items,
        .score = outcome->score,
        .alpha = outcome->alpha,
        .dimension_score = outcome->dimension_score,
        .dimension_alpha = outcome->dimension_alpha,
        .dimension_count = outcome->dimension_count,
        .dimensions = outcome->dimensions,
        .probabilities = outcome->probabilities,
        .estimated_precision = estimated_precision,
        .size_low = outcome->size_low,
        .size_high = outcome->size_high,
        .curve_count = outcome->curve_count,
        .curve = outcome->curve,
        .ask_count = outcome->questions.count,
        .ask = whole->ask,
        .yes_count = yes_count,
        .no_count = problem->answer_count - yes_count,
    };
    return KIN_OK;
}

kin_status kin_search(const kin_query *query, const kin_options *options, kin_result **result, kin_error *error) {
    *result = NULL;
    KIN_CLEANUP(kin_posed_free) kin_posed posed = {0};
    KIN_TRY(kin_query_pose(query, options, &posed, error));
    const kin_method *method = kin_method_chosen(&posed.options);
    KIN_TRY(check_method(method, &posed.problem, error));
    KIN_CLEANUP(free_result_at) whole_result *whole = calloc(1, sizeof *whole);
    if (!whole)
        return KIN_FAIL_MEMORY(error);
    KIN_CLEANUP(kin_blas_leave) kin_blas_scope blas = {0};
    KIN_TRY(kin_blas_enter(&blas, &posed.options.threads, posed.options.stop_flag, error));
    KIN_TRY_READING(&query->data->table.mapping, run_method(method, &posed.problem, &whole->outcome, error), error);
    KIN_TRY(kin_fail_if_stopped(posed.options.stop_flag, error));
    KIN_TRY(show(query, &posed.problem, whole, error));
    *result = kin_take(&whole);
    return KIN_OK;
}
