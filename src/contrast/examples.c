#include "contrast/examples.h"

#include <stdlib.h>
#include <string.h>

#include "graph/points.h"
#include "graph/ties.h"

static size_t find_among(const float *points, size_t count, const float *point, size_t dimensions) {
    size_t place = 0;
    while (place < count && !kin_vectors_equal(points + place * kin_point_stride(dimensions), point, dimensions))
        place++;
    return place;
}

size_t kin_examples_find(const kin_examples *examples, size_t count, const float *point) {
    return find_among(examples->points, count, point, examples->problem->dimensions);
}

/* Returns how many points it wrote. Copies go, or they would vouch for each other when one is held out. */
static size_t place_distinct(const kin_examples *examples, const kin_vectors *vectors, float *points) {
    const size_t dimensions = examples->problem->dimensions, most = kin_min(vectors->count, KIN_MOST_FITTED);
    size_t count = 0;
    for (size_t i = 0; i < most; i++) {
        float *point = points + count * kin_point_stride(dimensions);
        kin_points_place(examples->problem->data, examples->graph,
                         vectors->values + i * vectors->count / most * dimensions, 1, point);
        count += find_among(points, count, point, dimensions) == count;
    }
    return count;
}

kin_status kin_examples_prepare(const kin_problem *problem, kin_examples *examples, kin_error *error) {
    *examples = (kin_examples){.problem = problem};
    KIN_TRY(kin_graph_for(problem, &examples->graph, &examples->own_graph, error));
    const kin_graph *graph = examples->graph;
    const size_t stride = kin_point_stride(problem->dimensions);
    const size_t room = kin_min(problem->examples.count, KIN_MOST_FITTED) +
                        kin_min(problem->negatives.count, KIN_MOST_FITTED) + graph->shape.references;
    float *points = examples->points = kin_allocate(room, stride * sizeof *points);
    if (!points)
        return KIN_FAIL_MEMORY(error);
    examples->count = place_distinct(examples, &problem->examples, points);
    examples->negative_count = place_distinct(examples, &problem->negatives, points + examples->count * stride);
    const size_t given = examples->count + examples->negative_count;
    for (size_t i = 0; i < graph->shape.references; i++) {
        const float *reference = graph->references + i * stride;
        if (kin_examples_find(examples, given, reference) == given)
            memcpy(points + (given + examples->background_count++) * stride, reference, stride * sizeof *points);
    }
    return KIN_OK;
}

void kin_examples_free(kin_examples *examples) {
    free(examples->points);
    free(examples->own_graph);
}

kin_status kin_examples_fetch_points(const kin_examples *examples, const kin_hits *rows, float **points,
                                     kin_error *error) {
    const kin_problem *problem = examples->problem;
    KIN_OWNED float *vectors = NULL;
    KIN_TRY(kin_hits_fetch(problem->data, rows, &vectors, error));
    *points = kin_allocate(rows->count, kin_point_stride(problem->dimensions) * sizeof **points);
    if (!*points)
        return KIN_FAIL_MEMORY(error);
    kin_points_place(problem->data, examples->graph, vectors, rows->count, *points);
    return KIN_OK;
}

kin_status kin_examples_tie(const kin_examples *examples, const float *points, size_t count, kin_ties *ties,
                            kin_error *error) {
    KIN_OWNED float *coordinates = kin_allocate(count, (examples->graph->shape.components + 1) * sizeof *coordinates);
    if (!coordinates)
        return KIN_FAIL_MEMORY(error);
    kin_points_project(examples->graph, points, count, coordinates);
    return kin_ties_find_exactly(examples->graph, coordinates, count, ties, error);
}
