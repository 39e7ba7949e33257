/* A random walk on the landmarks that keeps restarting at the examples: personalised PageRank. It follows the shape
 * of the examples' cluster, and little of it leaks through a gap. */
#ifndef KIN_CONTRAST_WALK_H
#define KIN_CONTRAST_WALK_H

#include "contrast/examples.h"

/* As for the regression, model 0 uses all the examples, and model 1 + i all but example i. */
typedef struct {
    size_t models;
    float *values;                   /* [landmark][model] */
    float held_out[KIN_MOST_FITTED]; /* each example's score by the model without it */
} kin_page_rank;

/* Where a row's score is no higher than this, the walk did not reach it. */
#define KIN_UNREACHED 1e-11F

/* Call kin_page_rank_free afterwards, even after a failure. */
kin_status kin_page_rank_compute(const kin_examples *examples, kin_page_rank *walk, kin_error *error);
void kin_page_rank_free(kin_page_rank *walk);

static inline float kin_page_rank_score(const kin_page_rank *walk, const kin_ties *ties, size_t model) {
    float score = 0;
    for (size_t i = 0; i < KIN_TIES; i++)
        score += kin_tie_weights[i] * walk->values[ties->landmarks[i] * walk->models + model];
    return score;
}

#endif
