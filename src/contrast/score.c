/* A model's scores, a block of rows at a time, so that memory does not grow with rows times anchors. */
#include <gsl/gsl_cblas.h>
#include <string.h>

#include "contrast/model.h"

/* BLAS repacks the anchors for every block, so wide rows get long blocks. Narrow ones keep theirs in the cache. */
enum { SHORT_BLOCK = 96, LONG_BLOCK = 512, WIDE = 128 };
static const float near_exponent = -20;

/* `exponents` is clear before and after. */
static void score_block(const kin_model *model, kin_hit *hits, size_t count, bool scattered, float *points,
                        float *exponents, bool *near) {
    const kin_space *space = model->space;
    const kin_data *data = space->problem->data;
    for (size_t i = 0; i < count; i++) {
        float *point = points + i * space->stride;
        if (scattered)
            kin_data_copy(data, hits[i].row, point);
        kin_space_place(space, scattered ? point : kin_data_local(data, hits[i].row), point);
    }
    kin_space_multiply(space, points, count, model->anchors, model->anchor_count, exponents);
    for (size_t i = 0; i < count; i++, exponents += model->pitch) {
        for (size_t example = 0; !*near && example < model->example_count; example++)
            *near = exponents[example] > near_exponent;
        hits[i].score = data->kernels->sum_powers(exponents, model->weights, model->pitch);
    }
}

kin_status kin_model_score_rows(const kin_model *model, kin_hit *hits, size_t count, bool *near, kin_error *error) {
    const kin_space *space = model->space;
    const size_t block = kin_min(space->stride < WIDE ? SHORT_BLOCK : LONG_BLOCK, kin_max(count, 1));
    const bool scattered = count < space->problem->data->table.row_count / 8;
    bool failed = false, any_near = false;
#pragma omp parallel num_threads(kin_thread_count(space->problem->options, kin_divide_up(count, block)))               \
    reduction(|                                                                                                        \
              : failed, any_near)
    {
        KIN_OWNED float *points = kin_allocate(block, space->stride * sizeof *points);
        KIN_OWNED float *exponents = kin_allocate(block, model->pitch * sizeof *exponents);
        failed = !points || !exponents;
        if (!failed)
            memset(exponents, 0, block * model->pitch * sizeof *exponents);
#pragma omp for schedule(dynamic)
        for (size_t first = 0; first < count; first += block)
            if (!failed)
                score_block(model, hits + first, kin_min(block, count - first), scattered, points, exponents,
                            &any_near);
    }
    *near |= any_near;
    return failed ? KIN_FAIL_MEMORY(error) : KIN_OK;
}

kin_status kin_model_score_vectors(const kin_model *model, const float *vectors, size_t count, size_t models,
                                   float *scores, kin_error *error) {
    const kin_space *space = model->space;
    KIN_OWNED float *points = kin_allocate(count, space->stride * sizeof *points);
    if (!points)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < count; i++)
        kin_space_place(space, vectors + i * space->problem->dimensions, points + i * space->stride);
    KIN_OWNED float *kernel = kin_space_kernel(space, points, count, model->anchors, model->anchor_count);
    if (!kernel)
        return KIN_FAIL_MEMORY(error);
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, (int)count, (int)models, (int)model->anchor_count, 1, kernel,
                (int)model->pitch, model->weights, (int)model->pitch, 0, scores, (int)models);
    return KIN_OK;
}
