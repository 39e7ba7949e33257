/* The classifier's prior: how alike the latent values of two rows are before any answer.
 *
 * The covariance is a sum of two Gaussian kernels. A wide one on the points lets the answers move, turn and bend the
 * set's boundary. One on the diffusion coordinates lets an answer speak for its cluster in the graph. A row's features
 * are its point, then its diffusion coordinates laid out as a point, and then its prior mean. */
#ifndef KIN_CONTRAST_COVARIANCE_H
#define KIN_CONTRAST_COVARIANCE_H

#include "contrast/prior.h"

typedef struct {
    const kin_examples *examples;
    size_t width;           /* of a row's features */
    float sharpness;        /* multiplies the squared distances between points */
    const float *diffusion; /* of the landmarks */
    float *own_diffusion;
} kin_covariance;

/* The whole group calls it. Call kin_covariance_free afterwards, even after a failure. */
kin_status kin_covariance_open(const kin_ranking *ranking, const kin_cut *cut, kin_covariance *covariance,
                               kin_error *error);
void kin_covariance_free(kin_covariance *covariance);

size_t kin_features_width(size_t dimensions);
void kin_features_fill(const kin_covariance *covariance, const float *point, const kin_ties *ties, float prior_mean,
                       float *features);
/* Turns features into anchors, in place, as kin_points_anchor does for points. */
void kin_features_anchor(const kin_covariance *covariance, float *features, size_t count);
float kin_features_prior_mean(const kin_covariance *covariance, const float *features);
/* The covariance of any row with itself. */
float kin_covariance_variance(void);

/* Fills matrix[row * kin_kernel_pitch(anchor_count) + anchor]. It uses as much again behind that as scratch memory, and
 * all of it must hold numbers. */
void kin_covariance_between(const kin_covariance *covariance, const float *features, size_t count, const float *anchors,
                            size_t anchor_count, float *matrix);
/* The matrix among these rows, in that layout, for free(). NULL if memory ran out. */
float *kin_covariance_among(const kin_covariance *covariance, const float *features, size_t count);

#endif
