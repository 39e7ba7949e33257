#include "baselines/tree.h"

#include <math.h>

#include "base/hits.h"
#include "base/memory.h"

static void fill_leaf(const kin_data *data, const kin_tree *tree, size_t leaf, const kin_hit *members, size_t count) {
    const size_t dimensions = data->table.dimensions;
    for (size_t i = 0; i < KIN_LEAF_ROWS; i++) {
        tree->rows[leaf * KIN_LEAF_ROWS + i] = i < count ? members[i].row : KIN_NO_ROW;
        const float *vector = kin_data_local(data, members[kin_min(i, count - 1)].row);
        for (size_t dimension = 0; dimension < dimensions; dimension++)
            tree->leaves[(leaf * dimensions + dimension) * KIN_LEAF_ROWS + i] = vector[dimension];
    }
}

/* Splits along the box's widest side. The depth is at most the logarithm of the rows. */
static void grow(const kin_data *data, const kin_tree *tree, kin_node node, kin_hit *members, size_t count,
                 const int *stop_flag) {
    if (kin_is_stopped(stop_flag))
        return;
    const size_t dimensions = data->table.dimensions;
    float *least = tree->boxes + node.number * 2 * dimensions, *most = least + dimensions;
    for (size_t i = 0; i < dimensions; i++) {
        least[i] = INFINITY;
        most[i] = -INFINITY;
    }
    for (size_t i = 0; i < count; i++)
        data->kernels->extend_ranges(kin_data_local(data, members[i].row), 1, dimensions, least, most);
    if (node.leaf_count == 1) {
        fill_leaf(data, tree, node.first_leaf, members, count);
        return;
    }
    size_t widest = 0;
    for (size_t i = 1; i < dimensions; i++)
        if (most[i] - least[i] > most[widest] - least[widest])
            widest = i;
    for (size_t i = 0; i < count; i++)
        members[i].score = kin_data_local(data, members[i].row)[widest];
    const size_t left = kin_node_left(node).leaf_count * KIN_LEAF_ROWS;
    kin_hits_partition(members, count, left);
    grow(data, tree, kin_node_left(node), members, left, stop_flag);
    grow(data, tree, kin_node_right(node), members + left, count - left, stop_flag);
}

static void *build(const kin_data *data, const int *stop_flag) {
    enum { HEAD = 64 }; /* keeps the leaves on cache lines */
    _Static_assert(sizeof(kin_tree) <= HEAD, "the head must hold the struct");
    const size_t rows = data->table.rows, dimensions = data->table.dimensions;
    const size_t leaf_count = kin_divide_up(rows, KIN_LEAF_ROWS), slots = leaf_count * KIN_LEAF_ROWS;
    const size_t floats = (slots + 2 * (2 * leaf_count - 1)) * dimensions;
    KIN_OWNED kin_hit *members = kin_allocate(rows, sizeof *members);
    KIN_OWNED kin_tree *tree = kin_allocate(HEAD + slots * sizeof(size_t) + floats * sizeof(float), 1);
    if (!members || !tree)
        return NULL;
    tree->leaf_count = leaf_count;
    tree->rows = (size_t *)((char *)tree + HEAD);
    tree->leaves = (float *)(tree->rows + slots);
    tree->boxes = tree->leaves + slots * dimensions;
    for (size_t row = 0; row < rows; row++)
        members[row].row = row;
    grow(data, tree, (kin_node){0, 0, leaf_count}, members, rows, stop_flag);
    return kin_is_stopped(stop_flag) ? NULL : kin_take(&tree);
}

const kin_tree *kin_tree_of(const kin_data *data, const int *stop_flag) {
    return kin_data_cached(data, KIN_CACHED_TREE, build, stop_flag);
}
