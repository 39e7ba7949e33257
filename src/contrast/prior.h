/* What the search from the examples alone believes about a row. The answers then correct it. */
#ifndef KIN_CONTRAST_PRIOR_H
#define KIN_CONTRAST_PRIOR_H

#include "contrast/cut.h"

typedef struct {
    float mean;                   /* of the classifier's latent function: above 0 where the row is likely to belong */
    float ranks[KIN_SCORE_KINDS]; /* by each score, as log odds, and counted from the cut: negative inside the set */
} kin_prior;

/* It does not look at the ranking's pool, which may therefore have grown since. */
kin_prior kin_prior_of(const kin_ranking *ranking, const kin_cut *cut, const kin_scored_row *row);
/* An example's own scores are too good to be true, so all examples get this. */
kin_prior kin_prior_of_example(void);

#endif
