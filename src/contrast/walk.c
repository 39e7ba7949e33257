/* Each example has a walk of its own, and all the negatives share one. A landmark's value is the sum of the square
 * roots of the examples' walks, which favours what several of them reach. Holding an example out drops its term. */
#include "contrast/walk.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum { STEPS = 20 };
static const double restart_for_one = 0.015, likeliest_restart = 0.15; /* more examples need less spreading */
static const float floor_value = 1e-30F; /* keeps the products clear of subnormal numbers, which are slow */

/* Leaves the walks' values in `values`, which holds their seeds at first. `scratch` has twice its size. */
static void run_walks(const kin_examples *examples, kin_walk_values *values, kin_walk_values *scratch) {
    const size_t landmarks = examples->graph->shape.landmarks;
    const float restart = (float)fmin(restart_for_one * sqrt((double)examples->count), likeliest_restart);
    kin_walk_values *restarts = scratch, *other = scratch + landmarks;
    for (size_t i = 0; i < landmarks; i++)
        for (size_t lane = 0; lane < KIN_WALKS_AT_ONCE; lane++)
            restarts[i].lanes[lane] = restart * values[i].lanes[lane] + floor_value;
    for (size_t step = 0; step < STEPS; step += 2) {
        examples->problem->data->kernels->walk(examples->graph->links, landmarks, restarts, 1 - restart, values, other);
        examples->problem->data->kernels->walk(examples->graph->links, landmarks, restarts, 1 - restart, other, values);
    }
    for (size_t i = 0; i < landmarks; i++)
#pragma omp simd
        for (size_t lane = 0; lane < KIN_WALKS_AT_ONCE; lane++)
            values[i].lanes[lane] = sqrtf(values[i].lanes[lane]);
}

/* Walk i's value at a landmark. The walks are stored in groups of KIN_WALKS_AT_ONCE. */
static float *value_of(kin_walk_values *groups, size_t landmarks, size_t walk, size_t landmark) {
    return &groups[walk / KIN_WALKS_AT_ONCE * landmarks + landmark].lanes[walk % KIN_WALKS_AT_ONCE];
}

/* After the square roots, the negatives together weigh as much as the examples. A popular landmark passes less on. */
static void seed_walks(const kin_examples *examples, const kin_ties *ties, kin_walk_values *groups) {
    const kin_graph *graph = examples->graph;
    for (size_t i = 0; i < examples->count + examples->negative_count; i++) {
        const float amount =
            i < examples->count ? 1 : (float)(examples->count * examples->count) / (float)examples->negative_count;
        for (size_t place = 0; place < KIN_TIES; place++) {
            const size_t landmark = ties[i].landmarks[place];
            *value_of(groups, graph->shape.landmarks, kin_min(i, examples->count), landmark) +=
                amount * kin_tie_weights[place] / sqrtf(graph->masses[landmark]);
        }
    }
}

/* Sums from both ends, because subtracting an example's own value from the total would leave mostly rounding. Where
 * the negatives' walk arrives, a value is cut to the examples' share of both. */
static void sum_walks(const kin_examples *examples, kin_walk_values *groups, kin_page_rank *walk) {
    const size_t landmarks = examples->graph->shape.landmarks, count = examples->count;
    for (size_t landmark = 0; landmark < landmarks; landmark++) {
        float *values = walk->values + landmark * walk->models, before = 0, after = 0;
        for (size_t i = 0; i < count; i++) {
            values[1 + i] = before;
            before += *value_of(groups, landmarks, i, landmark);
        }
        for (size_t i = count; i-- > 0;) {
            values[1 + i] += after;
            after += *value_of(groups, landmarks, i, landmark);
        }
        values[0] = before;
        for (size_t model = 0; examples->negative_count > 0 && model < walk->models; model++) {
            const double value = values[model], against = *value_of(groups, landmarks, count, landmark);
            values[model] = (float)(value * value / (value + against));
        }
    }
}

kin_status kin_page_rank_compute(const kin_examples *examples, kin_page_rank *walk, kin_error *error) {
    const size_t landmarks = examples->graph->shape.landmarks, given = examples->count + examples->negative_count;
    const size_t group_count = kin_divide_up(examples->count + (examples->negative_count > 0), KIN_WALKS_AT_ONCE);
    walk->models = 1 + examples->count;
    walk->values = kin_allocate(landmarks, walk->models * sizeof(float));
    KIN_OWNED kin_walk_values *groups = kin_allocate(group_count + 2, landmarks * sizeof *groups);
    KIN_OWNED kin_ties *ties = kin_allocate(given, sizeof *ties);
    if (!walk->values || !groups || !ties)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(kin_examples_tie(examples, examples->points, given, ties, error));
    memset(groups, 0, group_count * landmarks * sizeof *groups);
    seed_walks(examples, ties, groups);
    for (size_t group = 0; group < group_count; group++)
        run_walks(examples, groups + group * landmarks, groups + group_count * landmarks);
    sum_walks(examples, groups, walk);
    for (size_t i = 0; i < examples->count; i++)
        walk->held_out[i] = kin_page_rank_score(walk, &ties[i], 1 + i);
    return KIN_OK;
}

void kin_page_rank_free(kin_page_rank *walk) {
    free(walk->values);
}
