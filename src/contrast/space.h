/* The Gaussian kernel on z-scores, as a matrix product and an exponential.
 *
 * A point is a vector's z-scores, scaled so that k(a, b) = 2^(a.b - |a|^2/2 - |b|^2/2), followed by -|a|^2/2 and 1.
 * An anchor has those last two swapped, so the exponent is the plain product of a point and an anchor. */
#ifndef KIN_CONTRAST_SPACE_H
#define KIN_CONTRAST_SPACE_H

#include "data/problem.h"

typedef struct {
    const kin_problem *problem;
    size_t stride; /* floats in a point */
    float *centre, *scale;
} kin_space;

/* The kernel's width is the mean squared distance between two rows. */
kin_status kin_space_create(const kin_problem *problem, kin_space *space, kin_error *error);
void kin_space_free(kin_space *space);

/* `point` may be `vector`. */
void kin_space_place(const kin_space *space, const float *vector, float *point);
/* Adds the exponents to exponents[point * kin_padded_anchors(anchor_count) + anchor]. */
void kin_space_multiply(const kin_space *space, const float *points, size_t count, const float *anchors,
                        size_t anchor_count, float *exponents);
/* The kernel in the same layout, for free(). NULL if memory ran out. */
float *kin_space_kernel(const kin_space *space, const float *points, size_t count, const float *anchors,
                        size_t anchor_count);
void kin_space_anchor(const kin_space *space, const float *points, size_t count, float *anchors);

static inline size_t kin_padded_anchors(size_t count) {
    return kin_divide_up(count, KIN_POWERS_AT_ONCE) * KIN_POWERS_AT_ONCE;
}

#endif
