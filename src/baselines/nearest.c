/* The k-d tree baselines: the K rows nearest to their closest point, in one exact traversal.
 *
 * K is thousands here, so the rows found go to a buffer that is cut back to K now and then, not to a heap. A missing
 * cell has no place in a tree's boxes, so where there are any, every row is measured instead. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "baselines/baselines.h"
#include "baselines/tree.h"
#include "data/categories.h"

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
    if (near->count == 0 || near->gap > -walk->worst.score || kin_is_stopped(walk->problem->options->stop_flag))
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

static kin_status search_tree(traversal *walk, kin_error *error) {
    const int *stop_flag = walk->problem->options->stop_flag;
    walk->tree = kin_tree_of(walk->problem->data, stop_flag);
    KIN_TRY(kin_fail_if_stopped(stop_flag, error));
    if (!walk->tree)
        return KIN_FAIL_MEMORY(error);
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
    return kin_fail_if_stopped(stop_flag, error);
}

/* The squared distance to the closest point, where either may have missing cells. */
static double expected_squared_distance(const traversal *walk, const float *vector) {
    const size_t dimensions = walk->problem->dimensions;
    double least = INFINITY;
    for (const double *point = walk->points; point < walk->points + walk->point_count * dimensions;
         point += dimensions) {
        double sum = 0;
        for (size_t i = 0; i < dimensions && sum < least; i++)
            sum += kin_expected_squared_difference(&walk->problem->moments[i], vector[i], point[i]) *
                   (walk->weights[i] * walk->weights[i]);
        least = fmin(least, sum);
    }
    return least;
}

static kin_status measure_every_row(const traversal *walk, kin_error *error) {
    const kin_problem *problem = walk->problem;
    KIN_TRY(kin_mask_list(problem->data, problem->candidates, walk->found, error));
    kin_hit *hits = walk->found->items;
#pragma omp parallel for num_threads(kin_thread_count(problem->options, walk->found->count / KIN_TILE_ROWS))
    for (size_t i = 0; i < walk->found->count; i++)
        if (!kin_is_stopped(problem->options->stop_flag))
            hits[i].score = -expected_squared_distance(walk, kin_data_local(problem->data, hits[i].row));
    return kin_fail_if_stopped(problem->options->stop_flag, error);
}

static bool has_gaps(const kin_problem *problem) {
    bool found = problem->data->table.has_missing;
    for (size_t i = 0; !found && i < problem->examples.count * problem->dimensions; i++)
        found = isnan(problem->examples.values[i]);
    return found;
}

/* Gives every column the variance 1, and a constant one the weight 0. The values of a column of categories share one
 * weight, so that any two of them are equally far apart. */
static void fill_z_weights(const kin_problem *problem, double *weights) {
    const kin_moments *moments = problem->moments;
    for (size_t first = 0, end = 0; first < problem->dimensions; first = end) {
        end = kin_column_end(&problem->data->table, first);
        double variance = 0;
        for (size_t i = first; i < end; i++)
            variance += moments[i].std * moments[i].std;
        const double deviation = kin_data_is_category(problem->data, first)
                                     ? sqrt(fmax(variance, KIN_LEAST_CATEGORY_VARIANCE))
                                     : moments[first].std;
        for (size_t i = first; i < end; i++)
            weights[i] = variance > 0 ? 1 / deviation : 0;
    }
}

static void score_examples(const traversal *walk, bool gaps, double *scores) {
    const kin_problem *problem = walk->problem;
    for (size_t i = 0; i < problem->examples.count; i++) {
        const float *example = problem->examples.values + i * problem->dimensions;
        const double squared =
            gaps ? expected_squared_distance(walk, example)
                 : problem->data->kernels->gap(example, example, problem->dimensions, walk->points, walk->weights);
        scores[i] = 0 - sqrt(squared);
    }
}

static kin_status search(const kin_problem *problem, bool from_mean, bool standardised, kin_outcome *outcome,
                         kin_error *error) {
    const kin_vectors *examples = &problem->examples;
    const size_t dimensions = problem->dimensions, point_count = from_mean ? 1 : examples->count;
    KIN_OWNED double *points = kin_allocate(point_count, dimensions * sizeof *points);
    KIN_OWNED double *weights = kin_allocate(dimensions, sizeof *weights);
    if (!points || !weights)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < dimensions; i++)
        weights[i] = 1;
    if (standardised)
        fill_z_weights(problem, weights);
    for (size_t i = 0; i < point_count * dimensions; i++)
        points[i] = from_mean ? kin_mean_of_present(examples->values, examples->count, dimensions, i, NULL)
                              : examples->values[i];

    traversal walk = {.problem = problem,
                      .points = points,
                      .weights = weights,
                      .point_count = point_count,
                      .wanted = kin_problem_depth(problem),
                      .found = &outcome->hits};
    const bool gaps = has_gaps(problem);
    KIN_TRY(gaps ? measure_every_row(&walk, error) : search_tree(&walk, error));
    KIN_TRY(kin_outcome_cut_at_k(problem, outcome, error));
    for (size_t i = 0; i < outcome->hits.count; i++) /* 0 - x, because -x would print a distance of 0 as "-0" */
        outcome->hits.items[i].score = 0 - sqrt(-outcome->hits.items[i].score);
    for (size_t i = 0; i < examples->count; i++)
        outcome->example_scores[i] = 0; /* each is its own closest point, unless the point is their mean */
    if (from_mean)
        score_examples(&walk, gaps, outcome->example_scores);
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
