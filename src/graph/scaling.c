/* Choosing each column's scale. It comes from medians and capped means, so neither a column's unit nor a few wild
 * values in it change how much the column counts. Missing cells are left out. */
#include <float.h>
#include <gsl/gsl_statistics_float.h>
#include <math.h>
#include <stdlib.h>

#include "data/categories.h"
#include "graph/points.h"

static const double width_in_deviations = 2.5; /* values within about this many mean deviations are hardly compressed */
static const double wild_deviation = 20;       /* in median deviations; larger ones count as no more than this */
static const double common_share = 0.1; /* a column counts less if a smaller share of its values is off its median */

/* Sets a column's centre and width from its values, and returns the column's weight, from 0 to 1. `scratch` has room
 * for the values. */
static double locate_column(const float *values, size_t count, const kin_moments *moments, float *scratch,
                            float *centre, float *inverse_width) {
    for (size_t i = 0; i < count; i++)
        scratch[i] = values[i];
    *centre = gsl_stats_float_select(scratch, 1, count, count / 2);
    size_t differing = 0;
    for (size_t i = 0; i < count; i++)
        if (values[i] != *centre)
            scratch[differing++] = fminf(fabsf(values[i] - *centre), FLT_MAX);
    double deviation = differing ? 0 : moments->std; /* a column may vary only outside the sample */
    const double most = differing ? wild_deviation * gsl_stats_float_select(scratch, 1, differing, differing / 2) : 0;
    for (size_t i = 0; i < differing; i++)
        deviation += (scratch[i] < most ? scratch[i] : most) / (double)count;
    *inverse_width = deviation > 0 ? (float)fmin(1 / (width_in_deviations * deviation), FLT_MAX) : 0;
    return deviation > 0 ? fmin((double)kin_max(differing, 1) / (double)count / common_share, 1) : 0;
}

/* Gives the compressed values the mean 0 and a variance of the column's weight, which it returns. `scratch` has room
 * for twice as many numbers as there are rows. */
static double fit_numbers(const kin_data *data, const float *vectors, size_t rows, size_t column, float *scratch,
                          const kin_scaling *scaling) {
    float *values = scratch + rows;
    size_t count = 0;
    for (size_t i = 0; i < rows; i++) {
        values[count] = vectors[i * data->table.dimensions + column];
        count += !isnan(values[count]);
    }
    if (count == 0) {
        scaling->centre[column] = scaling->inverse_width[column] = scaling->offset[column] = scaling->gain[column] = 0;
        return 0;
    }
    const double weight = locate_column(values, count, &data->moments[column], scratch, &scaling->centre[column],
                                        &scaling->inverse_width[column]);
    double sum = 0, squares = 0;
    for (size_t i = 0; i < count; i++) {
        const double value = kin_compress((values[i] - scaling->centre[column]) * scaling->inverse_width[column]);
        sum += value;
        squares += value * value;
    }
    const double mean = sum / (double)count, variance = squares / (double)count - mean * mean;
    scaling->offset[column] = (float)mean;
    scaling->gain[column] = (float)sqrt(weight / (variance > 1e-12 ? variance : 1));
    return weight;
}

/* The same for a column of categories, whose dimensions run from `first` to `end`. They share one gain, so any two
 * values are equally far apart, and the column has no more variance than one of numbers however many values it has. */
static double fit_categories(const kin_data *data, const float *vectors, size_t rows, size_t first, size_t end,
                             const kin_scaling *scaling) {
    const double compressed_one = kin_compress(1);
    double variance = 0;
    for (size_t i = first; i < end; i++) {
        const double share =
            kin_expected_value(&data->moments[i], kin_mean_of_present(vectors, rows, data->table.dimensions, i, NULL));
        scaling->centre[i] = 0;
        scaling->inverse_width[i] = 1;
        scaling->offset[i] = (float)(share * compressed_one);
        variance += share * (1 - share);
    }
    const double assumed_variance = fmax(variance, KIN_LEAST_CATEGORY_VARIANCE);
    for (size_t i = first; i < end; i++)
        scaling->gain[i] = (float)(1 / (compressed_one * sqrt(assumed_variance)));
    return variance / assumed_variance;
}

kin_status kin_scaling_fit(const kin_data *data, const float *vectors, size_t count, const kin_options *options,
                           const kin_scaling *scaling, kin_error *error) {
    enum { COLUMNS_AT_ONCE = 16 }; /* those of one cache line */
    const size_t dimensions = data->table.dimensions;
    KIN_OWNED double *weights = kin_allocate_zeros(dimensions, sizeof *weights);
    if (!weights)
        return KIN_FAIL_MEMORY(error);
    bool failed = false;
#pragma omp parallel num_threads(kin_thread_count(options, dimensions / COLUMNS_AT_ONCE)) reduction(| : failed)
    {
        KIN_OWNED float *scratch = kin_allocate(2 * count, sizeof *scratch);
        failed = !scratch;
#pragma omp for schedule(static, COLUMNS_AT_ONCE)
        for (size_t column = 0; column < dimensions; column++)
            if (scratch && !kin_data_is_category(data, column))
                weights[column] = fit_numbers(data, vectors, count, column, scratch, scaling);
    }
    if (failed)
        return KIN_FAIL_MEMORY(error);
    for (size_t first = 0, end = 0; first < dimensions; first = end) {
        end = kin_column_end(&data->table, first);
        if (kin_data_is_category(data, first))
            weights[first] = fit_categories(data, vectors, count, first, end, scaling);
    }
    /* The last step scales all columns together, as points.h describes. */
    double variance = 0;
    for (size_t column = 0; column < dimensions; column++)
        variance += weights[column];
    for (size_t column = 0; variance > 0 && column < dimensions; column++)
        scaling->gain[column] /= (float)sqrt(variance * M_LN2);
    return KIN_OK;
}
