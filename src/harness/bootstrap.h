/* A stratified bootstrap interval for a mean. */
#ifndef KIN_HARNESS_BOOTSTRAP_H
#define KIN_HARNESS_BOOTSTRAP_H

#include "base/error.h"

typedef struct {
    double mean, low, high; /* the 95% percentile interval */
    double standard_error;
} interval;

/* The mean of `values`, which are `stratum_count` strata of `stratum_size` each, two values or more in all. Strata
 * are resampled one by one. */
kin_status bootstrap_mean(const double *values, size_t stratum_count, size_t stratum_size, size_t seed,
                          interval *result, kin_error *error);

#endif
