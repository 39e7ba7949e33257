/* A k-d tree over all rows, in one allocation. It splits at the median row rather than at a value, so it stays
 * balanced however many rows are equal. */
#ifndef KIN_BASELINES_TREE_H
#define KIN_BASELINES_TREE_H

#include "data/data.h"

typedef struct {
    size_t leaf_count;
    float *leaves; /* [leaf][dimension][KIN_LEAF_ROWS] */
    size_t *rows;  /* [leaf][KIN_LEAF_ROWS]; KIN_NO_ROW pads the last leaf */
    float *boxes;  /* [node][least, most][dimension] */
} kin_tree;

/* Nodes are numbered in preorder, so their children follow from the leaves that they cover. */
typedef struct {
    size_t number, first_leaf, leaf_count;
} kin_node;

static inline kin_node kin_node_left(kin_node node) {
    return (kin_node){node.number + 1, node.first_leaf, node.leaf_count / 2};
}

static inline kin_node kin_node_right(kin_node node) {
    const size_t left = node.leaf_count / 2;
    return (kin_node){node.number + 2 * left, node.first_leaf + left, node.leaf_count - left};
}

/* Built on the first call. NULL if memory ran out or the stop flag was set. The data must have no missing cells. */
const kin_tree *kin_tree_of(const kin_data *data, const int *stop_flag);

#endif
