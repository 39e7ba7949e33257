#ifndef KIN_CONTRAST_CONTRAST_H
#define KIN_CONTRAST_CONTRAST_H

#include "data/problem.h"

kin_status kin_contrast(const kin_problem *problem, kin_outcome *outcome, kin_error *error);

/* Sets the explanation's p-value and permutations, unless there are fewer than two distinct examples. The whole group
 * calls it. */
kin_status kin_contrast_test(const kin_problem *problem, kin_explanation *explanation, kin_error *error);

#endif
