#include "contrast/pool.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "graph/ties.h"

/* A cell that begins after n rows is sampled at the rate FIRST_DEPTH / n, so every doubling of the depth adds the same
 * number of rows. No rate is so low that all the data would give fewer than FEWEST_SAMPLED. */
enum { FIRST_DEPTH = 512, FEWEST_SAMPLED = 1024 };
static const double every_row = 0x1p32; /* the limit of a cell that is not thinned */

static uint64_t limit_of(const kin_pool *pool, size_t cell) {
    const double start = pool->cells.starts[cell], rows = (double)pool->model->examples.problem->background_count;
    const double rate = start < pool->depth ? 1 : fmin(fmax(FIRST_DEPTH / start, FEWEST_SAMPLED / rows), 1);
    return (uint64_t)(rate * every_row);
}

static kin_status add_row(kin_pool *pool, size_t row, size_t cell, kin_error *error) {
    const kin_problem *problem = pool->model->examples.problem;
    const kin_graph *graph = pool->model->examples.graph;
    const size_t offset = row - problem->data->origin;
    if (!kin_mask_has(problem->background, offset))
        return KIN_OK;
    const kin_ties ties = graph->ties ? graph->ties[row - problem->data->table.first_row] : (kin_ties){{0}};
    for (size_t i = 0; i < KIN_TIES; i++)
        if (ties.landmarks[i] >= graph->shape.landmarks)
            return kin_graph_refuse_ties(graph, error);
    if (pool->own_count == pool->own_capacity &&
        !kin_reserve(&pool->own, &pool->own_capacity, 2 * pool->own_count + 1, sizeof *pool->own))
        return KIN_FAIL_MEMORY(error);
    pool->own[pool->own_count++] = (kin_scored_row){
        .row = row,
        .ties = ties,
        .cell = (uint16_t)cell,
        .candidate = kin_mask_has(problem->candidates, offset),
        .askable = kin_mask_has(problem->askable, offset),
    };
    return KIN_OK;
}

/* A row is in the pool if its ticket is below its cell's limit. Tickets are multiples of the golden ratio, which spread
 * evenly, and depend on the row's number alone. This adds the rows between the old limits and the new. */
static kin_status add_rows(kin_pool *pool, const uint64_t *new_limits, kin_error *error) {
    const kin_table *table = &pool->model->examples.problem->data->table;
    const size_t first = table->first_row, count = table->row_count;
    const uint64_t *old_limits = pool->limits;
    const kin_cell_order cells = pool->cells;
    for (size_t i = 0; i < count; i++) {
        const size_t cell = cells.of_row[i * cells.stride];
        if (cell >= cells.count)
            return kin_graph_refuse_ties(pool->model->examples.graph, error);
        const uint64_t ticket = (uint32_t)((first + i) * 0x9E3779B9U);
        if (ticket - old_limits[cell] < new_limits[cell] - old_limits[cell])
            KIN_TRY(add_row(pool, first + i, cell, error));
    }
    return KIN_OK;
}

/* For a graph that has no ties of its own. */
static kin_status tie_rows(const kin_examples *examples, kin_scored_row *rows, size_t count, kin_error *error) {
    KIN_OWNED size_t *numbers = kin_allocate(count, sizeof *numbers);
    KIN_OWNED kin_ties *ties = kin_allocate(count, sizeof *ties);
    if (!numbers || !ties)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < count; i++)
        numbers[i] = rows[i].row;
    KIN_TRY(kin_ties_of_rows(examples->graph, examples->problem->data,
                             (kin_row_range){.listed = numbers, .count = count}, examples->problem->options, ties,
                             error));
    for (size_t i = 0; i < count; i++)
        rows[i].ties = ties[i];
    return KIN_OK;
}

static kin_status share_rows(kin_pool *pool, kin_error *error) {
    const kin_group *group = pool->model->examples.problem->data->group;
    pool->count = pool->own_count;
    if (!group) {
        pool->rows = pool->own;
        return KIN_OK;
    }
    free(pool->rows);
    pool->rows = kin_allocate(pool->count, sizeof *pool->rows);
    if (!pool->rows)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < pool->count; i++)
        pool->rows[i] = pool->own[i];
    return kin_group_gather(group, &pool->rows, &pool->count, sizeof *pool->rows, error);
}

static kin_status fill_to(kin_pool *pool, double depth, kin_held_out_counts *held_out, kin_error *error) {
    const size_t cell_count = pool->cells.count, scored = pool->own_count;
    KIN_OWNED uint64_t *limits = kin_allocate_zeros(cell_count, sizeof *limits);
    if (!limits)
        return KIN_FAIL_MEMORY(error);
    pool->depth = depth;
    for (size_t cell = 0; cell < cell_count; cell++)
        limits[cell] = limit_of(pool, cell);
    KIN_TRY(add_rows(pool, limits, error));
    memcpy(pool->limits, limits, cell_count * sizeof *limits);
    for (size_t i = 0; i < pool->own_count; i++)
        pool->own[i].weight = (float)(every_row / (double)limits[pool->own[i].cell]);
    if (!pool->model->examples.graph->ties)
        KIN_TRY(tie_rows(&pool->model->examples, pool->own + scored, pool->own_count - scored, error));
    KIN_TRY(kin_model_score_rows(pool->model, pool->own + scored, pool->own_count - scored, held_out, error));
    return share_rows(pool, error);
}

kin_status kin_pool_open(const kin_model *model, kin_cell_kind cells, kin_pool *pool, kin_error *error) {
    const kin_problem *problem = model->examples.problem;
    const bool whole = cells == KIN_UNORDERED;
    *pool = (kin_pool){.model = model};
    KIN_TRY(kin_cell_order_open(model, cells, &pool->cells, error));
    pool->limits = kin_allocate_zeros(pool->cells.count, sizeof *pool->limits);
    const size_t expected = whole ? problem->data->table.row_count : 16 * FIRST_DEPTH;
    if (!pool->limits || !kin_reserve(&pool->own, &pool->own_capacity, expected + 1, sizeof *pool->own))
        return KIN_FAIL_MEMORY(error);
    kin_held_out_counts held_out = {0};
    KIN_TRY(fill_to(pool, whole ? INFINITY : FIRST_DEPTH, &held_out, error));
    for (size_t kind = 0; kind < KIN_SCORE_KINDS; kind++) {
        uint64_t *counts = held_out.counts[kind];
        KIN_TRY(kin_group_reduce(problem->data->group, counts, model->examples.count, KIN_SUM_UINT64, error));
        for (size_t i = 0; i < model->examples.count; i++)
            pool->held_out[kind][i] = (double)counts[i] / KIN_COUNT_UNIT;
    }
    return KIN_OK;
}

kin_status kin_pool_deepen(kin_pool *pool, double depth, kin_error *error) {
    return fill_to(pool, depth, NULL, error);
}

bool kin_pool_promote(kin_pool *pool, size_t cell) {
    const bool was_sampled = limit_of(pool, cell) < (uint64_t)every_row;
    pool->cells.starts[cell] = 0;
    return was_sampled;
}

void kin_pool_free(kin_pool *pool) {
    if (pool->model && pool->model->examples.problem->data->group)
        free(pool->rows);
    free(pool->own);
    kin_cell_order_free(&pool->cells);
    free(pool->limits);
}
