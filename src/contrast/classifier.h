/* A Gaussian-process classifier: the posterior of a latent function whose sign says whether a row belongs. */
#ifndef KIN_CONTRAST_CLASSIFIER_H
#define KIN_CONTRAST_CLASSIFIER_H

#include "contrast/covariance.h"

/* The posterior is expressed through at most this many of the known rows, so its cost is linear in the answers. */
enum { KIN_MOST_INDUCING = 256 };
/* A row is answered yes if its latent value plus Gaussian noise of this variance is positive. */
#define KIN_ANSWER_VARIANCE 2.9
/* The chance that an answer is the opposite of that, however clear the case. */
#define KIN_SLIP_CHANCE 0.005

typedef struct {
    const kin_covariance *covariance;
    size_t count, pitch; /* of the inducing rows, and the length of a row of covariances with them */
    float *anchors;      /* their features, as anchors */
    float *weights;      /* a row's mean is its prior's, plus these times its covariances with them */
    float *reduction;    /* [count][pitch]: its variance is its prior's, less this quadratic form in them */
} kin_classifier;

/* What is known about a row. A pinned row has no answer. Its latent value is only held loosely to its prior mean, as if
 * that had been measured with noise of the variance below. A few random rows are pinned, or else a run of yes about the
 * best matches would raise the latent values of all rows. */
typedef enum { KIN_KNOWN_NO, KIN_KNOWN_YES, KIN_PINNED } kin_knowledge;
#define KIN_PIN_VARIANCE 299

/* Call kin_classifier_free afterwards, even after a failure. */
kin_status kin_classifier_fit(const kin_covariance *covariance, const float *features, const kin_knowledge *known,
                              size_t count, kin_classifier *classifier, kin_error *error);
void kin_classifier_free(kin_classifier *classifier);

/* How many floats of scratch memory the next function needs for each row. They must hold numbers. */
static inline size_t kin_classifier_scratch(const kin_classifier *classifier) {
    return 2 * classifier->pitch;
}

/* The log odds that a row belongs, if its latent mean is this many standard deviations of an answer above 0. */
double kin_log_odds_of_margin(double margin);
/* Fills the log odds that each row belongs. */
void kin_classifier_predict(const kin_classifier *classifier, const float *features, size_t count, float *scratch,
                            float *log_odds);
/* The posterior covariance among these rows, as [count][kin_kernel_pitch(count)] for free(), or NULL. */
float *kin_classifier_covariance(const kin_classifier *classifier, const float *features, size_t count);

#endif
