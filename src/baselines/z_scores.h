/* The scale on which the baselines that use z-scores compare columns. */
#ifndef KIN_BASELINES_Z_SCORES_H
#define KIN_BASELINES_Z_SCORES_H

#include "data/problem.h"

/* Fills a weight for each dimension that gives its column the variance 1, or 0 if the column is constant. The values of
 * a column of categories share one weight, so that any two of them are equally far apart. */
void kin_fill_z_weights(const kin_problem *problem, double *weights);

#endif
