/* Vectors as points, whose columns are on one scale, and the Gaussian kernel between points.
 *
 * Points are scaled so that the kernel is k(a, b) = 2^(a.b - |a|^2/2 - |b|^2/2), which is 1/e for two rows at the
 * mean squared distance. A point's values are followed by -|a|^2/2 and 1. An anchor is a point with those last two
 * swapped, so the exponent is the plain product of a point and an anchor. */
#ifndef KIN_GRAPH_POINTS_H
#define KIN_GRAPH_POINTS_H

#include "base/memory.h"
#include "graph/graph.h"

static inline size_t kin_point_stride(size_t dimensions) {
    return dimensions + 2;
}

/* Writes the two numbers that follow a point's values. */
static inline void kin_point_complete(float *point, size_t dimensions, float squared_length) {
    point[dimensions] = -squared_length / 2;
    point[dimensions + 1] = 1;
}

/* The length of a row of a kernel matrix with this many anchors. */
static inline size_t kin_kernel_pitch(size_t anchor_count) {
    return kin_divide_up(anchor_count, KIN_POWERS_AT_ONCE) * KIN_POWERS_AT_ONCE;
}

/* Fills `scaling` from a sample of the data's vectors. */
kin_status kin_scaling_fit(const kin_data *data, const float *vectors, size_t count, const kin_options *options,
                           const kin_scaling *scaling, kin_error *error);

/* Scales the vectors and fills in their missing cells. With a `count` of 1, `points` may be `vectors`. */
void kin_points_place(const kin_data *data, const kin_graph *graph, const float *vectors, size_t count, float *points);
/* Turns points into anchors, in place. */
void kin_points_anchor(float *points, size_t count, size_t dimensions);
/* Fills kernel[point * kin_kernel_pitch(anchor_count) + anchor]. The padding must hold numbers, and stays finite. */
void kin_points_kernel(const kin_data *data, const float *points, size_t count, const float *anchors,
                       size_t anchor_count, float *kernel);
/* The kernel matrix among these points, in that layout, for free(). NULL if memory ran out. */
float *kin_points_gram(const kin_data *data, const float *points, size_t count);
/* Fills coordinates[point][components + 1]: the coordinates in the graph's basis, and then 1. */
void kin_points_project(const kin_graph *graph, const float *points, size_t count, float *coordinates);

#endif
