/* The classifier that the answers teach, and applying it to rows. */
#ifndef KIN_CONTRAST_LEARNER_H
#define KIN_CONTRAST_LEARNER_H

#include "contrast/classifier.h"

typedef struct {
    const kin_ranking *ranking; /* of the search from the examples alone */
    const kin_cut *cut;
    kin_covariance covariance;
    kin_classifier classifier;
} kin_learner;

/* Learns from the examples, the negatives and the answers. The whole group calls it, before the ranking's pool grows.
 * Call kin_learner_free afterwards, even after a failure. `learner` must not move. */
kin_status kin_learner_fit(const kin_ranking *ranking, const kin_cut *cut, kin_learner *learner, kin_error *error);
void kin_learner_free(kin_learner *learner);

/* Fills the features of any rows. The whole group calls it. */
kin_status kin_learner_describe(const kin_learner *learner, const kin_hits *rows, float *features, kin_error *error);
/* Fills the log odds that each of these scored rows, which are of this process, belongs. */
kin_status kin_learner_predict(const kin_learner *learner, const kin_scored_row *rows, size_t count, float *log_odds,
                               kin_error *error);

#endif
