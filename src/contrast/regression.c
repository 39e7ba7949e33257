/* The examples have the target 1 and the background rows 0. With the kernel matrix K and a loss for each anchor, the
 * weights solve (K + ridge / losses) w = targets. The examples' losses add up to 1, and so do the background's. */
#include "contrast/regression.h"

#include <gsl/gsl_cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/lapack.h"
#include "graph/points.h"

/* Every scored row meets every anchor, so wide data gets fewer background rows. More gain next to nothing. */
enum { FEWEST_BACKGROUND = 56, BACKGROUND_VALUES = 8192, FEW_NEGATIVES = 8 };
static const double ridge_for_one = 0.2, ridge_decay = 0.8;       /* more examples need less regularising */
static const double negatives_target = -1, negatives_loss = 0.15; /* the loss of all of them together, at most */

static double loss_of(const kin_examples *examples, size_t anchor, size_t anchor_count) {
    const size_t given = examples->count + examples->negative_count;
    if (anchor < examples->count)
        return 1 / (double)examples->count;
    if (anchor < given)
        return negatives_loss / (double)kin_max(kin_max(examples->count, examples->negative_count), FEW_NEGATIVES);
    return 1 / (double)(anchor_count - given);
}

static double target_of(const kin_examples *examples, size_t anchor) {
    return anchor < examples->count ? 1 : anchor < examples->count + examples->negative_count ? negatives_target : 0;
}

/* Fills solution[anchor][1 + examples] with the weights, and then the inverse matrix's column for each example. */
static kin_status solve(const kin_examples *examples, const float *gram, size_t size, double *solution,
                        kin_error *error) {
    const size_t columns = 1 + examples->count;
    KIN_OWNED double *system = kin_allocate(size, size * sizeof *system);
    KIN_OWNED int *pivots = kin_allocate(size, sizeof *pivots);
    if (!system || !pivots)
        return KIN_FAIL_MEMORY(error);
    const double ridge = ridge_for_one / pow((double)examples->count, ridge_decay);
    for (size_t row = 0; row < size; row++) {
        for (size_t column = 0; column < size; column++)
            system[column * size + row] = gram[row * kin_kernel_pitch(size) + column];
        system[row * size + row] = 1 + ridge / loss_of(examples, row, size);
        solution[row * columns] = target_of(examples, row);
        for (size_t i = 0; i < examples->count; i++)
            solution[row * columns + 1 + i] = row == i;
    }
    /* LAPACK stores a matrix column after column and counts from 1, so the factors are transposed for what follows. */
    const int order = (int)size, width = (int)columns;
    int status = 0;
    dgetrf_(&order, &order, system, &order, pivots, &status);
    for (size_t row = 0; row < size; row++)
        cblas_dswap(width, solution + row * columns, 1, solution + (size_t)(pivots[row] - 1) * columns, 1);
    cblas_dtrsm(CblasRowMajor, CblasLeft, CblasUpper, CblasTrans, CblasUnit, order, width, 1, system, order, solution,
                width);
    cblas_dtrsm(CblasRowMajor, CblasLeft, CblasLower, CblasTrans, CblasNonUnit, order, width, 1, system, order,
                solution, width);
    return KIN_OK;
}

/* An example is held out without a new fit, by moving its target until its weight is 0. Tiny weights become 0, since
 * their products with the kernel would be subnormal numbers, which are slow. */
static void keep_weights(const double *solution, const float *gram, size_t example_count, kin_regression *regression) {
    const size_t columns = 1 + example_count;
    for (size_t model = 0; model < columns; model++) {
        const double *own = solution + (model ? model - 1 : 0) * columns;
        const double move = model ? own[0] / own[model] : 0;
        float *weights = regression->weights + model * regression->pitch;
        for (size_t anchor = 0; anchor < regression->anchor_count; anchor++) {
            const double weight = solution[anchor * columns] - move * solution[anchor * columns + model];
            weights[anchor] = fabs(weight) < 1e20 && fabs(weight) > 1e-11 ? (float)weight : 0;
        }
        if (model)
            regression->held_out[model - 1] =
                cblas_sdot((int)regression->anchor_count, gram + (model - 1) * regression->pitch, 1, weights, 1);
    }
}

kin_status kin_regression_fit(const kin_examples *examples, kin_regression *regression, kin_error *error) {
    const kin_problem *problem = examples->problem;
    const size_t point_size = kin_point_stride(problem->dimensions) * sizeof(float);
    const size_t affordable =
        kin_max(kin_max(BACKGROUND_VALUES / problem->dimensions, FEWEST_BACKGROUND), 4 * examples->count);
    const size_t size = examples->count + examples->negative_count + kin_min(examples->background_count, affordable);
    *regression = (kin_regression){
        .anchor_count = size,
        .pitch = kin_kernel_pitch(size),
        .anchors = kin_allocate(size, point_size),
        .weights = kin_allocate_zeros(1 + examples->count, kin_kernel_pitch(size) * sizeof(float)),
    };
    KIN_OWNED float *gram = kin_points_gram(problem->data, examples->points, size);
    KIN_OWNED double *solution = kin_allocate_zeros(size, (1 + examples->count) * sizeof *solution);
    if (!regression->anchors || !regression->weights || !gram || !solution)
        return KIN_FAIL_MEMORY(error);
    memcpy(regression->anchors, examples->points, size * point_size);
    kin_points_anchor(regression->anchors, size, problem->dimensions);
    KIN_TRY(solve(examples, gram, size, solution, error));
    keep_weights(solution, gram, examples->count, regression);
    return KIN_OK;
}

void kin_regression_free(kin_regression *regression) {
    free(regression->anchors);
    free(regression->weights);
}

void kin_regression_score(const kin_regression *regression, const float *kernel, size_t count, size_t models,
                          float *scores) {
    const int anchors = (int)regression->anchor_count, pitch = (int)regression->pitch;
    if (models == 1)
        cblas_sgemv(CblasRowMajor, CblasNoTrans, (int)count, anchors, 1, kernel, pitch, regression->weights, 1, 0,
                    scores, 1);
    else
        cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, (int)count, (int)models, anchors, 1, kernel, pitch,
                    regression->weights, pitch, 0, scores, (int)models);
}

/* A landmark lies within the basis, so its product with an anchor needs only the anchor's coordinates there. */
kin_status kin_regression_score_landmarks(const kin_examples *examples, const kin_regression *regression, float *scores,
                                          kin_error *error) {
    enum { BLOCK = 256 };
    const kin_graph *graph = examples->graph;
    const size_t width = graph->shape.components + 1, size = regression->anchor_count, pitch = regression->pitch;
    KIN_OWNED float *coordinates = kin_allocate(size, width * sizeof *coordinates);
    KIN_OWNED float *kernel = kin_allocate(BLOCK + 1, pitch * sizeof *kernel);
    if (!coordinates || !kernel)
        return KIN_FAIL_MEMORY(error);
    kin_points_project(graph, examples->points, size, coordinates);
    float *endings = kernel + BLOCK * pitch; /* minus half of each anchor's squared length */
    for (size_t i = 0; i < pitch; i++)
        endings[i] =
            i < size ? examples->points[i * kin_point_stride(graph->shape.dimensions) + graph->shape.dimensions] : 0;
    for (size_t first = 0; first < graph->shape.landmarks; first += BLOCK) {
        const size_t count = kin_min(BLOCK, graph->shape.landmarks - first);
        for (size_t i = 0; i < count; i++)
            memcpy(kernel + i * pitch, endings, pitch * sizeof *kernel);
        cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, (int)count, (int)size, (int)width, 1,
                    graph->landmarks + first * width, (int)width, coordinates, (int)width, 1, kernel, (int)pitch);
        examples->problem->data->kernels->exponentiate(kernel, count * pitch);
        kin_regression_score(regression, kernel, count, 1, scores + first);
    }
    return KIN_OK;
}
