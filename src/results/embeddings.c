/* A measure over a data set's equivalent embeddings. */
#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "base/memory.h"
#include "results/results.h"

kin_status measure_embeddings(const result_set *original, const char *method, double m, field which,
                              spread_over_embeddings *found, kin_error *error) {
    size_t most = 0, count = 0;
    for (const result_set *set = original; set; set = set->next_embedding)
        most += 1 + set->mirror_count;
    KIN_OWNED double *values = kin_allocate(most, sizeof *values);
    if (!values)
        return KIN_FAIL_MEMORY(error);
    for (const result_set *set = original; set; set = set->next_embedding)
        for (size_t mirror = 0; mirror <= set->mirror_count; mirror++) { /* 0 is the embedding as it is */
            const selector wanted = {mirror ? FILE_MIRROR : FILE_SUMMARY, method, m, (double)mirror, NULL};
            const double mean = mean_of(set, wanted, which);
            if (!isnan(mean))
                values[count++] = mean;
        }
    *found = (spread_over_embeddings){count, NAN, NAN, NAN};
    if (count == 0)
        return KIN_OK;
    gsl_stats_minmax(&found->lowest, &found->highest, values, 1, count);
    found->median = gsl_stats_median(values, 1, count);
    return KIN_OK;
}
