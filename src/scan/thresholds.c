#include "scan/thresholds.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sort_float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* The least float that is not below `bound`. Comparing a float with it gives the same answer as comparing with `bound`.
 * The step to the next float is taken on its bits, after adding 0 has turned -0 into 0. */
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

/* A threshold is the mean plus the deviation times the normal quantile of its alpha. An alpha that differs from a whole
 * hundredth only by rounding takes that hundredth's quantile, so that the vectors and an index's codes agree exactly.
 */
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

/* Each dimension's values in ascending order, in as many places as there are rows. Missing cells are left out. */
static void *sort_columns(const kin_data *data, const int *stop_flag) {
    const size_t rows = data->table.rows, dimensions = data->table.dimensions;
    KIN_OWNED float *sorted = kin_allocate(rows, dimensions * sizeof *sorted);
    for (size_t dimension = 0; sorted && dimension < dimensions; dimension++) {
        if (kin_is_stopped(stop_flag))
            return NULL;
        if (kin_data_is_category(data, dimension))
            continue;
        float *values = sorted + dimension * rows;
        size_t count = 0;
        for (size_t row = 0; row < rows; row++) {
            values[count] = data->table.values[row * dimensions + dimension];
            count += !isnan(values[count]);
        }
        /* The moments say how many places are read, and those of a damaged index may say more. */
        for (size_t place = count; place < rows; place++)
            values[place] = INFINITY;
        gsl_sort_float(values, 1, count);
    }
    return kin_take(&sorted);
}

/* Fills `absent` with the absent rows' values in this tail, in ascending order, and returns how many there are. */
static size_t sort_absent_values(const kin_problem *problem, kin_dimension dimension, float *absent) {
    size_t count = 0;
    for (size_t i = 0; i < problem->absent_count; i++) {
        absent[count] = kin_tail_value(dimension, kin_data_local(problem->data, problem->absent[i]));
        count += !isnan(absent[count]);
    }
    gsl_sort_float(absent, 1, count);
    return count;
}

/* With N values in the database, p = (the values at or beyond this one + 1) / (N + 2). So a threshold is the value at a
 * certain rank. `sorted` includes the absent rows, whose values are skipped on the way to that rank. */
static void rank_thresholds(const kin_problem *problem, const float *sorted, size_t column, float *absent,
                            kin_thresholds *thresholds) {
    const kin_dimension dimension = kin_column_dimension(thresholds, column);
    const size_t all = problem->data->moments[dimension.index].count;
    const size_t absent_count = kin_min(sort_absent_values(problem, dimension, absent), all);
    const size_t present = all - absent_count;
    const bool upper = dimension.tail == KIN_UPPER, varies = problem->moments[dimension.index].std > 0;
    const float *values = sorted + dimension.index * problem->data->table.rows;
    size_t skipped = 0;
    for (size_t level = 0; level < thresholds->levels; level++) {
        const double alpha = thresholds->alphas[level];
        size_t rank = (size_t)(alpha * (double)(present + 2)) + 1; /* becomes the highest with rank / (N + 2) < alpha */
        while (rank > 0 && (double)rank / (double)(present + 2) >= alpha)
            rank--;
        float threshold = rank > present ? INFINITY : -INFINITY;
        for (; rank > 0 && rank <= present; skipped++) {
            const size_t place = rank - 1 + skipped;
            threshold = upper ? -values[all - 1 - place] : values[place];
            if (skipped == absent_count || absent[skipped] > threshold)
                break;
        }
        thresholds->values[column * thresholds->levels + level] = varies ? threshold : -INFINITY;
    }
}

static kin_status from_ranks(const kin_problem *problem, kin_thresholds *thresholds, kin_error *error) {
    if (kin_group_size(problem->data->group) > 1)
        return KIN_FAIL(error, KIN_ERROR_CALL, "rank-based p-values cannot be spread over processes; use one");
    const int *stop_flag = problem->options->stop_flag;
    const float *sorted = kin_data_cached(problem->data, KIN_CACHED_SORTED_COLUMNS, sort_columns, stop_flag);
    KIN_TRY(kin_fail_if_stopped(stop_flag, error));
    KIN_OWNED float *absent = kin_allocate(problem->absent_count, sizeof *absent);
    if (!sorted || !absent)
        return KIN_FAIL_MEMORY(error);
    for (size_t column = 0; column < thresholds->column_count; column++)
        if (!kin_data_is_category(problem->data, kin_column_dimension(thresholds, column).index))
            rank_thresholds(problem, sorted, column, absent, thresholds);
    return KIN_OK;
}

/* The p-value of having a category's value is half the share of the rows that have it: the mid-p-value, which counts
 * the rows that tie as half beyond. That is always below 0.5, so a value that nearly all rows have is left out. */
static double category_p_value(const kin_moments *moments, kin_tail tail) {
    const double commonest_share = 0.75;
    return tail == KIN_UPPER && moments->std > 0 && moments->mean < commonest_share ? moments->mean / 2 : INFINITY;
}

/* The upper tail is negated, so the rows that have a value hold -1, and the others 0. */
static void set_category_thresholds(const kin_problem *problem, kin_thresholds *thresholds) {
    for (size_t column = 0; column < thresholds->column_count; column++) {
        const kin_dimension dimension = kin_column_dimension(thresholds, column);
        if (!kin_data_is_category(problem->data, dimension.index))
            continue;
        const double p_value = category_p_value(&problem->moments[dimension.index], dimension.tail);
        for (size_t level = 0; level < thresholds->levels; level++) {
            const bool unusual = p_value * (1 + 1e-12) < thresholds->alphas[level]; /* not by rounding alone */
            thresholds->values[column * thresholds->levels + level] = unusual ? -0.5F : -INFINITY;
        }
    }
}

kin_status kin_thresholds_compute(const kin_problem *problem, kin_thresholds *thresholds, kin_error *error) {
    const kin_options *options = problem->options;
    const size_t levels = options->alpha > 0 ? 1 : options->alpha_steps;
    const size_t columns = problem->dimensions * (options->tails == KIN_BOTH_TAILS ? 2 : 1);
    *thresholds = (kin_thresholds){
        .table = &problem->data->table,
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
    KIN_TRY(options->rank_p_values ? from_ranks(problem, thresholds, error)
                                   : from_normal_law(problem, thresholds, error));
    if (thresholds->table->category_of)
        set_category_thresholds(problem, thresholds);
    return KIN_OK;
}

void kin_thresholds_free(kin_thresholds *thresholds) {
    free(thresholds->alphas);
    free(thresholds->values);
    free(thresholds->index_levels);
}
