/* From a ranking and its cut to the method's outcome. Rows that a filter rules out are dropped only here. */
#ifndef KIN_CONTRAST_OUTCOME_H
#define KIN_CONTRAST_OUTCOME_H

#include "contrast/beliefs.h"

/* Sets the examples' scores and ranks, which show the misfits. */
kin_status kin_outcome_place_examples(const kin_ranking *ranking, const kin_cut *cut, kin_outcome *outcome,
                                      kin_error *error);
/* These set the matches, their probabilities, the range of sizes and the curve: the first for a query without answers,
 * and the second for one with them. A row's score is then its probability. */
kin_status kin_outcome_list_ranking(const kin_ranking *ranking, const kin_cut *cut, kin_outcome *outcome,
                                    kin_error *error);
kin_status kin_outcome_list_beliefs(const kin_beliefs *beliefs, kin_outcome *outcome, kin_error *error);

#endif
