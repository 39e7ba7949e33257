/* Kernel ridge regression of the examples against random rows, which learns what sets the examples apart. */
#ifndef KIN_CONTRAST_REGRESSION_H
#define KIN_CONTRAST_REGRESSION_H

#include "contrast/examples.h"

/* Model 0 is fitted to all the examples, and model 1 + i to all but example i. */
typedef struct {
    size_t anchor_count, pitch;      /* `pitch` is the length of a row of weights, or of a kernel matrix */
    float *anchors;                  /* the examples come first */
    float *weights;                  /* [model][anchor] */
    float held_out[KIN_MOST_FITTED]; /* each example's score by the model without it */
} kin_regression;

/* Call kin_regression_free afterwards, even after a failure. */
kin_status kin_regression_fit(const kin_examples *examples, kin_regression *regression, kin_error *error);
void kin_regression_free(kin_regression *regression);

/* Fills scores[point][model] for the first `models` models, from the points' kernel with the anchors. */
void kin_regression_score(const kin_regression *regression, const float *kernel, size_t count, size_t models,
                          float *scores);
/* Model 0's score of every landmark. */
kin_status kin_regression_score_landmarks(const kin_examples *examples, const kin_regression *regression, float *scores,
                                          kin_error *error);

#endif
