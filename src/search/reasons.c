/* The scan's reasons are the dimensions that its Step 1 chose. The other methods have no such step, so it is run for
 * them, on both tails. It picks one alpha for all columns, which would overlook a common value that all the examples
 * share, so for those methods each value of a category is judged by itself. */
#include "search/reasons.h"

#include <math.h>

#include "base/memory.h"
#include "data/categories.h"
#include "scan/pattern.h"

/* Half of the chi-squared value at which a one-sided likelihood-ratio test has p = 0.05. */
static const double least_category_score = 1.35;

/* Whether at least a third of the examples have the value, which is more of them than chance would give. A value that
 * just one of several examples has says nothing about the set. */
static bool examples_favour(const kin_problem *problem, size_t dimension) {
    const kin_vectors *examples = &problem->examples;
    size_t present = 0, holders = 0;
    for (size_t i = 0; i < examples->count; i++) {
        const float value = examples->values[i * problem->dimensions + dimension];
        present += !isnan(value);
        holders += value > 0.5F;
    }
    const kin_moments *moments = &problem->moments[dimension];
    return moments->std > 0 && 3 * holders >= examples->count && holders >= kin_min(2, examples->count) &&
           kin_statistic_score(KIN_BERK_JONES, (double)holders, (double)present, moments->mean) >= least_category_score;
}

/* Appends the chosen columns to `chosen`, as rows with no score. It has room for all. */
static kin_status choose_columns(const kin_problem *problem, const kin_thresholds *thresholds, const kin_result *result,
                                 kin_hits *chosen, kin_error *error) {
    const bool scanned = !isnan(result->dimension_score);
    if (scanned) {
        for (size_t i = 0; i < result->dimension_count; i++) {
            if (result->dimensions[i].index >= problem->dimensions || chosen->count == thresholds->column_count)
                return KIN_FAIL(error, KIN_ERROR_CALL, "the result to explain is not that of this query and options");
            chosen->items[chosen->count++].row = kin_dimension_column(thresholds, result->dimensions[i]);
        }
        return KIN_OK;
    }
    KIN_CLEANUP(kin_pattern_free) kin_pattern pattern = {0};
    KIN_TRY(kin_pattern_find(problem, thresholds, &pattern, error));
    for (size_t i = 0; i < pattern.column_count; i++)
        if (!kin_data_is_category(problem->data, kin_column_dimension(thresholds, pattern.columns[i]).index))
            chosen->items[chosen->count++].row = pattern.columns[i];
    for (size_t i = 0; i < problem->dimensions; i++)
        if (kin_data_is_category(problem->data, i) && examples_favour(problem, i))
            chosen->items[chosen->count++].row = kin_dimension_column(thresholds, (kin_dimension){i, KIN_UPPER});
    return KIN_OK;
}

/* The examples' mean z-score in the column's tail, in which a missing cell counts as 0. */
static double strength_of(const kin_problem *problem, kin_dimension dimension) {
    const kin_vectors *examples = &problem->examples;
    const kin_moments *moments = &problem->moments[dimension.index];
    size_t present = 0;
    const double mean =
        kin_mean_of_present(examples->values, examples->count, problem->dimensions, dimension.index, &present);
    const double least_std =
        kin_data_is_category(problem->data, dimension.index) ? sqrt(KIN_LEAST_CATEGORY_VARIANCE / 2) : 0;
    const double z =
        (mean - moments->mean) / fmax(moments->std, least_std) * ((double)present / (double)examples->count);
    return dimension.tail == KIN_UPPER ? z : -z;
}

/* A match of the scan shares a reason if the scan counted that dimension, at Step 2's `alpha`. Any other match shares
 * it if it lies nearer to the examples' mean than to the data's. */
static double bound_of(const kin_reason *reason, const kin_thresholds *thresholds, size_t column, double alpha) {
    const double sign = reason->dimension.tail == KIN_UPPER ? -1 : 1;
    for (size_t level = 0; level < thresholds->levels; level++)
        if (thresholds->alphas[level] == alpha)
            return sign * thresholds->values[column * thresholds->levels + level];
    return reason->data_mean + sign * fmin(sign * (reason->example_mean - reason->data_mean), 0) / 2;
}

static kin_reason describe(const kin_problem *problem, const kin_thresholds *thresholds, size_t column, double alpha) {
    const kin_vectors *examples = &problem->examples;
    const kin_dimension dimension = kin_column_dimension(thresholds, column);
    kin_reason reason = {
        .dimension = dimension,
        .example_mean =
            kin_mean_of_present(examples->values, examples->count, problem->dimensions, dimension.index, NULL),
        .data_mean = problem->moments[dimension.index].mean,
    };
    reason.bound =
        kin_data_is_category(problem->data, dimension.index) ? 0.5 : bound_of(&reason, thresholds, column, alpha);
    return reason;
}

kin_status kin_reasons_find(const kin_problem *problem, const kin_thresholds *thresholds, const kin_result *result,
                            kin_reason *reasons, size_t *count, kin_error *error) {
    KIN_CLEANUP(kin_hits_free) kin_hits columns = {0};
    KIN_TRY(kin_hits_reserve(&columns, thresholds->column_count, error));
    KIN_TRY(choose_columns(problem, thresholds, result, &columns, error));
    for (size_t i = 0; i < columns.count; i++)
        columns.items[i].score = strength_of(problem, kin_column_dimension(thresholds, columns.items[i].row));
    KIN_TRY(kin_hits_keep_best(&columns, SIZE_MAX, error));
    for (size_t i = 0; i < columns.count; i++)
        reasons[i] = describe(problem, thresholds, columns.items[i].row, result->alpha);
    *count = columns.count;
    return KIN_OK;
}

bool kin_reason_holds(const kin_reason *reason, const float *vector) {
    const double value = vector[reason->dimension.index];
    return reason->dimension.tail == KIN_UPPER ? value > reason->bound : value < reason->bound;
}
