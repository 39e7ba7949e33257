/* The scan of "Retrieval with Multiple Query Vectors through Anomalous Pattern Detection": the examples are jointly
 * unusual on a few dimensions, and the rows wanted are those that are unusual on the same ones.
 *
 * Beyond the paper: the upper tail and both tails, rank-based p-values, an order within the result, and a warning
 * when the result is implausibly large. docs/paper.md lists what the paper leaves open. */
#include "scan/scan.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "scan/collect.h"
#include "scan/prune.h"

static kin_status choose_dimensions(const kin_problem *problem, const kin_thresholds *thresholds, kin_pattern *pattern,
                                    kin_outcome *outcome, kin_error *error) {
    KIN_TRY(kin_pattern_find(problem, thresholds, pattern, error));
    outcome->dimensions = kin_allocate(pattern->column_count, sizeof *outcome->dimensions);
    if (!outcome->dimensions)
        return KIN_FAIL_MEMORY(error);
    outcome->dimension_count = pattern->column_count;
    for (size_t i = 0; i < pattern->column_count; i++)
        outcome->dimensions[i] = kin_column_dimension(thresholds, pattern->columns[i]);
    outcome->dimension_score = pattern->subset.score;
    outcome->dimension_alpha = pattern->column_count ? thresholds->alphas[pattern->subset.level] : NAN;
    return KIN_OK;
}

/* Ranks each held-out example among the candidates, whose counts are in `histogram`, and estimates the recall. */
static void place_examples(const kin_problem *problem, const uint64_t *histogram, size_t width, size_t least,
                           kin_outcome *outcome) {
    size_t inside = 0;
    for (size_t i = 0; i < problem->examples.count; i++) {
        const size_t own = (size_t)lround(outcome->example_scores[i]);
        double ahead = (double)histogram[own] / 2;
        for (size_t count = own + 1; count <= width; count++)
            ahead += (double)histogram[count];
        outcome->example_ranks[i] = (ahead + 1) / ((double)problem->candidate_count + 1);
        inside += own >= least;
    }
    if (problem->examples.count > 1)
        outcome->estimated_recall = (double)inside / (double)problem->examples.count;
}

/* For a rare set, the statistic prefers many slightly unusual rows to the few that are wanted. If those few come first
 * in the order, the examples are spread among them, so twice the examples' median rank estimates their number. */
static kin_status warn_if_too_large(const kin_problem *problem, kin_outcome *outcome, kin_error *error) {
    enum { FAR_LARGER = 10, MANY_ROWS = 100 };
    const size_t examples = problem->examples.count;
    KIN_OWNED double *ranks = kin_allocate(examples, sizeof *ranks);
    if (!ranks)
        return KIN_FAIL_MEMORY(error);
    memcpy(ranks, outcome->example_ranks, examples * sizeof *ranks);
    const double suggested = 2 * gsl_stats_median(ranks, 1, examples) * (double)problem->candidate_count;
    if (examples < 2 || outcome->count < MANY_ROWS || (double)outcome->count < FAR_LARGER * suggested)
        return KIN_OK;
    return kin_outcome_note(
        outcome, error,
        "the scan's result of %zu rows is far larger than the examples' ranks suggest (about %.0f). "
        "Its order still holds: cap it with -k, or use the method contrast",
        outcome->count, suggested);
}

static kin_status choose_rows(const kin_problem *problem, const kin_thresholds *thresholds, const kin_pattern *pattern,
                              kin_outcome *outcome, kin_error *error) {
    const size_t width = pattern->column_count;
    KIN_CLEANUP(kin_sweep_free) kin_sweep sweep = kin_sweep_prepare(problem, thresholds, pattern);
    KIN_OWNED uint64_t *histograms = NULL;
    KIN_TRY((kin_prune_suits(&sweep) ? kin_prune_tally : kin_sweep_tally)(&sweep, &histograms, error));
    const kin_subset best = kin_best_subset(histograms, sweep.stride, width, thresholds->alphas, thresholds->levels,
                                            problem->options->statistic);
    if (best.score <= 0)
        return kin_outcome_note(outcome, error, "no row is unusual on the examples' dimensions");
    outcome->score = best.score;
    outcome->alpha = thresholds->alphas[best.level];

    uint64_t *histogram = histograms;
    const size_t least = problem->options->rank_all ? 0 : best.least;
    KIN_TRY(kin_collect(&sweep, best.level, least, histogram, &outcome->hits, error));
    KIN_TRY(kin_hits_keep_best(&outcome->hits, SIZE_MAX, error));
    for (size_t i = 0; i < outcome->hits.count; i++) /* the hits are sorted, so only their counts need stay */
        outcome->hits.items[i].score = (double)((int64_t)outcome->hits.items[i].score - (int64_t)sweep.stride);
    for (size_t count = best.least; count <= width; count++)
        outcome->count += histogram[count];

    KIN_TRY(kin_pattern_hold_out(thresholds, &problem->examples, pattern, best.level, outcome->example_scores, error));
    place_examples(problem, histogram, width, best.least, outcome);
    return warn_if_too_large(problem, outcome, error);
}

kin_status kin_scan(const kin_problem *problem, kin_outcome *outcome, kin_error *error) {
    KIN_CLEANUP(kin_thresholds_free) kin_thresholds thresholds = {0};
    KIN_CLEANUP(kin_pattern_free) kin_pattern pattern = {0};
    outcome->score = 0;
    KIN_TRY(kin_thresholds_compute(problem, &thresholds, error));
    KIN_TRY(choose_dimensions(problem, &thresholds, &pattern, outcome, error));
    if (pattern.column_count == 0)
        return kin_outcome_note(outcome, error, "the examples are unusual on no dimension, so the result is empty");
    return choose_rows(problem, &thresholds, &pattern, outcome, error);
}

kin_status kin_scan_both(const kin_problem *problem, kin_outcome *outcome, kin_error *error) {
    kin_options options = *problem->options;
    options.tails = KIN_BOTH_TAILS;
    kin_problem both = *problem;
    both.options = &options;
    return kin_scan(&both, outcome, error);
}
