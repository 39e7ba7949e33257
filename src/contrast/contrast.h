#ifndef KIN_CONTRAST_CONTRAST_H
#define KIN_CONTRAST_CONTRAST_H

#include "data/problem.h"

kin_status kin_contrast(const kin_problem *problem, kin_answer *answer, kin_error *error);

#endif
