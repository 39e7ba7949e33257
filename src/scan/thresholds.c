#include "scan/thresholds.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sort_float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* The least float that is not below `bound`: a float is below the one exactly when it is below the other. */
static float round_up(double bound) {
    float rounded = (float)bound + 0.0F;
    int32_t bits = 0;
    memcpy(&bits, &rounded, sizeof bits);
    bits += (rounded < bound) * (bits < 0 ? -1 : 1);
    memcpy(&rounded, &bits, sizeof bits);
    return rounded;
}

static double sign_of(kin_dimension dimension) {
    return dimension.tail == KIN_UPPER ? -1 : 1;
}

/* mean + std * quantile. An alpha that is a hundredth but for rounding takes that hundredth's quantile, so that raw
 * data and an index's codes agree to the last bit. */
static kin_status from_normal_law(const kin_problem *problem, kin_thresholds *thresholds, kin_error *error) {
    const size_t levels = thresholds->levels;
    KIN_OWNED double *quantiles = kin_allocate(levels, sizeof *quantiles);
    KIN_OWNED size_t *index_levels = kin_allocate(levels, sizeof *index_levels);
    if (!quantiles || !index_levels)
        return KIN_FAIL_MEMORY(error);
    bool covered = true;
    for (size_t level = 0; level < levels; level++) {
        const double alpha = thresholds->alphas[level], hundredths = round(100 * alpha);
        const bool coded = hundredths >= 1 && hundredths <= KIN_INDEX_LEVELS && fabs(100 * alpha - hundredths) < 1e-12;
        quantiles[level] = gsl_cdf_ugaussian_Pinv(coded ? hundredths / 100 : alpha);
        index_levels[level] = coded ? (size_t)hundredths - 1 : 0;
        covered &= coded;
    }
    if (covered)
        thresholds->index_levels = kin_take(&index_levels);
    for (size_t column = 0; column < thresholds->column_count; column++) {
        const kin_dimension dimension = kin_column_dimension(thresholds, column);
        const kin_moments *moments = &problem->moments[dimension.index];
        const double mean = moments->std > 0 ? sign_of(dimension) * moments->mean : -INFINITY;
        for (size_t level = 0; level < levels; level++)
            thresholds->values[column * levels + level] = round_up(mean + moments->std * quantiles[level]);
    }
    return KIN_OK;
}

static void *sort_columns(const kin_data *data) {
    const size_t rows = data->table.rows, dimensions = data->table.dimensions;
    float *sorted = kin_allocate(rows, dimensions * sizeof *sorted);
    for (size_t dimension = 0; sorted && dimension < dimensions; dimension++) {
        for (size_t row = 0; row < rows; row++)
            sorted[dimension * rows + row] = data->table.values[row * dimensions + dimension];
        gsl_sort_float(sorted + dimension * rows, 1, rows);
    }
    return sorted;
}

/* p = (the rows at or beyond the value + 1) / (N + 2). It is below alpha for the values below one order statistic. */
static void rank_thresholds(const kin_problem *problem, const float *sorted, size_t column, float *absent,
                            kin_thresholds *thresholds) {
    const kin_dimension dimension = kin_column_dimension(thresholds, column);
    const size_t rows = problem->data->table.rows, present = rows - problem->absent_count;
    for (size_t i = 0; i < problem->absent_count; i++)
        absent[i] = kin_column_value(thresholds, column, kin_data_local(problem->data, problem->absent[i]));
    gsl_sort_float(absent, 1, problem->absent_count);
    const bool upper = dimension.tail == KIN_UPPER;
    const float *values = sorted + dimension.index * rows;
    size_t skipped = 0;
    for (size_t level = 0; level < thresholds->levels; level++) {
        const double alpha = thresholds->alphas[level];
        size_t allowed = (size_t)(alpha * (double)(present + 2)) + 1; /* one more than the most rows at or beyond */
        while (allowed > 0 && (double)allowed / (double)(present + 2) >= alpha)
            allowed--;
        float threshold = allowed > present ? INFINITY : -INFINITY;
        for (; allowed > 0 && allowed <= present; skipped++) {
            const size_t place = allowed - 1 + skipped;
            threshold = upper ? -values[rows - 1 - place] : values[place];
            if (skipped == problem->absent_count || absent[skipped] > threshold)
                break;
        }
        const bool varies = problem->moments[dimension.index].std > 0;
        thresholds->values[column * thresholds->levels + level] = varies ? threshold : -INFINITY;
    }
}

static kin_status from_ranks(const kin_problem *problem, kin_thresholds *thresholds, kin_error *error) {
    if (kin_group_size(problem->data->group) > 1)
        return KIN_FAIL(error, KIN_ERROR_CALL, "rank-based p-values cannot be spread over processes; use one");
    const float *sorted = kin_data_cached(problem->data, KIN_CACHED_SORTED_COLUMNS, sort_columns);
    KIN_OWNED float *absent = kin_allocate(problem->absent_count, sizeof *absent);
    if (!sorted || !absent)
        return KIN_FAIL_MEMORY(error);
    for (size_t column = 0; column < thresholds->column_count; column++)
        rank_thresholds(problem, sorted, column, absent, thresholds);
    return KIN_OK;
}

kin_status kin_thresholds_compute(const kin_problem *problem, kin_thresholds *thresholds, kin_error *error) {
    const kin_options *options = problem->options;
    const size_t levels = options->alpha > 0 ? 1 : options->alpha_steps;
    const size_t columns = problem->dimensions * (options->tails == KIN_BOTH_TAILS ? 2 : 1);
    *thresholds = (kin_thresholds){
        .levels = levels,
        .column_count = columns,
        .dimensions = problem->dimensions,
        .tails = options->tails,
        .alphas = kin_allocate(levels, sizeof(double)),
        .values = kin_allocate_zeros(columns * levels + KIN_THRESHOLDS_AT_ONCE, sizeof(float)),
    };
    if (!thresholds->alphas || !thresholds->values)
        return KIN_FAIL_MEMORY(error);
    for (size_t level = 0; level < levels; level++)
        thresholds->alphas[level] =
            options->alpha > 0 ? options->alpha : options->alpha_max * (double)(level + 1) / (double)levels;
    return (options->rank_p_values ? from_ranks : from_normal_law)(problem, thresholds, error);
}

void kin_thresholds_free(kin_thresholds *thresholds) {
    free(thresholds->alphas);
    free(thresholds->values);
    free(thresholds->index_levels);
}
