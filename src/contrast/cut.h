/* Where the set ends, and how sure that is. A small neural network weighs the evidence at each size. */
#ifndef KIN_CONTRAST_CUT_H
#define KIN_CONTRAST_CUT_H

#include <math.h>

#include "contrast/evidence.h"

enum { KIN_CUT_UNITS = 16, KIN_MEMBER_INPUTS = 2 * KIN_CUT_UNITS + 2 };

/* Two networks of one hidden layer each. A unit's last weight is its bias. `make fit` writes them. */
typedef struct {
    double size_layer[KIN_CUT_UNITS][KIN_TERMS + 1], size_output[KIN_CUT_UNITS + 1];
    double member_layer[KIN_CUT_UNITS][KIN_MEMBER_INPUTS + 1], member_output[KIN_CUT_UNITS + 1];
    double beyond_factor; /* what the probabilities beyond the cut count for in the estimated recall */
} kin_cut_weights;

extern const kin_cut_weights kin_fitted_weights;

/* The profile's sizes without its repeats. A size is given as the number of the pool's rows down to it. */
typedef struct {
    size_t count, ends[KIN_MOST_SIZES];
    double probabilities[KIN_MOST_SIZES]; /* that a row between the size before and this one belongs */
    size_t end, low_end, high_end;        /* the chosen size, and a range for the true one */
} kin_cut;

/* `cut->count` is 0 if all rows have the same score. */
void kin_cut_choose(const kin_evidence *evidence, const kin_cut_weights *weights, kin_cut *cut);
/* The probability that the row at this place in the ranking belongs. */
double kin_cut_probability(const kin_cut *cut, size_t place);

static inline double kin_logistic(double log_odds) {
    return 1 / (1 + exp(-log_odds));
}

#endif
