/* Computing a graph from a sample of the rows, stage by stage. Every member of a group computes the same one. */
#include "graph/graph.h"

#include <stdlib.h>
#include <string.h>

#include "graph/gaps.h"
#include "graph/points.h"
#include "graph/stages.h"
#include "graph/ties.h"

enum { SAMPLED_ROWS = 32768, ROWS_FOR_SCALING = 2048, ROWS_PER_LANDMARK = 6, FEWEST_LANDMARKS = 1024 };

static kin_status sample_rows(const kin_data *data, const size_t *absent, size_t absent_count, kin_hits *sample,
                              kin_error *error) {
    KIN_OWNED kin_plane *present = kin_allocate(data->tiles, sizeof *present);
    if (!present)
        return KIN_FAIL_MEMORY(error);
    memset(present, 0xFF, data->tiles * sizeof *present);
    for (size_t i = 0; i < absent_count; i++)
        if (kin_data_owns(data, absent[i]))
            kin_mask_clear(present, absent[i] - data->origin);
    return kin_mask_sample(data, present, data->table.rows - absent_count, SAMPLED_ROWS, 0, sample, error);
}

static kin_status fetch_sampled(const kin_data *data, const kin_hits *sample, size_t first, size_t count,
                                float **vectors, kin_error *error) {
    return kin_hits_fetch(data, &(kin_hits){.items = sample->items + first, .count = count}, vectors, error);
}

static kin_graph *allocate_graph(const kin_graph_shape *shape, size_t tie_count) {
    const size_t block_size = kin_graph_block_size(shape);
    kin_graph *graph = kin_allocate(sizeof *graph + block_size + tie_count * sizeof(kin_ties), 1);
    if (graph) {
        memcpy(graph + 1, shape, sizeof *shape);
        kin_graph_attach(graph, graph + 1);
        graph->ties = (const kin_ties *)((const char *)graph->block + block_size);
    }
    return graph;
}

/* The scaling, the basis and the references come from the sample's first rows. */
static kin_status fit_space(const kin_data *data, const kin_hits *sample, const kin_options *options, kin_graph *graph,
                            kin_error *error) {
    const size_t count = kin_min(sample->count, ROWS_FOR_SCALING);
    const size_t point_size = kin_point_stride(data->table.dimensions) * sizeof(float);
    KIN_OWNED float *vectors = NULL;
    KIN_OWNED float *points = kin_allocate(count, point_size);
    if (!points)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(fetch_sampled(data, sample, 0, count, &vectors, error));
    KIN_TRY(kin_scaling_fit(data, vectors, count, options, &graph->scaling, error));
    KIN_TRY(kin_references_fit(data, vectors, graph, error));
    kin_points_place(data, graph, vectors, count, points);
    return kin_basis_fit(points, count, graph, error);
}

static kin_status project_sample(const kin_data *data, const kin_hits *sample, const kin_graph *graph,
                                 float *coordinates, kin_error *error) {
    enum { BLOCK_ROWS = 256 };
    KIN_OWNED float *points =
        kin_allocate(kin_min(sample->count, BLOCK_ROWS), kin_point_stride(data->table.dimensions) * sizeof *points);
    if (!points)
        return KIN_FAIL_MEMORY(error);
    for (size_t first = 0; first < sample->count; first += BLOCK_ROWS) {
        const size_t count = kin_min(BLOCK_ROWS, sample->count - first);
        KIN_OWNED float *vectors = NULL;
        KIN_TRY(fetch_sampled(data, sample, first, count, &vectors, error));
        kin_points_place(data, graph, vectors, count, points);
        kin_points_project(graph, points, count, coordinates + first * (graph->shape.components + 1));
    }
    return KIN_OK;
}

/* The landmarks' number is known only once they are chosen. The arrays behind them then move up. */
static void shrink_to_landmarks(kin_graph *graph) {
    const kin_ties *ties = graph->ties;
    memcpy(graph + 1, &graph->shape, sizeof graph->shape);
    kin_graph_attach(graph, graph + 1);
    graph->ties = ties;
}

kin_status kin_graph_fit(const kin_data *data, const size_t *absent, size_t absent_count, const kin_options *options,
                         size_t tie_count, kin_graph **graph, kin_error *error) {
    const size_t rows = data->table.rows - absent_count, dimensions = data->table.dimensions;
    const kin_graph_shape shape = {
        .dimensions = dimensions,
        .components = kin_min(dimensions, KIN_MOST_COMPONENTS),
        .landmarks = kin_min(kin_min(rows, KIN_MOST_LANDMARKS), kin_max(rows / ROWS_PER_LANDMARK, FEWEST_LANDMARKS)),
        .references = kin_min(rows, KIN_MOST_REFERENCES),
    };
    KIN_CLEANUP(kin_hits_free) kin_hits sample = {0};
    KIN_TRY(sample_rows(data, absent, absent_count, &sample, error));
    KIN_OWNED kin_graph *made = allocate_graph(&shape, tie_count);
    KIN_OWNED float *coordinates = kin_allocate(sample.count, (shape.components + 1) * sizeof *coordinates);
    KIN_OWNED kin_ties *ties = kin_allocate(sample.count, sizeof *ties);
    if (!made || !coordinates || !ties)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(fit_space(data, &sample, options, made, error));
    KIN_TRY(project_sample(data, &sample, made, coordinates, error));
    KIN_TRY(kin_landmarks_fit(coordinates, sample.count, options, made, error));
    shrink_to_landmarks(made);
    KIN_TRY(kin_ties_find(made, coordinates, sample.count, options, ties, error));
    KIN_TRY(kin_links_fit(ties, sample.count, rows, made, error));
    *graph = kin_take(&made);
    return KIN_OK;
}

/* Tying a row takes about as long as reading TYING_OVERHEAD more of its columns would. The limit is about a second. */
static bool ties_all_rows(const kin_problem *problem) {
    enum { TYING_OVERHEAD = 330, MOST_WORK = 100000000, ALWAYS_TIED_ROWS = 65536 };
    const size_t rows = problem->data->table.rows;
    return problem->options->exact || problem->options->rank_all || rows <= ALWAYS_TIED_ROWS ||
           rows * (problem->dimensions + TYING_OVERHEAD) <= MOST_WORK;
}

static kin_status compute(const kin_problem *problem, size_t absent_count, kin_graph **graph, kin_error *error) {
    const kin_table *table = &problem->data->table;
    const bool tied = ties_all_rows(problem);
    const kin_row_range rows = {.first = table->first_row, .count = tied ? table->row_count : 0};
    KIN_OWNED kin_graph *made = NULL;
    KIN_TRY(kin_graph_fit(problem->data, problem->absent, absent_count, problem->options, rows.count, &made, error));
    if (tied)
        KIN_TRY(kin_ties_of_rows(made, problem->data, rows, problem->options, (kin_ties *)made->ties, error));
    else
        made->ties = NULL;
    *graph = kin_take(&made);
    return KIN_OK;
}

kin_status kin_graph_for(const kin_problem *problem, const kin_graph **graph, kin_graph **own, kin_error *error) {
    if (problem->absent_count > problem->held_out_count && problem->absent_count < problem->data->table.rows) {
        KIN_TRY(compute(problem, problem->absent_count, own, error));
        *graph = *own;
        return KIN_OK;
    }
    kin_cache *cache = problem->data->cache;
    kin_lock_take(&cache->filling);
    /* Ties that an earlier search happened to compute are not used, or they would change this one's answer. */
    const kin_graph *tied = cache->items[KIN_CACHED_GRAPH];
    const kin_cache_slot slot =
        (tied && tied->path) || ties_all_rows(problem) ? KIN_CACHED_GRAPH : KIN_CACHED_UNTIED_GRAPH;
    kin_graph *shared = cache->items[slot];
    const kin_status status = shared ? KIN_OK : compute(problem, 0, &shared, error);
    *graph = cache->items[slot] = shared;
    kin_lock_release(&cache->filling);
    return status;
}
