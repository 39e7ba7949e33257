#include "contrast/space.h"

#include <float.h>
#include <gsl/gsl_cblas.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* No deviation counts as less than the median one, or a column that hardly varies would be blown up into noise. */
kin_status kin_space_create(const kin_problem *problem, kin_space *space, kin_error *error) {
    const size_t dimensions = problem->dimensions;
    const kin_moments *moments = problem->moments;
    *space = (kin_space){problem, dimensions + 2, kin_allocate(dimensions, sizeof(float)),
                         kin_allocate(dimensions, sizeof(float))};
    KIN_OWNED double *deviations = kin_allocate(dimensions, sizeof *deviations);
    if (!space->centre || !space->scale || !deviations)
        return KIN_FAIL_MEMORY(error);
    size_t varying = 0;
    for (size_t i = 0; i < dimensions; i++)
        if (moments[i].std > 0)
            deviations[varying++] = moments[i].std;
    const double least = varying ? gsl_stats_median(deviations, 1, varying) : 1;
    double variance = 0;
    for (size_t i = 0; i < varying; i++)
        variance += pow(fmin(deviations[i] / least, 1), 2);
    for (size_t i = 0; i < dimensions; i++) {
        const double scale = moments[i].std > 0 ? 1 / (fmax(moments[i].std, least) * sqrt(variance * M_LN2)) : 0;
        space->centre[i] = (float)moments[i].mean;
        space->scale[i] = (float)fmin(scale, FLT_MAX);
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

void kin_space_multiply(const kin_space *space, const float *points, size_t count, const float *anchors,
                        size_t anchor_count, float *exponents) {
    const int stride = (int)space->stride;
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, (int)count, (int)anchor_count, stride, 1, points, stride,
                anchors, stride, 1, exponents, (int)kin_padded_anchors(anchor_count));
}

float *kin_space_kernel(const kin_space *space, const float *points, size_t count, const float *anchors,
                        size_t anchor_count) {
    float *kernel = kin_allocate_zeros(count, kin_padded_anchors(anchor_count) * sizeof *kernel);
    if (kernel) {
        kin_space_multiply(space, points, count, anchors, anchor_count, kernel);
        space->problem->data->kernels->exponentiate(kernel, count * kin_padded_anchors(anchor_count));
    }
    return kernel;
}
