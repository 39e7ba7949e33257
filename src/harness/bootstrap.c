#include "harness/bootstrap.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>

#include "base/memory.h"
#include "harness/random.h"

enum { RESAMPLES = 2000 };

kin_status bootstrap_mean(const double *values, size_t stratum_count, size_t stratum_size, size_t seed,
                          interval *result, kin_error *error) {
    KIN_CLEANUP(kin_random_close) gsl_rng generator = {0};
    if (!random_open(&generator, seed, "bootstrap"))
        return KIN_FAIL_MEMORY(error);
    const size_t count = stratum_count * stratum_size;
    /* A stratum of one value shows no spread, so such values are resampled together, which errs on the wide side. */
    const size_t size = stratum_size > 1 ? stratum_size : count;
    /* Drawing all n values of a stratum would give only (n - 1)/n of the variance. Drawing n - 1 gives all of it. */
    const size_t drawn = count - count / size;
    double means[RESAMPLES];
    for (size_t resample = 0; resample < RESAMPLES; resample++) {
        double sum = 0;
        for (const double *stratum = values; stratum < values + count; stratum += size)
            for (size_t i = 0; i < size - 1; i++)
                sum += stratum[gsl_rng_uniform_int(&generator, size)];
        means[resample] = sum / (double)drawn;
    }
    gsl_sort(means, 1, RESAMPLES);
    *result = (interval){.mean = gsl_stats_mean(values, 1, count),
                         .low = gsl_stats_quantile_from_sorted_data(means, 1, RESAMPLES, 0.025),
                         .high = gsl_stats_quantile_from_sorted_data(means, 1, RESAMPLES, 0.975),
                         .standard_error = gsl_stats_sd(means, 1, RESAMPLES)};
    return KIN_OK;
}
