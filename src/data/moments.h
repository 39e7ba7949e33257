/* Each dimension's mean and standard deviation, with the same bits however the rows are shared out. Missing cells are
 * left out. */
#ifndef KIN_DATA_MOMENTS_H
#define KIN_DATA_MOMENTS_H

#include "base/options.h"
#include "formats/table/table.h"
#include "kernels/kernels.h"

typedef struct {
    double mean, std;            /* std is 0 if and only if all values are equal; both are 0 if there are none */
    double centre, sum, squares; /* the sums of (value - centre) and of its square */
    size_t count;                /* of the cells that are not missing */
} kin_moments;

/* A callback that is told after each block of rows in a pass over a table. */
typedef struct {
    void (*passed)(void *context, const char *stage, size_t first_row, size_t rows);
    void *context;
} kin_watcher;

/* Fills one of `moments` for each dimension. The whole group calls it. `watcher` may be NULL. */
kin_status kin_moments_compute(const kin_table *table, const kin_kernels *kernels, const kin_options *options,
                               const kin_watcher *watcher, kin_moments *moments, kin_error *error);

/* Updates the moments of a whole table for the loss of `count` distinct rows, which are in ascending order. */
void kin_moments_remove(const kin_table *table, const size_t *rows, size_t count, kin_moments *moments);

/* The mean of one dimension of `count` vectors, over the cells that are not missing, or NaN if all are. Sets
 * `*present` to how many are not, unless that is NULL. */
double kin_mean_of_present(const float *vectors, size_t count, size_t dimensions, size_t dimension, size_t *present);

/* A missing cell could be any of its column's values, so it counts as they do on average. */
static inline double kin_expected_value(const kin_moments *moments, double value) {
    return isnan(value) ? moments->mean : value;
}

/* The same for the squared difference between two cells of a column. Filling a gap with the mean would leave out the
 * variance, and so put a row with many gaps near to every other. A difference from a missing cell of an example is the
 * same for all rows, so that it favours none. */
static inline double kin_expected_squared_difference(const kin_moments *moments, double value, double example) {
    const double variance = moments->std * moments->std, difference = kin_expected_value(moments, value) - example;
    return isnan(example) ? 2 * variance : difference * difference + (isnan(value) ? variance : 0);
}

static inline double kin_expected_squared_length(const kin_moments *moments, const float *vector, size_t dimensions) {
    double sum = 0;
    for (size_t i = 0; i < dimensions; i++)
        sum += kin_expected_squared_difference(&moments[i], vector[i], 0);
    return sum;
}

#endif
