/* Kernel ridge regression, with the target +1 for the examples and -1 for the negatives and the background. */
#ifndef KIN_CONTRAST_MODEL_H
#define KIN_CONTRAST_MODEL_H

#include "contrast/ranking.h"
#include "contrast/space.h"

typedef struct {
    kin_vectors examples, negatives, background;
    const double *losses; /* how much each background row's error counts, in any unit; NULL: all alike */
    const double *shares; /* if set, the scores are kept smooth among background rows with these weights */
    double ridge;
} kin_lesson;

typedef struct {
    const kin_space *space;
    size_t anchor_count, example_count;
    size_t pitch; /* the anchors, padded: the length of a row of weights or of the kernel */
    float *anchors;
    float *weights;   /* [model][anchor]: the whole model, then one without each example */
    double *held_out; /* each example's score by the model without it */
} kin_model;

/* Replaces what `model` held. */
kin_status kin_model_fit(const kin_space *space, const kin_lesson *lesson, kin_model *model, kin_error *error);
void kin_model_free(kin_model *model);

/* Scores this process's rows, and sets `*near` if any of them is anywhere near an example. */
kin_status kin_model_score_rows(const kin_model *model, kin_hit *hits, size_t count, bool *near, kin_error *error);
/* scores[vector * models + i], by the first `models` models. */
kin_status kin_model_score_vectors(const kin_model *model, const float *vectors, size_t count, size_t models,
                                   float *scores, kin_error *error);

#endif
