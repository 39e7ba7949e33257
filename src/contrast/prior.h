/* What the search from the examples alone believes about a row. The answers then correct it. */
#ifndef KIN_CONTRAST_PRIOR_H
#define KIN_CONTRAST_PRIOR_H

#include "contrast/cut.h"

/* The prior mean of the classifier's latent function, which is above 0 where the row is likely to belong. It does not
 * look at the ranking's pool, which may therefore have grown since. */
float kin_prior_mean(const kin_ranking *ranking, const kin_cut *cut, const kin_scored_row *row);

/* An example's own scores are too good to be true, so all examples get this. */
#define KIN_PRIOR_MEAN_OF_EXAMPLE 8.91F

#endif
