/* The k-d tree baselines: the K rows nearest to their closest point, in one exact traversal.
 *
 * K is thousands here, so the rows found go to a buffer that is cut back to K now and then, not to a heap. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "baselines/baselines.h"
#include "baselines/tree.h"

typedef struct {
    const kin_problem *problem;
    const kin_tree *tree;
    const double *points, *weights;
    size_t point_count, wanted;
    kin_hits *found;  /* scores are minus the squared distance */
    kin_hit worst;    /* a row must beat this; it trails the K-th best */
    size_t next_trim; /* of `found` */
} traversal;

/* The points that may still matter inside a node: their numbers, scored by the squared distance to its box. */
typedef struct {
    kin_hit *points;
    size_t count;
    double gap; /* the least of their distances */
} approach;

/* Shrunk a little, since it is summed in another order than a row's distance and must never exceed it. */
static double gap_to_box(const traversal *walk, kin_node node, size_t point) {
    const size_t dimensions = walk->problem->dimensions;
    const float *least = walk->tree->boxes + node.number * 2 * dimensions;
    return (1 - 1e-9) * walk->problem->data->kernels->gap(least, least + dimensions, dimensions,
                                                          walk->points + point * dimensions, walk->weights);
}

static approach approach_node(const traversal *walk, kin_node node, const approach *parent, kin_hit *space) {
    approach child = {space, 0, INFINITY};
    for (size_t i = 0; i < parent->count; i++) {
        if (parent->points[i].score > -walk->worst.score)
            continue;
        const kin_hit point = {gap_to_box(walk, node, parent->points[i].row), parent->points[i].row};
        space[child.count++] = point;
        if (point.score < child.gap) { /* the closest goes first */
            space[child.count - 1] = space[0];
            space[0] = point;
            child.gap = point.score;
        }
    }
    return child;
}

static void visit_leaf(traversal *walk, size_t leaf, const approach *near) {
    const size_t dimensions = walk->problem->dimensions;
    double nearest[KIN_LEAF_ROWS], farthest = INFINITY;
    for (size_t i = 0; i < KIN_LEAF_ROWS; i++)
        nearest[i] = INFINITY;
    for (size_t i = 0; i < near->count; i++) {
        if (near->points[i].score > farthest || near->points[i].score > -walk->worst.score)
            continue;
        walk->problem->data->kernels->approach(walk->tree->leaves + leaf * dimensions * KIN_LEAF_ROWS, dimensions,
                                               walk->points + near->points[i].row * dimensions, walk->weights, nearest);
        farthest = 0;
#pragma omp simd reduction(max : farthest)
        for (size_t row = 0; row < KIN_LEAF_ROWS; row++)
            farthest = nearest[row] > farthest ? nearest[row] : farthest;
    }
    kin_hits *found = walk->found;
    for (size_t i = 0; i < KIN_LEAF_ROWS; i++) {
        const kin_hit hit = {-nearest[i], walk->tree->rows[leaf * KIN_LEAF_ROWS + i]};
        const bool better =
            hit.score > walk->worst.score || (hit.score == walk->worst.score && hit.row < walk->worst.row);
        if (better && hit.row != KIN_NO_ROW && kin_mask_has(walk->problem->candidates, hit.row))
            found->items[found->count++] = hit;
    }
    if (found->count >= walk->next_trim) {
        kin_hits_partition(found->items, found->count, walk->wanted);
        found->count = walk->wanted;
        walk->worst = found->items[walk->wanted - 1];
        walk->next_trim = walk->wanted + walk->wanted / 2 + 1;
    }
}

/* The nearer child first. Each level takes room for two lists of points from `space`. */
static void visit(traversal *walk, kin_node node, const approach *near, kin_hit *space) {
    if (near->count == 0 || near->gap > -walk->worst.score)
        return;
    if (node.leaf_count == 1) {
        visit_leaf(walk, node.first_leaf, near);
        return;
    }
    const kin_node children[] = {kin_node_left(node), kin_node_right(node)};
    const approach to[] = {approach_node(walk, children[0], near, space),
                           approach_node(walk, children[1], near, space + near->count)};
    const size_t first = to[1].gap < to[0].gap;
    visit(walk, children[first], &to[first], space + 2 * near->count);
    visit(walk, children[!first], &to[!first], space + 2 * near->count);
}

static kin_status find_nearest(traversal *walk, kin_error *error) {
    const size_t levels = kin_bits_for(walk->tree->leaf_count) + 1;
    KIN_OWNED kin_hit *space = kin_allocate(walk->point_count, (2 * levels + 1) * sizeof *space);
    if (!space)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(kin_hits_reserve(walk->found, walk->wanted + walk->wanted / 2 + 1 + KIN_LEAF_ROWS, error));
    for (size_t i = 0; i < walk->point_count; i++)
        space[i] = (kin_hit){0, i};
    walk->worst = (kin_hit){-INFINITY, KIN_NO_ROW};
    walk->next_trim = walk->wanted;
    visit(walk, (kin_node){0, 0, walk->tree->leaf_count}, &(approach){space, walk->point_count, 0},
          space + walk->point_count);
    return KIN_OK;
}

static kin_status search(const kin_problem *problem, bool from_mean, bool standardised, kin_outcome *outcome,
                         kin_error *error) {
    const size_t dimensions = problem->dimensions, point_count = from_mean ? 1 : problem->examples.count;
    const kin_tree *tree = kin_tree_of(problem->data);
    KIN_OWNED double *points = kin_allocate(point_count, dimensions * sizeof *points);
    KIN_OWNED double *weights = kin_problem_scales(problem);
    if (!tree || !points || !weights)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; !standardised && i < dimensions; i++)
        weights[i] = 1;
    for (size_t i = 0; i < point_count * dimensions; i++)
        points[i] = problem->examples.values[i];
    if (from_mean)
        kin_vectors_mean(&problem->examples, dimensions, points);

    traversal walk = {problem, tree, points, weights, point_count, kin_problem_depth(problem), .found = &outcome->hits};
    KIN_TRY(find_nearest(&walk, error));
    KIN_TRY(kin_outcome_cut_at_k(problem, outcome, error));
    for (size_t i = 0; i < outcome->hits.count; i++)
        outcome->hits.items[i].score = 0 - sqrt(-outcome->hits.items[i].score);
    for (size_t i = 0; i < problem->examples.count; i++) {
        const float *example = problem->examples.values + i * dimensions;
        outcome->example_scores[i] =
            from_mean ? 0 - sqrt(problem->data->kernels->gap(example, example, dimensions, points, weights)) : 0;
    }
    return KIN_OK;
}

kin_status kin_kdtree_pre(const kin_problem *problem, kin_outcome *outcome, kin_error *error) {
    return search(problem, true, false, outcome, error);
}

kin_status kin_kdtree_post(const kin_problem *problem, kin_outcome *outcome, kin_error *error) {
    return search(problem, false, false, outcome, error);
}

kin_status kin_kdtree_pre_z(const kin_problem *problem, kin_outcome *outcome, kin_error *error) {
    return search(problem, true, true, outcome, error);
}

kin_status kin_kdtree_post_z(const kin_problem *problem, kin_outcome *outcome, kin_error *error) {
    return search(problem, false, true, outcome, error);
}
