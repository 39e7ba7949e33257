/* Each size gets a weight from three things: a prior, how steeply the scores fall there, and where the held-out
 * examples rank. Ranks are compared in log odds, so that a set of 0.1% is judged like one of 50%. docs/methods.md has
 * the formula. */
#include "contrast/cut.h"

#include <math.h>

static const double window = 0.25; /* half the span, in log odds, over which the fall of the scores is measured */
static const double softness = 3, stray_share = 0.05;
static const double for_gap = 4, for_held_out = 1, for_yield = 0.5, for_large = 12, against_small = 18;

static double logistic(double x) {
    return 1 / (1 + exp(-x));
}

static double log_odds(double part, double total) {
    return log(part / (total - part));
}

/* The chance that a set which ends at the log odds `end` holds the row at `place`. */
static double membership(double end, double place) {
    return logistic(softness * (end - place));
}

static double score_near(const kin_ranking *ranking, double size, double step) {
    return kin_ranking_score_at(ranking, ranking->total * logistic(log_odds(size, ranking->total) + step));
}

/* The share of all rows that such a set holds. */
static double mass_of(const kin_cut *cut, double total, double end) {
    double mass = 0, begin = 0;
    for (size_t i = 0; i < KIN_CUT_SIZES; i++) {
        const double next = i + 1 < KIN_CUT_SIZES ? (cut->sizes[i] + cut->sizes[i + 1]) / 2 : total;
        mass += (next - begin) / total * membership(end, log_odds(cut->sizes[i], total));
        begin = next;
    }
    return mass;
}

/* The likelihood of their ranks, and recall^2 / size, which is proportional to precision times recall. */
static double evidence_of_examples(const kin_cut *cut, double total, double size, const double *held_out,
                                   size_t count) {
    const double end = log_odds(size, total), mass = mass_of(cut, total, end), root = sqrt((double)count);
    double likelihood = 0, inside = 0.5;
    for (size_t i = 0; i < count; i++) {
        const double member = membership(end, log_odds(held_out[i] + 1, total + 2));
        likelihood += log((1 - stray_share) * member / mass + stray_share);
        inside += member;
    }
    return for_held_out / root * likelihood + for_yield * root * log(inside * inside * total / size);
}

kin_cut kin_cut_weigh(const kin_ranking *ranking, const double *held_out, size_t count) {
    kin_cut cut;
    const double total = ranking->total, smallest = fmin(2, total / 4), largest = 0.9 * total;
    const double range = ranking->hits.items[0].score - ranking->hits.items[ranking->hits.count - 1].score;
    for (size_t i = 0; i < KIN_CUT_SIZES; i++)
        cut.sizes[i] = smallest * pow(largest / smallest, (double)i / (KIN_CUT_SIZES - 1));
    double evidence[KIN_CUT_SIZES], strongest = -INFINITY;
    for (size_t i = 0; i < KIN_CUT_SIZES; i++) {
        const double size = cut.sizes[i];
        const double fall = score_near(ranking, size, -window) - score_near(ranking, size, window);
        evidence[i] = for_large * size / total - log(size) - against_small / sqrt(size);
        evidence[i] += for_gap * log(fall + 1e-5 * range + 1e-30);
        if (count > 1)
            evidence[i] += evidence_of_examples(&cut, total, size, held_out, count);
        strongest = fmax(strongest, evidence[i]);
    }
    double sum = 0, log_size = 0;
    for (size_t i = 0; i < KIN_CUT_SIZES; i++) {
        const double weight = exp(evidence[i] - strongest);
        cut.cumulative[i] = sum += weight;
        log_size += weight * log(cut.sizes[i]);
    }
    for (size_t i = 0; i < KIN_CUT_SIZES; i++)
        cut.cumulative[i] /= sum;
    /* Midway in score rather than in rank, so that a clear gap nearby attracts the cut. */
    const double size = exp(log_size / sum);
    cut.threshold = (score_near(ranking, size, -window) + score_near(ranking, size, window)) / 2;
    return cut;
}

double kin_cut_chance_before(const kin_cut *cut, double rank) {
    size_t i = 0;
    while (i + 2 < KIN_CUT_SIZES && cut->sizes[i + 1] < rank)
        i++;
    const double part = fmin(fmax((rank - cut->sizes[i]) / (cut->sizes[i + 1] - cut->sizes[i]), 0), 1);
    return cut->cumulative[i] + part * (cut->cumulative[i + 1] - cut->cumulative[i]);
}
