#include "scan/statistic.h"

#include <math.h>

static const double tie = 1 + 1e-12; /* scores within this factor are equal */

double kin_statistic_score(kin_statistic statistic, double below, double total, double alpha) {
    const double share = below / total, excess = below - total * alpha;
    switch (statistic) {
    case KIN_BERK_JONES:
        if (share <= alpha)
            return 0;
        return below * log(share / alpha) + (below < total ? (total - below) * log((1 - share) / (1 - alpha)) : 0);
    case KIN_HIGHER_CRITICISM:
        return fmax(excess, 0) / sqrt(total * alpha * (1 - alpha));
    case KIN_KOLMOGOROV_SMIRNOV:
        return fmax(excess, 0) / sqrt(total);
    }
    return 0;
}

/* At one alpha the best set is a prefix of the candidates in the order of their counts. Finds the highest score, or
 * stops at the first prefix that ties with `goal`. */
static kin_subset best_prefix(const uint64_t *histogram, size_t width, double alpha, kin_statistic statistic,
                              double goal) {
    kin_subset best = {0};
    uint64_t members = 0, below = 0;
    for (size_t count = width, least = kin_least_useful_count(alpha, width); count >= least; count--) {
        if (histogram[count] == 0)
            continue;
        members += histogram[count];
        below += histogram[count] * count;
        const double score = kin_statistic_score(statistic, (double)below, (double)members * (double)width, alpha);
        if (score > best.score)
            best = (kin_subset){.score = score, .least = count};
        if (score * tie >= goal)
            break;
    }
    return best;
}

double kin_best_score(const uint64_t *histogram, size_t width, double alpha, kin_statistic statistic) {
    return best_prefix(histogram, width, alpha, statistic, INFINITY).score;
}

kin_subset kin_best_subset(const uint64_t *histograms, size_t stride, size_t width, const double *alphas, size_t levels,
                           kin_statistic statistic) {
    kin_subset best = {0};
    for (size_t level = 0; level < levels; level++) {
        const uint64_t *histogram = histograms + level * stride;
        const double highest = kin_best_score(histogram, width, alphas[level], statistic);
        if (highest <= best.score * tie)
            continue;
        const kin_subset smallest = best_prefix(histogram, width, alphas[level], statistic, highest);
        if (smallest.score > best.score * tie) {
            best = smallest;
            best.level = level;
        }
    }
    return best;
}
