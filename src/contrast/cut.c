/* The first network gives each size a chance of being the best one. The chosen size is the one with the highest
 * expected overlap with that best one. The second network then gives the rows their probabilities.
 * experiments/fit/network.py computes the same, and fits the weights. */
#include "contrast/cut.h"

#include <gsl/gsl_cblas.h>
#include <math.h>
#include <string.h>

static const double range_tail = 0.1; /* the chance that the range leaves out on each side */

typedef struct {
    size_t count;
    double rows[KIN_MOST_SIZES], chances[KIN_MOST_SIZES];
    double units[KIN_MOST_SIZES][KIN_CUT_UNITS];
} weighed_sizes;

static double weighted_sum(const double *weights, const double *inputs, size_t count) {
    return cblas_ddot((int)count, weights, 1, inputs, 1) + weights[count];
}

/* A hidden unit, with the activation x * logistic(x). */
static double unit(const double *weights, const double *inputs, size_t count) {
    const double sum = weighted_sum(weights, inputs, count);
    return sum * kin_logistic(sum);
}

static void weigh_sizes(const kin_evidence *evidence, const kin_cut_weights *weights, weighed_sizes *sizes,
                        size_t *ends) {
    double highest = -INFINITY, total = 0;
    for (size_t i = 0; i < evidence->profile.count; i++) {
        if (evidence->profile.sizes[i].repeat)
            continue;
        const size_t own = sizes->count++;
        double terms[KIN_TERMS];
        for (size_t term = 0; term < KIN_TERMS; term++)
            terms[term] = evidence->terms[i][term];
        for (size_t u = 0; u < KIN_CUT_UNITS; u++)
            sizes->units[own][u] = unit(weights->size_layer[u], terms, KIN_TERMS);
        sizes->chances[own] = weighted_sum(weights->size_output, sizes->units[own], KIN_CUT_UNITS);
        sizes->rows[own] = evidence->profile.sizes[i].rows;
        ends[own] = evidence->profile.sizes[i].end;
        highest = fmax(highest, sizes->chances[own]);
    }
    for (size_t i = 0; i < sizes->count; i++)
        total += sizes->chances[i] = exp(sizes->chances[i] - highest);
    for (size_t i = 0; i < sizes->count; i++)
        sizes->chances[i] /= total;
}

/* The overlap of two sizes is the F1 of the one if the other is the truth. */
static size_t choose_size(const weighed_sizes *sizes) {
    size_t chosen = 0;
    double best = 0;
    for (size_t i = 0; i < sizes->count; i++) {
        double overlap = 0;
        for (size_t other = 0; other < sizes->count; other++)
            overlap += sizes->chances[other] * 2 * fmin(sizes->rows[i], sizes->rows[other]) /
                       (sizes->rows[i] + sizes->rows[other]);
        if (overlap > best) {
            best = overlap;
            chosen = i;
        }
    }
    return chosen;
}

static size_t quantile(const weighed_sizes *sizes, double share) {
    size_t i = 0;
    double sum = sizes->chances[0];
    while (sum < share && i + 1 < sizes->count)
        sum += sizes->chances[++i];
    return i;
}

/* The second network sees the size's own units, their mean over the likely sizes, the chance that the set reaches this
 * far, and the distance from the chosen size. No row is likelier than one above it. */
static void give_probabilities(const weighed_sizes *sizes, size_t chosen, const kin_cut_weights *weights,
                               double *probabilities) {
    double inputs[KIN_MEMBER_INPUTS] = {0}, reaches = 1, highest = 1;
    for (size_t i = 0; i < sizes->count; i++)
        cblas_daxpy(KIN_CUT_UNITS, sizes->chances[i], sizes->units[i], 1, inputs + KIN_CUT_UNITS, 1);
    for (size_t i = 0; i < sizes->count; reaches -= sizes->chances[i++]) {
        const double bounded = fmin(fmax(reaches, 1e-3), 1 - 1e-3);
        memcpy(inputs, sizes->units[i], sizeof sizes->units[i]);
        inputs[KIN_MEMBER_INPUTS - 2] = log(bounded / (1 - bounded)) / 3;
        inputs[KIN_MEMBER_INPUTS - 1] = fmin(fmax(log(sizes->rows[chosen] / sizes->rows[i]), -5), 5) / 2;
        double units[KIN_CUT_UNITS];
        for (size_t u = 0; u < KIN_CUT_UNITS; u++)
            units[u] = unit(weights->member_layer[u], inputs, KIN_MEMBER_INPUTS);
        probabilities[i] = highest =
            fmin(highest, kin_logistic(weighted_sum(weights->member_output, units, KIN_CUT_UNITS)));
    }
}

void kin_cut_choose(const kin_evidence *evidence, const kin_cut_weights *weights, kin_cut *cut) {
    weighed_sizes sizes = {0};
    *cut = (kin_cut){0};
    weigh_sizes(evidence, weights, &sizes, cut->ends);
    cut->count = sizes.count;
    if (sizes.count == 0)
        return;
    const size_t chosen = choose_size(&sizes), low = quantile(&sizes, range_tail),
                 high = quantile(&sizes, 1 - range_tail);
    cut->end = cut->ends[chosen];
    cut->low_end = cut->ends[low < chosen ? low : chosen];
    cut->high_end = cut->ends[high > chosen ? high : chosen];
    give_probabilities(&sizes, chosen, weights, cut->probabilities);
}

double kin_cut_probability(const kin_cut *cut, size_t place) {
    size_t size = 0;
    while (size + 1 < cut->count && cut->ends[size] <= place)
        size++;
    return cut->probabilities[size];
}
