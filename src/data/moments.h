/* Each dimension's mean and standard deviation, with the same bits however the rows are shared out. */
#ifndef KIN_DATA_MOMENTS_H
#define KIN_DATA_MOMENTS_H

#include "base/options.h"
#include "formats/table/table.h"
#include "kernels/kernels.h"

/* Index files store this as it is. */
typedef struct {
    double mean, std;            /* std is 0 if and only if all values are equal */
    double centre, sum, squares; /* the sums of (value - centre) and of its square */
} kin_moments;

/* Told after each stretch of a pass over a table's rows. */
typedef struct {
    void (*passed)(void *context, const char *stage, size_t first_row, size_t rows);
    void *context;
} kin_watcher;

/* `watcher` may be NULL. */
kin_status kin_moments_compute(const kin_table *table, const kin_kernels *kernels, const kin_options *options,
                               const kin_watcher *watcher, kin_moments *moments, kin_error *error);

/* Updates the moments of a whole table for the loss of `count` < rows distinct rows, in ascending order. */
void kin_moments_remove(const kin_table *table, const size_t *rows, size_t count, kin_moments *moments);

#endif
