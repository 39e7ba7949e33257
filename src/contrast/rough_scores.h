/* A cheap score for every row, which says where the matches lie when the graph cannot. */
#ifndef KIN_CONTRAST_ROUGH_SCORES_H
#define KIN_CONTRAST_ROUGH_SCORES_H

#include "contrast/model.h"

/* Fills a score for each row of this process's slice. The whole group calls it. */
kin_status kin_score_roughly(const kin_model *model, float *scores, kin_error *error);

#endif
