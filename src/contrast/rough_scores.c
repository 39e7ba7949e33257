/* On wide data, a row's product with the sum of the examples costs no more than reading it. That is the score if it
 * ranks every held-out example near the top. Otherwise a kernel regression with few background rows is. */
#include "contrast/rough_scores.h"

#include <gsl/gsl_cblas.h>
#include <math.h>
#include <stdlib.h>

#include "contrast/regression.h"
#include "graph/points.h"

enum { ROUGH_BACKGROUND = 16, BLOCK_ROWS = 96, PROJECTED_AT_ONCE = 4096, FEWEST_TO_PROJECT = 5 };
static const double top_share = 1.0 / 256;

/* A search that copies its rows to stay small should not keep all of them mapped after a pass. Each block that ends a
 * stretch of the slice releases that stretch. */
static void release_behind(const kin_model *model, size_t first, size_t count) {
    enum { STRETCH_FLOATS = 8 << 20 };
    const kin_data *data = model->examples.problem->data;
    const size_t stretch = kin_divide_up(STRETCH_FLOATS, data->table.dimensions);
    const size_t begin = first / stretch * stretch, end = (first + count) / stretch * stretch;
    if (model->copies_rows && end > begin)
        kin_data_release(data, data->table.first_row + begin, end - begin);
}

static kin_status score_by_regression(const kin_model *model, float *scores, kin_error *error) {
    const kin_examples *examples = &model->examples;
    const kin_data *data = examples->problem->data;
    const size_t rows = data->table.row_count;
    kin_examples few = *examples;
    few.background_count = kin_min(few.background_count, ROUGH_BACKGROUND + few.count / 2);
    KIN_CLEANUP(kin_regression_free) kin_regression rough = {0};
    KIN_TRY(kin_regression_fit(&few, &rough, error));
    bool failed = false;
#pragma omp parallel num_threads(kin_thread_count(examples->problem->options, rows / BLOCK_ROWS)) reduction(| : failed)
    {
        KIN_OWNED float *points = kin_allocate(BLOCK_ROWS, kin_point_stride(data->table.dimensions) * sizeof *points);
        KIN_OWNED float *kernel = kin_allocate_zeros(BLOCK_ROWS, rough.pitch * sizeof *kernel);
        failed = !points || !kernel;
#pragma omp for schedule(static)
        for (size_t first = 0; first < rows; first += BLOCK_ROWS) {
            if (failed || kin_is_stopped(examples->problem->options->stop_flag))
                continue;
            const size_t count = kin_min(BLOCK_ROWS, rows - first);
            kin_points_place(data, examples->graph, kin_data_local(data, data->table.first_row + first), count, points);
            kin_points_kernel(data, points, count, rough.anchors, rough.anchor_count, kernel);
            kin_regression_score(&rough, kernel, count, 1, scores + first);
            release_behind(model, first, count);
        }
    }
    return failed ? KIN_FAIL_MEMORY(error) : kin_fail_if_stopped(examples->problem->options->stop_flag, error);
}

/* The lowest score of an example by the sum of the others, on the scale of scores by the sum of all. */
static float lowest_held_out(const kin_examples *examples, const float *sum) {
    const size_t dimensions = examples->problem->dimensions;
    const float count = (float)examples->count;
    float lowest = INFINITY;
    for (size_t i = 0; i < examples->count; i++) {
        const float *point = examples->points + i * kin_point_stride(dimensions);
        const float squared_length = -2 * point[dimensions];
        lowest = fminf(lowest, (cblas_sdot((int)dimensions, point, 1, sum, 1) - squared_length) * count / (count - 1));
    }
    return lowest;
}

/* Takes the scaling for linear, as it is for all but the outlying values. */
static kin_status score_by_projection(const kin_model *model, float *scores, bool *suffices, kin_error *error) {
    const kin_examples *examples = &model->examples;
    const kin_problem *problem = examples->problem;
    const kin_scaling *scaling = &examples->graph->scaling;
    const size_t dimensions = problem->dimensions, rows = problem->data->table.row_count;
    KIN_OWNED float *sum = kin_allocate_zeros(2 * dimensions, sizeof *sum);
    if (!sum)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < examples->count; i++)
        cblas_saxpy((int)dimensions, 1, examples->points + i * kin_point_stride(dimensions), 1, sum, 1);
    float *weights = sum + dimensions;
    double bar = lowest_held_out(examples, sum);
    for (size_t i = 0; i < dimensions; i++) {
        weights[i] = sum[i] * scaling->gain[i] * scaling->inverse_width[i];
        bar += (double)weights[i] * scaling->centre[i] + sum[i] * scaling->gain[i] * scaling->offset[i];
    }
#pragma omp parallel for num_threads(kin_thread_count(problem->options, rows / PROJECTED_AT_ONCE))
    for (size_t first = 0; first < rows; first += PROJECTED_AT_ONCE) {
        if (kin_is_stopped(problem->options->stop_flag))
            continue;
        const size_t count = kin_min(PROJECTED_AT_ONCE, rows - first);
        cblas_sgemv(CblasRowMajor, CblasNoTrans, (int)count, (int)dimensions, 1,
                    kin_data_local(problem->data, problem->data->table.first_row + first), (int)dimensions, weights, 1,
                    0, scores + first, 1);
        release_behind(model, first, count);
    }
    KIN_TRY(kin_fail_if_stopped(problem->options->stop_flag, error));
    /* Huge values can overflow, and one such row rules the projection out. */
    uint64_t above = 0;
    for (size_t row = 0; row < rows; row++)
        above += isfinite(scores[row]) ? scores[row] >= bar : problem->data->table.rows;
    KIN_TRY(kin_group_reduce(problem->data->group, &above, 1, KIN_SUM_UINT64, error));
    *suffices = above > 0 && (double)above <= top_share * (double)problem->data->table.rows;
    return KIN_OK;
}

kin_status kin_score_roughly(const kin_model *model, float *scores, kin_error *error) {
    const kin_examples *examples = &model->examples;
    const kin_table *table = &examples->problem->data->table;
    bool suffices = false;
    if (examples->graph->ties && table->dimensions > KIN_MOST_COMPONENTS && !table->has_missing &&
        examples->count >= FEWEST_TO_PROJECT && examples->negative_count == 0)
        KIN_TRY(score_by_projection(model, scores, &suffices, error));
    return suffices ? KIN_OK : score_by_regression(model, scores, error);
}
