/* Why the examples stand out: the scan's Step 1, whatever the method, and its score against that of random rows. */
#include <math.h>
#include <stdlib.h>
#include <xxhash.h>

#include "base/memory.h"
#include "base/random.h"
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

/* From the examples, in any order. With one seed for all queries, every p-value would share the same few sets' luck. */
static uint32_t seed_of(const kin_problem *problem) {
    uint64_t seed = 0;
    for (size_t i = 0; i < problem->examples.count; i++)
        seed += XXH3_64bits(problem->examples.values + i * problem->dimensions, problem->dimensions * sizeof(float));
    return (uint32_t)(seed >> 32);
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
                               double score, kin_explanation *explanation, kin_error *error) {
    const size_t count = problem->examples.count;
    if (count < 2 || count >= problem->data->table.rows - problem->absent_count)
        return KIN_OK;
    const size_t quick = QUICK_WORK / (thresholds->column_count * (count + thresholds->levels));
    const size_t asked = problem->options->permutations;
    const size_t sets = asked ? asked : kin_min(kin_max(quick, FEWEST_SETS), MOST_SETS);
    KIN_CLEANUP(kin_random_close) gsl_rng random = {0};
    KIN_OWNED bool *taken = kin_allocate_zeros(problem->data->table.rows, sizeof *taken);
    KIN_OWNED size_t *rows = kin_allocate(count, sizeof *rows);
    KIN_OWNED float *values = kin_allocate(count, problem->dimensions * sizeof *values);
    if (!taken || !rows || !values || !kin_random_open(&random, seed_of(problem)))
        return KIN_FAIL_MEMORY(error);
    size_t as_high = 0;
    for (size_t set = 0; set < sets; set++) {
        draw_rows(query, &random, taken, rows, count);
        KIN_TRY(kin_data_fetch(problem->data, rows, count, values, error));
        kin_subset subset;
        KIN_TRY(
            kin_pattern_score(problem, thresholds, &(kin_vectors){.values = values, .count = count}, &subset, error));
        as_high += subset.score >= score;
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
    KIN_TRY(test_pattern(query, problem, &thresholds, pattern.subset.score, made, error));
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
