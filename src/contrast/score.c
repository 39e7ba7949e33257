/* A model's scores, a block of rows at a time, so that memory does not grow with rows times anchors. */
#include <gsl/gsl_cblas.h>

#include "contrast/model.h"

/* BLAS repacks the anchors for every block, so wide rows get long blocks. Narrow ones keep theirs in the cache. */
enum { SHORT_BLOCK = 96, LONG_BLOCK = 512, WIDE = 128 };

static float score_block(const kin_model *model, kin_hit *hits, size_t count, float *scratch) {
    const kin_space *space = model->space;
    const kin_data *data = space->problem->data;
    const size_t size = model->anchor_count;
    float *kernel = scratch, *points = scratch + count * size, closest = 0;
    const bool scattered = hits[count - 1].row - hits[0].row > 8 * count;
    for (size_t i = 0; i < count; i++) {
        float *point = points + i * space->stride;
        if (scattered)
            kin_data_copy(data, hits[i].row, point);
        kin_space_place(space, scattered ? point : kin_data_local(data, hits[i].row), point);
    }
    kin_space_kernel(space, points, count, model->anchors, size, kernel);
    for (size_t i = 0; i < count; i++, kernel += size) {
        hits[i].score = cblas_sdot((int)size, kernel, 1, model->weights, 1);
        for (size_t example = 0; example < model->example_count; example++)
            closest = kernel[example] > closest ? kernel[example] : closest;
    }
    return closest;
}

kin_status kin_model_score_rows(const kin_model *model, kin_hit *hits, size_t count, double *closest,
                                kin_error *error) {
    const kin_space *space = model->space;
    const size_t block = kin_min(space->stride < WIDE ? SHORT_BLOCK : LONG_BLOCK, kin_max(count, 1));
    bool failed = false;
    float highest = 0;
#pragma omp parallel num_threads(kin_thread_count(space->problem->options, kin_divide_up(count, block)))               \
    reduction(|                                                                                                        \
              : failed) reduction(max                                                                                  \
                                  : highest)
    {
        KIN_OWNED float *scratch = kin_allocate(block, (model->anchor_count + space->stride) * sizeof *scratch);
        failed = !scratch;
#pragma omp for schedule(dynamic)
        for (size_t first = 0; first < count; first += block) {
            const float own = scratch ? score_block(model, hits + first, kin_min(block, count - first), scratch) : 0;
            highest = own > highest ? own : highest;
        }
    }
    *closest = highest > *closest ? highest : *closest;
    return failed ? KIN_FAIL_MEMORY(error) : KIN_OK;
}

kin_status kin_model_score_vectors(const kin_model *model, const float *vectors, size_t count, size_t models,
                                   float *scores, kin_error *error) {
    const kin_space *space = model->space;
    const size_t size = model->anchor_count;
    KIN_OWNED float *points = kin_allocate(count, space->stride * sizeof *points);
    KIN_OWNED float *kernel = kin_allocate(count, size * sizeof *kernel);
    if (!points || !kernel)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < count; i++)
        kin_space_place(space, vectors + i * space->problem->dimensions, points + i * space->stride);
    kin_space_kernel(space, points, count, model->anchors, size, kernel);
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, (int)count, (int)models, (int)size, 1, kernel, (int)size,
                model->weights, (int)size, 0, scores, (int)models);
    return KIN_OK;
}
