#include "contrast/space.h"

#include <float.h>
#include <gsl/gsl_cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

static double variance_of(const kin_vectors *vectors, size_t dimensions, const double *mean, const double *scales) {
    double total = 0;
    for (size_t row = 0; row < vectors->count; row++) {
        const float *vector = vectors->values + row * dimensions;
#pragma omp simd reduction(+ : total)
        for (size_t i = 0; i < dimensions; i++)
            total += (vector[i] - mean[i]) * scales[i] * (vector[i] - mean[i]) * scales[i];
    }
    return total / (double)vectors->count;
}

kin_status kin_space_create(const kin_problem *problem, const kin_vectors *background, kin_space *space,
                            kin_error *error) {
    const size_t dimensions = problem->dimensions;
    *space = (kin_space){problem, dimensions + 2, kin_allocate(dimensions, sizeof(float)),
                         kin_allocate(dimensions, sizeof(float))};
    KIN_OWNED double *scales = kin_problem_scales(problem);
    KIN_OWNED double *mean = kin_allocate(dimensions, sizeof *mean);
    if (!space->centre || !space->scale || !scales || !mean)
        return KIN_FAIL_MEMORY(error);
    kin_vectors_mean(background, dimensions, mean);
    const double variance = variance_of(background, dimensions, mean, scales);
    for (size_t i = 0; i < dimensions; i++) {
        space->centre[i] = (float)problem->moments[i].mean;
        space->scale[i] = (float)fmin(scales[i] / sqrt(variance > 1e-3 ? variance : 1), FLT_MAX);
    }
    return KIN_OK;
}

void kin_space_free(kin_space *space) {
    free(space->centre);
    free(space->scale);
}

void kin_space_place(const kin_space *space, const float *vector, float *point) {
    const size_t dimensions = space->problem->dimensions;
    const float *centre = space->centre, *scale = space->scale;
    float squares = 0;
#pragma omp simd reduction(+ : squares) simdlen(16)
    for (size_t i = 0; i < dimensions; i++) {
        point[i] = (vector[i] - centre[i]) * scale[i];
        squares += point[i] * point[i];
    }
    point[dimensions] = -squares / 2;
    point[dimensions + 1] = 1;
}

void kin_space_anchor(const kin_space *space, const float *points, size_t count, float *anchors) {
    memcpy(anchors, points, count * space->stride * sizeof *points);
    for (size_t end = space->stride; end <= count * space->stride; end += space->stride) {
        anchors[end - 1] = points[end - 2];
        anchors[end - 2] = 1;
    }
}

void kin_space_kernel(const kin_space *space, const float *points, size_t count, const float *anchors,
                      size_t anchor_count, float *kernel) {
    const int stride = (int)space->stride;
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, (int)count, (int)anchor_count, stride, 1, points, stride,
                anchors, stride, 0, kernel, (int)anchor_count);
    space->problem->data->kernels->exponentiate(kernel, count * anchor_count);
}
