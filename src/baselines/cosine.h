/* The ranking of cosine-mean, for the baselines that cut it in ways of their own. */
#ifndef KIN_BASELINES_COSINE_H
#define KIN_BASELINES_COSINE_H

#include "data/problem.h"

/* Lists every candidate with its score, in the order of the rows, and scores the examples too. */
kin_status kin_cosine_mean_score(const kin_problem *problem, kin_outcome *outcome, kin_error *error);

/* The mean, over two or more examples, of the score that each would get if only the others were the examples. */
kin_status kin_cosine_mean_held_out(const kin_problem *problem, double *mean_score, kin_error *error);

#endif
