/* Linear-time subset scanning (Neill 2012), which both steps use. */
#ifndef KIN_SCAN_STATISTIC_H
#define KIN_SCAN_STATISTIC_H

#include <stdint.h>

#include "base/options.h"

/* The candidates with at least `least` p-values below the grid's alpha number `level`. Empty if `score` is 0. */
typedef struct {
    double score;
    size_t level, least;
} kin_subset;

/* A candidate with fewer p-values below `alpha` than this lowers every statistic of any set that it joins. */
static inline size_t kin_least_useful_count(double alpha, size_t width) {
    return (size_t)(alpha * (double)width * (1 - 1e-9)) + 1;
}

/* The score of `total` p-values, of which `below` are below `alpha`. It is 0 unless that is more than chance gives. */
double kin_statistic_score(kin_statistic statistic, double below, double total, double alpha);

/* The highest score at one alpha. */
double kin_best_score(const uint64_t *histogram, size_t width, double alpha, kin_statistic statistic);

/* histograms[level * stride + count] is the number of candidates with `count` of their `width` p-values below
 * alphas[level]. Ties go to the smaller alpha, then to the smaller set. */
kin_subset kin_best_subset(const uint64_t *histograms, size_t stride, size_t width, const double *alphas, size_t levels,
                           kin_statistic statistic);

#endif
