/* Why the examples stand out: the scan's Step 1, whatever the method. contrast has its own test of whether they share
 * anything. For the other methods, Step 1's score is compared with that of random rows. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/random.h"
#include "contrast/contrast.h"
#include "scan/pattern.h"
#include "scan/scan.h"
#include "search/methods.h"
#include "search/query.h"

/* Unless told, try as many random sets as take a few milliseconds. */
enum { FEWEST_SETS = 39, MOST_SETS = 999, QUICK_WORK = 2000000 };

/* A match of the scan shares a reason if the scan counted that dimension. Any other match shares it if it lies
 * nearer to the examples' mean than to the data's. */
static double bound_of(const kin_reason *reason, const kin_thresholds *thresholds, size_t column, double alpha) {
    const double sign = reason->dimension.tail == KIN_UPPER ? -1 : 1;
    for (size_t level = 0; level < thresholds->levels; level++)
        if (thresholds->alphas[level] == alpha)
            return sign * thresholds->values[column * thresholds->levels + level];
    return reason->data_mean + sign * fmin(sign * (reason->example_mean - reason->data_mean), 0) / 2;
}

static kin_status list_reasons(const kin_problem *problem, const kin_thresholds *thresholds, const kin_pattern *pattern,
                               double alpha, kin_reason *reasons, kin_error *error) {
    KIN_CLEANUP(kin_hits_free) kin_hits order = {0};
    KIN_TRY(kin_hits_reserve(&order, pattern->column_count, error));
    KIN_OWNED double *mean = kin_allocate(problem->dimensions, sizeof *mean);
    if (!mean)
        return KIN_FAIL_MEMORY(error);
    kin_vectors_mean(&problem->examples, problem->dimensions, mean);
    for (size_t i = 0; i < pattern->column_count; i++) {
        const kin_dimension dimension = kin_column_dimension(thresholds, pattern->columns[i]);
        const kin_moments *moments = &problem->moments[dimension.index];
        const double z = (mean[dimension.index] - moments->mean) / moments->std;
        order.items[order.count++] = (kin_hit){dimension.tail == KIN_UPPER ? z : -z, pattern->columns[i]};
    }
    KIN_TRY(kin_hits_keep_best(&order, SIZE_MAX, error));
    for (size_t i = 0; i < order.count; i++) {
        const kin_dimension dimension = kin_column_dimension(thresholds, order.items[i].row);
        reasons[i] = (kin_reason){dimension, mean[dimension.index], problem->moments[dimension.index].mean, 0};
        reasons[i].bound = bound_of(&reasons[i], thresholds, order.items[i].row, alpha);
    }
    return KIN_OK;
}

/* Copies of one row are unusual together wherever that row is, which says nothing about a set. */
static kin_status drop_copies(const kin_vectors *all, size_t dimensions, kin_vectors *distinct, kin_error *error) {
    KIN_CLEANUP(kin_hits_free) kin_hits by_hash = {0};
    KIN_TRY(kin_hits_reserve(&by_hash, all->count, error));
    *distinct = (kin_vectors){.values = kin_allocate(all->count, dimensions * sizeof(float))};
    if (!distinct->values)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < all->count; i++)
        by_hash.items[by_hash.count++] = (kin_hit){
            kin_vectors_hash(&(kin_vectors){.values = all->values + i * dimensions, .count = 1}, dimensions), i};
    KIN_TRY(kin_hits_keep_best(&by_hash, SIZE_MAX, error));
    for (size_t i = 0; i < all->count; i++) {
        const float *vector = all->values + by_hash.items[i].row * dimensions;
        float *next = distinct->values + distinct->count * dimensions;
        if (distinct->count == 0 || !kin_vectors_equal(vector, next - dimensions, dimensions)) {
            memcpy(next, vector, dimensions * sizeof *vector);
            distinct->count++;
        }
    }
    return KIN_OK;
}

/* Distinct rows of the database. `taken` is clear before and after. */
static void draw_rows(const kin_query *query, const gsl_rng *random, bool *taken, size_t *rows, size_t count) {
    for (size_t drawn = 0; drawn < count;) {
        const uint64_t high = gsl_rng_get(random);
        const size_t row = (high << 32 | gsl_rng_get(random)) % query->data->table.rows;
        if (!taken[row] && !(query->marks[row] & KIN_MARK_ABSENT)) {
            taken[row] = true;
            rows[drawn++] = row;
        }
    }
    for (size_t i = 0; i < count; i++)
        taken[rows[i]] = false;
}

static kin_status test_pattern(const kin_query *query, const kin_problem *problem, const kin_thresholds *thresholds,
                               kin_explanation *explanation, kin_error *error) {
    kin_vectors distinct = {0};
    KIN_TRY(drop_copies(&problem->examples, problem->dimensions, &distinct, error));
    KIN_OWNED float *values = distinct.values; /* later, each random set's */
    const size_t count = distinct.count;
    if (count < 2 || count >= problem->data->table.rows - problem->absent_count)
        return KIN_OK;
    const size_t quick = QUICK_WORK / (thresholds->column_count * (count + thresholds->levels));
    const size_t asked = problem->options->permutations;
    const size_t sets = asked ? asked : kin_min(kin_max(quick, FEWEST_SETS), MOST_SETS);
    KIN_CLEANUP(kin_random_close) gsl_rng random = {0};
    KIN_OWNED bool *taken = kin_allocate_zeros(problem->data->table.rows, sizeof *taken);
    KIN_OWNED size_t *rows = kin_allocate(count, sizeof *rows);
    /* With one seed for all queries, every p-value would share the same few sets' luck. */
    if (!taken || !rows || !kin_random_open(&random, kin_vectors_hash(&distinct, problem->dimensions)))
        return KIN_FAIL_MEMORY(error);
    kin_subset observed;
    KIN_TRY(kin_pattern_score(problem, thresholds, &distinct, &observed, error));
    size_t as_high = 0;
    for (size_t set = 0; set < sets; set++) {
        draw_rows(query, &random, taken, rows, count);
        KIN_TRY(kin_data_fetch(problem->data, rows, count, values, error));
        kin_subset subset;
        KIN_TRY(kin_pattern_score(problem, thresholds, &distinct, &subset, error));
        as_high += subset.score >= observed.score;
    }
    explanation->permutations = sets;
    explanation->p_value = (double)(as_high + 1) / (double)(sets + 1);
    return KIN_OK;
}

kin_status kin_explain(const kin_query *query, const kin_options *options, const kin_result *result,
                       kin_explanation **explanation, kin_error *error) {
    *explanation = NULL;
    KIN_CLEANUP(kin_posed_free) kin_posed posed = {0};
    KIN_TRY(kin_query_pose(query, options, &posed, error));
    if (kin_method_chosen(&posed.options)->run != kin_scan)
        posed.options.tails = KIN_BOTH_TAILS;
    const kin_problem *problem = &posed.problem;
    KIN_CLEANUP(kin_thresholds_free) kin_thresholds thresholds = {0};
    KIN_CLEANUP(kin_pattern_free) kin_pattern pattern = {0};
    KIN_TRY(kin_thresholds_compute(problem, &thresholds, error));
    KIN_TRY(kin_pattern_find(problem, &thresholds, &pattern, error));

    KIN_OWNED kin_explanation *made = malloc(sizeof *made + pattern.column_count * sizeof(kin_reason));
    if (!made)
        return KIN_FAIL_MEMORY(error);
    kin_reason *reasons = (kin_reason *)(made + 1);
    *made = (kin_explanation){.p_value = NAN, .reason_count = pattern.column_count, .reasons = reasons};
    KIN_TRY(list_reasons(problem, &thresholds, &pattern, result->alpha, reasons, error));
    KIN_CONFINE_BLAS;
    KIN_TRY(kin_method_chosen(&posed.options)->run == kin_contrast
                ? kin_contrast_test(problem, made, error)
                : test_pattern(query, problem, &thresholds, made, error));
    *explanation = kin_take(&made);
    return KIN_OK;
}

bool kin_reason_holds(const kin_reason *reason, const float *vector) {
    const double value = vector[reason->dimension.index];
    return reason->dimension.tail == KIN_UPPER ? value > reason->bound : value < reason->bound;
}

void kin_explanation_free(kin_explanation *explanation) {
    free(explanation);
}
