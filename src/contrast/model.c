/* Rows are scored a block at a time, so that memory does not grow with rows times anchors. */
#include "contrast/model.h"

#include <stdlib.h>
#include <string.h>

#include "graph/points.h"

enum { BLOCK_ROWS = 96, PREFETCHED_ROWS = 2 };

kin_status kin_model_fit(const kin_problem *problem, kin_model *model, kin_error *error) {
    *model = (kin_model){.copies_rows = kin_data_prefers_copies(problem->data)};
    KIN_TRY(kin_examples_prepare(problem, &model->examples, error));
    KIN_TRY(kin_regression_fit(&model->examples, &model->regression, error));
    return kin_page_rank_compute(&model->examples, &model->walk, error);
}

void kin_model_free(kin_model *model) {
    kin_examples_free(&model->examples);
    kin_regression_free(&model->regression);
    kin_page_rank_free(&model->walk);
}

/* One thread's memory for a block. */
typedef struct {
    float *points, *kernel, *scores;
} workspace;

static void free_workspace(workspace *space) {
    free(space->points);
    free(space->kernel);
    free(space->scores);
}

static bool open_workspace(const kin_model *model, size_t rows, workspace *space) {
    *space = (workspace){kin_allocate(rows, kin_point_stride(model->examples.problem->dimensions) * sizeof(float)),
                         kin_allocate_zeros(rows, model->regression.pitch * sizeof(float)),
                         kin_allocate_zeros(rows, model->walk.models * sizeof(float))};
    return space->points && space->kernel && space->scores;
}

/* The rows that the walk does not reach follow all others, in the order of the regression. */
static float walk_or_regression(float walk, float regression) {
    return walk > KIN_UNREACHED ? walk : regression - 16;
}

static void count_outscored(const kin_model *model, const kin_scored_row *row, const float *regressions,
                            kin_held_out_counts *held_out) {
    const uint64_t weight = (uint64_t)(row->weight * KIN_COUNT_UNIT);
    for (size_t i = 0; i < model->examples.count; i++) {
        const float own = model->regression.held_out[i], walk = kin_page_rank_score(&model->walk, &row->ties, 1 + i);
        held_out->counts[KIN_BY_REGRESSION][i] += weight * (regressions[1 + i] > own);
        held_out->counts[KIN_BY_WALK][i] +=
            weight * (walk_or_regression(walk, regressions[1 + i]) > walk_or_regression(model->walk.held_out[i], own));
    }
}

static void score_points(const kin_model *model, const float *points, const workspace *space, kin_scored_row *rows,
                         size_t count, kin_held_out_counts *held_out) {
    const kin_regression *regression = &model->regression;
    const size_t models = held_out ? model->walk.models : 1;
    kin_points_kernel(model->examples.problem->data, points, count, regression->anchors, regression->anchor_count,
                      space->kernel);
    kin_regression_score(regression, space->kernel, count, models, space->scores);
    for (size_t i = 0; i < count; i++) {
        const float *kernel = space->kernel + i * regression->pitch, *scores = space->scores + i * models;
        float nearness = 0;
        for (size_t example = 0; example < model->examples.count; example++)
            nearness = kernel[example] > nearness ? kernel[example] : nearness;
        rows[i].nearness = nearness;
        rows[i].scores[KIN_BY_REGRESSION] = scores[0];
        rows[i].scores[KIN_BY_WALK] =
            walk_or_regression(kin_page_rank_score(&model->walk, &rows[i].ties, 0), scores[0]);
        if (held_out)
            count_outscored(model, &rows[i], scores, held_out);
    }
}

/* The processor foresees the rest of a long row by itself. */
static void prefetch_row(const kin_data *data, size_t row) {
    enum { LINE_FLOATS = 16, MOST_FLOATS = 512 };
    for (size_t i = 0; i < kin_min(data->table.dimensions, MOST_FLOATS); i += LINE_FLOATS)
        __builtin_prefetch(kin_data_local(data, row) + i);
}

bool kin_model_copies(const kin_model *model, size_t count) {
    return model->copies_rows && count < model->examples.problem->data->table.row_count / 2;
}

void kin_model_place_rows(const kin_model *model, const kin_scored_row *rows, size_t count, bool by_copy,
                          float *points) {
    const kin_data *data = model->examples.problem->data;
    for (size_t i = 0; i < count; i++) {
        float *point = points + i * kin_point_stride(data->table.dimensions);
        if (by_copy)
            kin_data_copy(data, rows[i].row, point);
        else if (i + PREFETCHED_ROWS < count)
            prefetch_row(data, rows[i + PREFETCHED_ROWS].row);
        kin_points_place(data, model->examples.graph, by_copy ? point : kin_data_local(data, rows[i].row), 1, point);
    }
}

static void add_counts(const kin_held_out_counts *part, size_t example_count, kin_held_out_counts *total) {
    for (size_t kind = 0; kind < KIN_SCORE_KINDS; kind++)
        for (size_t i = 0; i < example_count; i++)
#pragma omp atomic
            total->counts[kind][i] += part->counts[kind][i];
}

kin_status kin_model_score_rows(const kin_model *model, kin_scored_row *rows, size_t count,
                                kin_held_out_counts *held_out, kin_error *error) {
    const kin_problem *problem = model->examples.problem;
    const bool by_copy = kin_model_copies(model, count);
    bool failed = false;
#pragma omp parallel num_threads(kin_thread_count(problem->options, count / BLOCK_ROWS / 4)) reduction(| : failed)
    {
        KIN_CLEANUP(free_workspace) workspace space;
        kin_held_out_counts own = {0};
        failed = !open_workspace(model, kin_min(BLOCK_ROWS, count), &space);
#pragma omp for schedule(dynamic)
        for (size_t first = 0; first < count; first += BLOCK_ROWS) {
            if (failed || kin_is_stopped(problem->options->stop_flag))
                continue;
            const size_t taken = kin_min(BLOCK_ROWS, count - first);
            kin_model_place_rows(model, rows + first, taken, by_copy, space.points);
            score_points(model, space.points, &space, rows + first, taken, held_out ? &own : NULL);
        }
        if (held_out)
            add_counts(&own, model->examples.count, held_out);
    }
    return failed ? KIN_FAIL_MEMORY(error) : kin_fail_if_stopped(problem->options->stop_flag, error);
}

kin_status kin_model_score_points(const kin_model *model, const float *points, const kin_ties *ties, size_t count,
                                  kin_scored_row *scored, kin_error *error) {
    KIN_CLEANUP(free_workspace) workspace space;
    if (!open_workspace(model, count, &space))
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < count; i++)
        scored[i] = (kin_scored_row){.ties = ties[i]};
    score_points(model, points, &space, scored, count, NULL);
    return KIN_OK;
}
