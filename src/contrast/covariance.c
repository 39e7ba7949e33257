/* docs/methods.md says how the constants were chosen. */
#include "contrast/covariance.h"

#include <gsl/gsl_cblas.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "graph/diffusion.h"
#include "graph/points.h"

static const float variance_by_points = 281, variance_by_graph = 45.6F, graph_sharpness = 1.16F;
static const double sharpness_for_all = 0.165, sharpness_exponent = -0.36, least_spread = 1e-3;

enum { DIFFUSION_STRIDE = KIN_DIFFUSION_WIDTH + 2, SPREAD_SAMPLE = 32, FEWEST_NEAR = 10 };

size_t kin_features_width(size_t dimensions) {
    return kin_point_stride(dimensions) + DIFFUSION_STRIDE + 1;
}

static size_t diffusion_start(const kin_covariance *covariance) {
    return kin_point_stride(covariance->examples->problem->dimensions);
}

/* Relative to the mean squared distance between any two rows. */
static double mean_squared_distance(const kin_examples *examples, const float *point) {
    const size_t dimensions = examples->problem->dimensions;
    double exponents = 0;
    for (size_t i = 0; i < examples->count; i++) {
        const float *example = examples->points + i * kin_point_stride(dimensions);
        exponents += cblas_sdot((int)dimensions, point, 1, example, 1) + point[dimensions] + example[dimensions];
    }
    return -M_LN2 * exponents / (double)examples->count;
}

/* How far the search's matches typically lie from the examples. A tight set needs a sharper kernel. */
static kin_status measure_spread(const kin_ranking *ranking, const kin_cut *cut, double *spread, kin_error *error) {
    const kin_examples *examples = &ranking->pool->model->examples;
    const size_t near = kin_min(kin_max(cut->end, FEWEST_NEAR), ranking->pool->count);
    kin_hit rows[SPREAD_SAMPLE];
    const kin_hits sample = {.items = rows, .count = kin_min(near, SPREAD_SAMPLE)};
    for (size_t i = 0; i < sample.count; i++)
        rows[i] = (kin_hit){0, kin_ranking_row(ranking, i * near / sample.count)->row};
    KIN_OWNED float *points = NULL;
    KIN_TRY(kin_examples_fetch_points(examples, &sample, &points, error));
    double distances[SPREAD_SAMPLE];
    for (size_t i = 0; i < sample.count; i++)
        distances[i] = mean_squared_distance(examples, points + i * kin_point_stride(examples->problem->dimensions));
    *spread = fmax(gsl_stats_median(distances, 1, sample.count), least_spread);
    return KIN_OK;
}

kin_status kin_covariance_open(const kin_ranking *ranking, const kin_cut *cut, kin_covariance *covariance,
                               kin_error *error) {
    const kin_examples *examples = &ranking->pool->model->examples;
    *covariance = (kin_covariance){.examples = examples, .width = kin_features_width(examples->problem->dimensions)};
    double spread = 1;
    KIN_TRY(measure_spread(ranking, cut, &spread, error));
    covariance->sharpness = (float)(sharpness_for_all * pow(spread, sharpness_exponent));
    covariance->diffusion =
        kin_diffusion_for(examples->problem->data, examples->graph, !examples->own_graph, &covariance->own_diffusion);
    return covariance->diffusion ? KIN_OK : KIN_FAIL_MEMORY(error);
}

void kin_covariance_free(kin_covariance *covariance) {
    free(covariance->own_diffusion);
}

void kin_features_fill(const kin_covariance *covariance, const float *point, const kin_ties *ties, float prior_mean,
                       float *features) {
    float *diffusion = features + diffusion_start(covariance);
    memcpy(features, point, diffusion_start(covariance) * sizeof *features);
    kin_point_complete(diffusion, KIN_DIFFUSION_WIDTH, kin_diffusion_of_row(covariance->diffusion, ties, diffusion));
    features[covariance->width - 1] = prior_mean;
}

void kin_features_anchor(const kin_covariance *covariance, float *features, size_t count) {
    for (float *own = features; own < features + count * covariance->width; own += covariance->width) {
        kin_points_anchor(own, 1, covariance->examples->problem->dimensions);
        kin_points_anchor(own + diffusion_start(covariance), 1, KIN_DIFFUSION_WIDTH);
    }
}

float kin_features_prior_mean(const kin_covariance *covariance, const float *features) {
    return features[covariance->width - 1];
}

float kin_covariance_variance(void) {
    return variance_by_points + variance_by_graph;
}

void kin_covariance_between(const kin_covariance *covariance, const float *features, size_t count, const float *anchors,
                            size_t anchor_count, float *matrix) {
    const size_t pitch = kin_kernel_pitch(anchor_count), size = count * pitch;
    const int rows = (int)count, columns = (int)anchor_count, width = (int)covariance->width;
    const size_t diffusion = diffusion_start(covariance);
    float *by_graph = matrix + size;
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, rows, columns, (int)diffusion, covariance->sharpness, features,
                width, anchors, width, 0, matrix, (int)pitch);
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, rows, columns, DIFFUSION_STRIDE,
                graph_sharpness / (float)M_LN2, features + diffusion, width, anchors + diffusion, width, 0, by_graph,
                (int)pitch);
    covariance->examples->problem->data->kernels->exponentiate(matrix, 2 * size);
#pragma omp simd
    for (size_t i = 0; i < size; i++)
        matrix[i] = variance_by_points * matrix[i] + variance_by_graph * by_graph[i];
}

float *kin_covariance_among(const kin_covariance *covariance, const float *features, size_t count) {
    const size_t row_size = covariance->width * sizeof *features;
    KIN_OWNED float *anchors = kin_allocate(count, row_size);
    float *matrix = anchors ? kin_allocate_zeros(2 * count, kin_kernel_pitch(count) * sizeof *matrix) : NULL;
    if (matrix) {
        memcpy(anchors, features, count * row_size);
        kin_features_anchor(covariance, anchors, count);
        kin_covariance_between(covariance, features, count, anchors, count, matrix);
    }
    return matrix;
}
