#include "contrast/cell_order.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "contrast/order.h"
#include "contrast/rough_scores.h"

enum { BANDS = 4096 };

/* A cell's promise is the product of its landmark's ranks by the two scores. */
static kin_status order_by_landmarks(const kin_model *model, kin_cell_order *cells, kin_error *error) {
    const kin_graph *graph = model->examples.graph;
    const size_t landmarks = graph->shape.landmarks;
    KIN_CLEANUP(kin_order_free) kin_order order = {0};
    KIN_OWNED float *scores = kin_allocate_zeros(2 * landmarks, sizeof *scores);
    if (!scores)
        return KIN_FAIL_MEMORY(error);
    float *others = scores + landmarks;
    KIN_TRY(kin_regression_score_landmarks(&model->examples, &model->regression, scores, error));
    for (size_t i = 0; i < landmarks; i++)
        others[i] = fmaxf(model->walk.values[i * model->walk.models], KIN_UNREACHED);
    for (float *each = scores; each <= others; each += landmarks) {
        KIN_TRY(kin_order_make(each, graph->cell_rows, sizeof(float), landmarks, &order, error));
        kin_order_ranks(&order, each);
    }
    for (size_t i = 0; i < landmarks; i++)
        scores[i] = -(scores[i] + 1) * (others[i] + 1);
    KIN_TRY(kin_order_make(scores, graph->cell_rows, sizeof(float), landmarks, &order, error));
    for (size_t i = 0; i < landmarks; i++)
        cells->starts[order.hits.items[i].row] = (float)order.above[i];
    return KIN_OK;
}

/* The bands are equally wide, and band 0 has the highest scores. */
static kin_status order_by_bands(const kin_model *model, kin_cell_order *cells, kin_error *error) {
    const kin_data *data = model->examples.problem->data;
    const size_t rows = data->table.row_count;
    KIN_OWNED float *scores = kin_allocate_zeros(rows, sizeof *scores);
    cells->of_row = cells->bands = kin_allocate(rows, sizeof *cells->bands);
    if (!scores || !cells->bands)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(kin_score_roughly(model, scores, error));
    float lowest = INFINITY, highest = -INFINITY;
    data->kernels->extend_ranges(scores, rows, 1, &lowest, &highest);
    KIN_TRY(kin_group_reduce(data->group, &lowest, 1, KIN_MIN_FLOAT, error));
    KIN_TRY(kin_group_reduce(data->group, &highest, 1, KIN_MAX_FLOAT, error));
    uint64_t counts[BANDS] = {0}, before = 0;
    for (size_t row = 0; row < rows; row++) {
        const float band = (highest - scores[row]) / (highest - lowest) * BANDS;
        cells->bands[row] = band < BANDS ? (uint16_t)band : BANDS - 1;
        counts[cells->bands[row]]++;
    }
    KIN_TRY(kin_group_reduce(data->group, counts, BANDS, KIN_SUM_UINT64, error));
    for (size_t band = 0; band < BANDS; before += counts[band++])
        cells->starts[band] = (float)before;
    return KIN_OK;
}

kin_status kin_cell_order_open(const kin_model *model, kin_cell_kind kind, kin_cell_order *cells, kin_error *error) {
    const kin_graph *graph = model->examples.graph;
    *cells = kind != KIN_BY_BANDS
                 ? (kin_cell_order){graph->shape.landmarks, .of_row = (const uint16_t *)graph->ties, .stride = KIN_TIES}
                 : (kin_cell_order){BANDS, .stride = 1};
    cells->starts = kin_allocate_zeros(cells->count, sizeof *cells->starts);
    if (!cells->starts)
        return KIN_FAIL_MEMORY(error);
    if (kind == KIN_BY_BANDS)
        return order_by_bands(model, cells, error);
    return kind == KIN_BY_LANDMARKS ? order_by_landmarks(model, cells, error) : KIN_OK;
}

void kin_cell_order_free(kin_cell_order *cells) {
    free(cells->starts);
    free(cells->bands);
}
