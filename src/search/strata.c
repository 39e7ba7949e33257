/* The strata and their shares depend on the ranking alone, so a larger sample begins with every smaller one. A poor
 * model makes the intervals wider, but not wrong. */
#include "search/strata.h"

#include <gsl/gsl_randist.h>
#include <gsl/gsl_sort_double.h>
#include <math.h>

#include "base/memory.h"
#include "base/random.h"

enum { STRATA_OUTSIDE = 4, GROWTH = 3, SMALLEST_STRATUM = 20, SIMULATIONS = 2000 };
static const double share_of_matches = 0.35, interval_tail = 0.05;

static void add_stratum(kin_strata *strata, size_t first, size_t end, bool matched) {
    if (end > first)
        strata->items[strata->count++] = (kin_stratum){.first = first, .size = end - first, .matched = matched};
}

/* The standard deviation of an answer in this stratum, as far as the model knows. Without probabilities, the chance of
 * a yes is taken to fall with the square of the rank beyond the matches. */
static double expected_deviation(const kin_stratum *stratum, size_t matches, const double *probabilities) {
    double chance = 0;
    for (size_t place = stratum->first; place < stratum->first + stratum->size; place++)
        chance +=
            probabilities ? probabilities[place] : 0.5 * fmin(pow((double)(matches + 1) / (double)(place + 1), 2), 1);
    chance = fmin(fmax(chance / (double)stratum->size, 1e-6), 1 - 1e-6);
    return sqrt(chance * (1 - chance));
}

/* Half of a side's share follows Neyman's allocation, which is best if the model is right. The other half is in
 * proportion to the strata's sizes, which is safest if it is wrong. */
static void allocate(kin_strata *strata, bool matched, size_t matches, const double *probabilities) {
    double rows = 0, total = 0;
    for (kin_stratum *each = strata->items; each < strata->items + strata->count; each++) {
        if (each->matched != matched)
            continue;
        rows += (double)each->size;
        total += each->share = (double)each->size * expected_deviation(each, matches, probabilities);
    }
    for (kin_stratum *each = strata->items; each < strata->items + strata->count; each++)
        if (each->matched == matched)
            each->share = (matched ? share_of_matches : 1 - share_of_matches) *
                          (each->share / total + (double)each->size / rows) / 2;
}

void kin_strata_divide(size_t count, size_t matches, const double *probabilities, kin_strata *strata) {
    const size_t surer_matches = matches / 2 >= SMALLEST_STRATUM ? matches / 2 : 0;
    add_stratum(strata, 0, surer_matches, true);
    add_stratum(strata, surer_matches, matches, true);
    size_t first = matches, size = kin_max((matches + strata->known_matched) / 2, SMALLEST_STRATUM);
    for (size_t i = 1; i < STRATA_OUTSIDE && first + 2 * size <= count; i++, size *= GROWTH) {
        add_stratum(strata, first, first + size, false);
        first += size;
    }
    add_stratum(strata, first, count, false);
    allocate(strata, true, matches, probabilities);
    allocate(strata, false, matches, probabilities);
}

/* Adams's method of apportionment, which gives every stratum a row before any has two. */
kin_stratum *kin_strata_next(kin_strata *strata) {
    kin_stratum *next = NULL;
    for (kin_stratum *each = strata->items; each < strata->items + strata->count; each++)
        if (each->drawn < each->size &&
            (!next || (double)each->drawn / each->share < (double)next->drawn / next->share))
            next = each;
    return next;
}

/* The usual unbiased estimate of the members on one side of the cut. It is NaN if a stratum there has no answer. */
static double estimate_members(const kin_strata *strata, bool matched) {
    double members = (double)(matched ? strata->known_matched : strata->known_missed);
    for (const kin_stratum *each = strata->items; each < strata->items + strata->count; each++)
        if (each->matched == matched)
            members += each->answers ? (double)each->size * (double)each->belong / (double)each->answers : NAN;
    return members;
}

/* How many unanswered rows each of a stratum's answers speaks for, with the imagined one. */
static double weight_of(const kin_stratum *stratum) {
    return (double)(stratum->size - stratum->answers) / (double)(stratum->answers + 1);
}

/* Draws a plausible number of members on one side of the cut. A stratum's share of members has a beta distribution.
 * One imagined answer, a yes or a no by turns, is added to the stratum in which an answer weighs most. For one stratum
 * that gives the mid-p interval, and for several it follows Fay and Feuer (1997). A prior in every stratum would count
 * imagined members many times over. */
static double simulate_members(const kin_strata *strata, bool matched, bool imagined_yes, gsl_rng *generator) {
    const kin_stratum *heaviest = NULL, *end = strata->items + strata->count;
    for (const kin_stratum *each = strata->items; each < end; each++)
        if (each->matched == matched && (!heaviest || weight_of(each) > weight_of(heaviest)))
            heaviest = each;
    double members = (double)(matched ? strata->known_matched : strata->known_missed);
    for (const kin_stratum *each = strata->items; each < end; each++) {
        if (each->matched != matched)
            continue;
        const bool imagined = each == heaviest || each->answers == 0;
        const double yes = (double)each->belong + (imagined && imagined_yes);
        const double no = (double)(each->answers - each->belong) + (imagined && !imagined_yes);
        const double share = yes == 0 ? 0 : no == 0 ? 1 : gsl_ran_beta(generator, yes, no);
        const size_t unanswered = each->size - each->answers;
        members +=
            (double)each->belong + (unanswered < INT32_MAX ? gsl_ran_binomial(generator, share, (unsigned)unanswered)
                                                           : share * (double)unanswered);
    }
    return members;
}

static size_t count_matches(const kin_strata *strata) {
    size_t matches = strata->known_matched;
    for (const kin_stratum *each = strata->items; each < strata->items + strata->count; each++)
        matches += each->matched ? each->size : 0;
    return matches;
}

/* Where there is nothing to be wrong about, precision and recall are 1. */
static double ratio(double part, double whole) {
    return whole == 0 ? 1 : part / whole;
}

static kin_interval interval_of(double estimate, double *simulated) {
    gsl_sort(simulated, 1, SIMULATIONS);
    const size_t outside = (size_t)(interval_tail * SIMULATIONS);
    return (kin_interval){estimate, fmin(simulated[outside], estimate),
                          fmax(simulated[SIMULATIONS - 1 - outside], estimate)};
}

kin_status kin_strata_estimate(const kin_strata *strata, kin_interval *precision, kin_interval *recall,
                               kin_error *error) {
    KIN_CLEANUP(kin_random_close) gsl_rng generator;
    const bool opened = kin_random_open(&generator, 1);
    KIN_OWNED double *precisions = kin_allocate(SIMULATIONS, 2 * sizeof *precisions);
    if (!opened || !precisions)
        return KIN_FAIL_MEMORY(error);
    double *recalls = precisions + SIMULATIONS;
    const double matches = (double)count_matches(strata);
    for (size_t i = 0; i < SIMULATIONS; i++) {
        const bool hopeful = i % 2;
        const double found = simulate_members(strata, true, hopeful, &generator);
        precisions[i] = ratio(found, matches);
        recalls[i] = ratio(found, found + simulate_members(strata, false, !hopeful, &generator));
    }
    const double found = estimate_members(strata, true);
    *precision = interval_of(ratio(found, matches), precisions);
    *recall = interval_of(ratio(found, found + estimate_members(strata, false)), recalls);
    return KIN_OK;
}

/* A sample of the share s of a stratum misses all of m members with the chance (1 - s)^m. The mid-p interval rules out
 * m members once that chance is twice the interval's tail. */
size_t kin_strata_answers_needed(const kin_strata *strata, double precision, double recall) {
    const double too_many = floor(precision * (double)count_matches(strata) * (1 - recall) / recall) + 1;
    const double answered_share = 1 - pow(2 * interval_tail, 1 / too_many);
    double rows = 0, needed = 0;
    for (const kin_stratum *each = strata->items; each < strata->items + strata->count; each++) {
        rows += (double)each->size;
        if (!each->matched)
            needed = fmax(needed, answered_share * (double)each->size / each->share);
    }
    return (size_t)ceil(fmin(needed, rows));
}
