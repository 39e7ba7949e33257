/* The k-d tree baselines: the K rows nearest to their closest point, in one exact traversal.
 *
 * K is thousands here, so the rows found go to a buffer that is cut back to K now and then, not to a heap. A missing
 * cell has no place in a tree's boxes, so where there are any, every row is measured instead. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "baselines/baselines.h"
#include "baselines/tree.h"
#include "baselines/z_scores.h"

typedef struct {
    const kin_problem *problem;
    const kin_tree *tree;
    const double *points, *weights;
    size_t point_count, wanted;
    kin_hits *found;  /* scores are minus the squared distance */
    kin_hit worst;    /* a row must beat this: the K-th best when `found` was last cut back */
    size_t next_trim; /* `found` is cut back when it has this many rows */
} traversal;

/* The points that may still matter inside a node: their numbers, scored by the squared distance to its box. */
typedef struct {
    kin_hit *points;
    size_t count;
    double least_distance;
} nearby_points;

/* The result is made a little smaller. It is summed in another order than a row's distance, and must never exceed it.
 */
static double distance_to_box(const traversal *search, kin_node node, size_t point) {
    const size_t dimensions = search->problem->dimensions;
    const float *least = search->tree->boxes + node.number * 2 * dimensions;
    return (1 - 1e-9) * search->problem->data->kernels->box_distance(least, least + dimensions, dimensions,
                                                                     search->points + point * dimensions,
                                                                     search->weights);
}

static nearby_points points_near_node(const traversal *search, kin_node node, const nearby_points *parent,
                                      kin_hit *space) {
    nearby_points child = {space, 0, INFINITY};
    for (size_t i = 0; i < parent->count; i++) {
        if (parent->points[i].score > -search->worst.score)
            continue;
        const kin_hit point = {distance_to_box(search, node, parent->points[i].row), parent->points[i].row};
        space[child.count++] = point;
        if (point.score < child.least_distance) { /* the closest goes first */
            space[child.count - 1] = space[0];
            space[0] = point;
            child.least_distance = point.score;
        }
    }
    return child;
}

static void visit_leaf(traversal *search, size_t leaf, const nearby_points *near) {
    const size_t dimensions = search->problem->dimensions;
    double nearest[KIN_LEAF_ROWS], farthest = INFINITY;
    for (size_t i = 0; i < KIN_LEAF_ROWS; i++)
        nearest[i] = INFINITY;
    for (size_t i = 0; i < near->count; i++) {
        if (near->points[i].score > farthest || near->points[i].score > -search->worst.score)
            continue;
        search->problem->data->kernels->leaf_distances(search->tree->leaves + leaf * dimensions * KIN_LEAF_ROWS,
                                                       dimensions, search->points + near->points[i].row * dimensions,
                                                       search->weights, nearest);
        farthest = 0;
#pragma omp simd reduction(max : farthest)
        for (size_t row = 0; row < KIN_LEAF_ROWS; row++)
            farthest = nearest[row] > farthest ? nearest[row] : farthest;
    }
    kin_hits *found = search->found;
    for (size_t i = 0; i < KIN_LEAF_ROWS; i++) {
        const kin_hit hit = {-nearest[i], search->tree->rows[leaf * KIN_LEAF_ROWS + i]};
        const bool better =
            hit.score > search->worst.score || (hit.score == search->worst.score && hit.row < search->worst.row);
        if (better && hit.row != KIN_NO_ROW && kin_mask_has(search->problem->candidates, hit.row))
            found->items[found->count++] = hit;
    }
    if (found->count >= search->next_trim) {
        kin_hits_partition(found->items, found->count, search->wanted);
        found->count = search->wanted;
        search->worst = found->items[search->wanted - 1];
        search->next_trim = search->wanted + search->wanted / 2 + 1;
    }
}

/* Visits the nearer child first. Each level of the tree takes room for two lists of points from `space`. */
static void visit(traversal *search, kin_node node, const nearby_points *near, kin_hit *space) {
    if (near->count == 0 || near->least_distance > -search->worst.score ||
        kin_is_stopped(search->problem->options->stop_flag))
        return;
    if (node.leaf_count == 1) {
        visit_leaf(search, node.first_leaf, near);
        return;
    }
    const kin_node children[] = {kin_node_left(node), kin_node_right(node)};
    const nearby_points to[] = {points_near_node(search, children[0], near, space),
                                points_near_node(search, children[1], near, space + near->count)};
    const size_t first = to[1].least_distance < to[0].least_distance;
    visit(search, children[first], &to[first], space + 2 * near->count);
    visit(search, children[!first], &to[!first], space + 2 * near->count);
}

static kin_status search_tree(traversal *search, kin_error *error) {
    const int *stop_flag = search->problem->options->stop_flag;
    search->tree = kin_tree_of(search->problem->data, stop_flag);
    KIN_TRY(kin_fail_if_stopped(stop_flag, error));
    if (!search->tree)
        return KIN_FAIL_MEMORY(error);
    const size_t levels = kin_bits_for(search->tree->leaf_count) + 1;
    KIN_OWNED kin_hit *space = kin_allocate(search->point_count, (2 * levels + 1) * sizeof *space);
    if (!space)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(kin_hits_reserve(search->found, search->wanted + search->wanted / 2 + 1 + KIN_LEAF_ROWS, error));
    for (size_t i = 0; i < search->point_count; i++)
        space[i] = (kin_hit){0, i};
    search->worst = (kin_hit){-INFINITY, KIN_NO_ROW};
    search->next_trim = search->wanted;
    visit(search, (kin_node){0, 0, search->tree->leaf_count}, &(nearby_points){space, search->point_count, 0},
          space + search->point_count);
    return kin_fail_if_stopped(stop_flag, error);
}

/* The squared distance to the closest point, where either may have missing cells. */
static double expected_squared_distance(const traversal *search, const float *vector) {
    const size_t dimensions = search->problem->dimensions;
    double least = INFINITY;
    for (const double *point = search->points; point < search->points + search->point_count * dimensions;
         point += dimensions) {
        double sum = 0;
        for (size_t i = 0; i < dimensions && sum < least; i++)
            sum += kin_expected_squared_difference(&search->problem->moments[i], vector[i], point[i]) *
                   (search->weights[i] * search->weights[i]);
        least = fmin(least, sum);
    }
    return least;
}

static kin_status measure_every_row(const traversal *search, kin_error *error) {
    const kin_problem *problem = search->problem;
    KIN_TRY(kin_mask_list(problem->data, problem->candidates, search->found, error));
    kin_hit *hits = search->found->items;
#pragma omp parallel for num_threads(kin_thread_count(problem->options, search->found->count / KIN_TILE_ROWS))
    for (size_t i = 0; i < search->found->count; i++)
        if (!kin_is_stopped(problem->options->stop_flag))
            hits[i].score = -expected_squared_distance(search, kin_data_local(problem->data, hits[i].row));
    return kin_fail_if_stopped(problem->options->stop_flag, error);
}

static bool has_gaps(const kin_problem *problem) {
    bool found = problem->data->table.has_missing;
    for (size_t i = 0; !found && i < problem->examples.count * problem->dimensions; i++)
        found = isnan(problem->examples.values[i]);
    return found;
}

static void score_examples(const traversal *search, bool gaps, double *scores) {
    const kin_problem *problem = search->problem;
    for (size_t i = 0; i < problem->examples.count; i++) {
        const float *example = problem->examples.values + i * problem->dimensions;
        const double squared = gaps ? expected_squared_distance(search, example)
                                    : problem->data->kernels->box_distance(example, example, problem->dimensions,
                                                                           search->points, search->weights);
        scores[i] = 0 - sqrt(squared);
    }
}

static kin_status find_nearest(const kin_problem *problem, bool from_mean, bool standardised, kin_outcome *outcome,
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
        kin_fill_z_weights(problem, weights);
    for (size_t i = 0; i < point_count * dimensions; i++)
        points[i] = from_mean ? kin_mean_of_present(examples->values, examples->count, dimensions, i, NULL)
                              : examples->values[i];

    traversal search = {.problem = problem,
                        .points = points,
                        .weights = weights,
                        .point_count = point_count,
                        .wanted = kin_problem_depth(problem),
                        .found = &outcome->hits};
    const bool gaps = has_gaps(problem);
    KIN_TRY(gaps ? measure_every_row(&search, error) : search_tree(&search, error));
    KIN_TRY(kin_outcome_cut_at_k(problem, outcome, error));
    for (size_t i = 0; i < outcome->hits.count; i++) /* 0 - x, because -x would print a distance of 0 as "-0" */
        outcome->hits.items[i].score = 0 - sqrt(-outcome->hits.items[i].score);
    for (size_t i = 0; i < examples->count; i++)
        outcome->example_scores[i] = 0; /* each is its own closest point, unless the point is their mean */
    if (from_mean)
        score_examples(&search, gaps, outcome->example_scores);
    return KIN_OK;
}

kin_status kin_kdtree_pre(const kin_problem *problem, kin_outcome *outcome, kin_error *error) {
    return find_nearest(problem, true, false, outcome, error);
}

kin_status kin_kdtree_post(const kin_problem *problem, kin_outcome *outcome, kin_error *error) {
    return find_nearest(problem, false, false, outcome, error);
}

kin_status kin_kdtree_pre_z(const kin_problem *problem, kin_outcome *outcome, kin_error *error) {
    return find_nearest(problem, true, true, outcome, error);
}

kin_status kin_kdtree_post_z(const kin_problem *problem, kin_outcome *outcome, kin_error *error) {
    return find_nearest(problem, false, true, outcome, error);
}
