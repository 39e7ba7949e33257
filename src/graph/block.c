/* Where a graph's arrays lie in its block of bytes. docs/index-file.md describes the same layout. */
#include <math.h>
#include <string.h>

#include "graph/points.h"

_Static_assert(sizeof(kin_graph_shape) == 32 && sizeof(kin_links) == 192 && sizeof(kin_ties) == 12,
               "these are stored as they are");

enum { SCALING_ARRAYS = 4 };

static size_t count_floats(const kin_graph_shape *shape) {
    return (SCALING_ARRAYS + shape->components) * shape->dimensions +
           shape->references * kin_point_stride(shape->dimensions) + shape->landmarks * (shape->components + 3);
}

size_t kin_graph_block_size(const kin_graph_shape *shape) {
    const bool valid = shape->dimensions >= 1 && shape->dimensions <= KIN_MAX_DIMENSIONS && shape->components >= 1 &&
                       shape->components <= KIN_MOST_COMPONENTS && shape->landmarks >= 1 &&
                       shape->landmarks <= KIN_MOST_LANDMARKS && shape->references >= 1 &&
                       shape->references <= KIN_MOST_REFERENCES;
    return valid ? sizeof *shape + count_floats(shape) * sizeof(float) + shape->landmarks * sizeof(kin_links) : 0;
}

static float *take_floats(float **next, size_t count) {
    *next += count;
    return *next - count;
}

void kin_graph_attach(kin_graph *graph, const void *block) {
    const kin_graph_shape *shape = block;
    float *next = (float *)(shape + 1);
    *graph = (kin_graph){.shape = *shape, .block = block, .block_size = kin_graph_block_size(shape)};
    graph->scaling.centre = take_floats(&next, shape->dimensions);
    graph->scaling.inverse_width = take_floats(&next, shape->dimensions);
    graph->scaling.gain = take_floats(&next, shape->dimensions);
    graph->scaling.offset = take_floats(&next, shape->dimensions);
    graph->basis = take_floats(&next, shape->components * shape->dimensions);
    graph->references = take_floats(&next, shape->references * kin_point_stride(shape->dimensions));
    graph->landmarks = take_floats(&next, shape->landmarks * (shape->components + 1));
    graph->masses = take_floats(&next, shape->landmarks);
    graph->cell_rows = take_floats(&next, shape->landmarks);
    graph->links = (kin_links *)next;
}

bool kin_graph_block_is_sound(const void *block, size_t size, size_t dimensions) {
    const kin_graph_shape *shape = block;
    if (size < sizeof *shape || shape->dimensions != dimensions || kin_graph_block_size(shape) != size)
        return false;
    kin_graph graph;
    kin_graph_attach(&graph, block);
    bool sound = kin_require_finite(graph.scaling.centre, 1, count_floats(shape), NULL) == KIN_OK;
    for (size_t landmark = 0; landmark < shape->landmarks; landmark++) {
        const kin_links *links = &graph.links[landmark];
        sound &= graph.masses[landmark] > 0 && graph.cell_rows[landmark] >= 0;
        for (size_t i = 0; i < KIN_LINKS; i++)
            sound &= links->targets[i] < shape->landmarks && links->weights[i] >= 0 && links->weights[i] <= 1;
    }
    return sound;
}

kin_status kin_index_damaged(const char *path, const char *part, kin_error *error) {
    return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: the index is damaged in its %s; build it again", path, part);
}

kin_status kin_graph_refuse_ties(const kin_graph *graph, kin_error *error) {
    return kin_index_damaged(graph->path, "ties", error);
}
