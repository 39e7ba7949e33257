/* The baselines that are not told K. Each ranks as cosine-mean does, and chooses where the result ends. */
#include <math.h>

#include "base/memory.h"
#include "baselines/baselines.h"
#include "baselines/cosine.h"

/* Weaviate's GraphQL queries return 100 rows by default. Its users choose how many jumps to pass; in a list of that
 * length the first jump comes after a few rows, and stopping at the third gives about three times the F1. */
enum { TOP_LIST_ROWS = 100, TOP_LIST_JUMPS = 3 };

/* A cosine this close below the threshold differs from it by rounding alone, as for a copy of the examples. */
static const double ROUNDING = 1e-12;

/* How far the sorted distance at `i` lies above the straight line from the first distance to the last. */
static double bulge(const kin_hit *list, size_t length, size_t i) {
    const double first = list[0].score, last = list[length - 1].score;
    return (first - list[i].score) / (first - last) - (double)i / (double)(length - 1);
}

/* Weaviate's autocut, in which a jump is a local peak of the bulge. A list with fewer jumps is kept whole. */
static size_t count_before_jump(const kin_hit *list, size_t length, size_t jumps) {
    for (size_t i = 1; i + 1 < length; i++) {
        const double here = bulge(list, length, i);
        if (here > bulge(list, length, i - 1) && here > bulge(list, length, i + 1) && --jumps == 0)
            return i;
    }
    return length;
}

/* Sorts the best `wanted` hits, or all of them if the caller asked for the whole ranking. */
static kin_status sort_best(const kin_problem *problem, kin_outcome *outcome, size_t wanted, kin_error *error) {
    return kin_hits_keep_best(&outcome->hits, problem->options->rank_all ? SIZE_MAX : wanted, error);
}

static kin_status cut_at_jump(const kin_problem *problem, size_t length, size_t jumps, kin_outcome *outcome,
                              kin_error *error) {
    KIN_TRY(kin_cosine_mean_score(problem, outcome, error));
    KIN_TRY(sort_best(problem, outcome, length, error));
    outcome->count = count_before_jump(outcome->hits.items, kin_min(length, outcome->hits.count), jumps);
    return KIN_OK;
}

kin_status kin_autocut(const kin_problem *problem, kin_outcome *outcome, kin_error *error) {
    return cut_at_jump(problem, SIZE_MAX, 1, outcome, error);
}

kin_status kin_autocut_top(const kin_problem *problem, kin_outcome *outcome, kin_error *error) {
    const size_t length = problem->options->k ? problem->options->k : TOP_LIST_ROWS;
    return cut_at_jump(problem, length, TOP_LIST_JUMPS, outcome, error);
}

static double halfway_from_mean_to_best(const kin_hits *hits) {
    double sum = 0, best = -1;
    for (size_t i = 0; i < hits->count; i++) {
        sum += hits->items[i].score;
        best = fmax(best, hits->items[i].score);
    }
    return (sum / (double)hits->count + best) / 2;
}

/* A row matches if it is as similar to the examples as they are, on average, to each other. A single example cannot be
 * held out, so the threshold then comes from the candidates' scores. */
kin_status kin_cosine_threshold(const kin_problem *problem, kin_outcome *outcome, kin_error *error) {
    KIN_TRY(kin_cosine_mean_score(problem, outcome, error));
    double threshold = 0;
    if (problem->examples.count > 1)
        KIN_TRY(kin_cosine_mean_held_out(problem, &threshold, error));
    else
        threshold = halfway_from_mean_to_best(&outcome->hits);
    for (size_t i = 0; i < outcome->hits.count; i++)
        outcome->count += outcome->hits.items[i].score >= threshold - ROUNDING;
    return sort_best(problem, outcome, outcome->count, error);
}
