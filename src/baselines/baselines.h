/* What the paper compares with, and what people use today. docs/methods.md defines each. */
#ifndef KIN_BASELINES_BASELINES_H
#define KIN_BASELINES_BASELINES_H

#include "data/problem.h"

typedef kin_status kin_baseline(const kin_problem *problem, kin_outcome *outcome, kin_error *error);

kin_baseline kin_kdtree_pre, kin_kdtree_post, kin_kdtree_pre_z, kin_kdtree_post_z;
kin_baseline kin_cosine_mean, kin_cosine_best, kin_rrf;
kin_baseline kin_autocut, kin_autocut_top, kin_cosine_threshold;
kin_baseline kin_linear_svm;

#endif
