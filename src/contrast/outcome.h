/* From a ranking and its cut to the method's answer. Rows that a filter rules out are dropped only here. */
#ifndef KIN_CONTRAST_OUTCOME_H
#define KIN_CONTRAST_OUTCOME_H

#include "contrast/cut.h"

/* Fills the matches with their probabilities, the range of sizes, and the examples' scores and ranks. */
kin_status kin_contrast_outcome(const kin_ranking *ranking, const kin_cut *cut, kin_outcome *outcome, kin_error *error);

#endif
