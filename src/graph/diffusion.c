/* Each coordinate starts as a random sign at every landmark, and is then smoothed along the links. That is a random
 * projection of the landmarks' personalised PageRank vectors, and keeps the angles between them. */
#include "graph/diffusion.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/random.h"

enum { STEPS = 20 };
static const float restart = 0.05F;

/* Subtracts the mean over the rows, which all of them would otherwise have in common. */
static void store_centred(const kin_graph *graph, const kin_walk_values *values, float *coordinates) {
    for (size_t lane = 0; lane < KIN_WALKS_AT_ONCE; lane++) {
        double sum = 0, mass = 0;
        for (size_t i = 0; i < graph->shape.landmarks; i++) {
            sum += graph->masses[i] * values[i].lanes[lane];
            mass += graph->masses[i];
        }
        for (size_t i = 0; i < graph->shape.landmarks; i++)
            coordinates[i * KIN_DIFFUSION_WIDTH + lane] = values[i].lanes[lane] - (float)(sum / mass);
    }
}

static float *diffuse(const kin_graph *graph, const kin_kernels *kernels) {
    const size_t landmarks = graph->shape.landmarks;
    KIN_OWNED float *coordinates = kin_allocate(landmarks, KIN_DIFFUSION_WIDTH * sizeof *coordinates);
    KIN_OWNED kin_walk_values *values = kin_allocate(landmarks, 3 * sizeof *values);
    if (!coordinates || !values)
        return NULL;
    kin_walk_values *restarts = values + landmarks, *other = restarts + landmarks;
    for (size_t first = 0; first < KIN_DIFFUSION_WIDTH; first += KIN_WALKS_AT_ONCE) {
        for (size_t i = 0; i < landmarks; i++) {
            for (size_t lane = 0; lane < KIN_WALKS_AT_ONCE; lane++) {
                const float sign = kin_uniform(2, i * KIN_DIFFUSION_WIDTH + first + lane) < 0.5 ? -1 : 1;
                values[i].lanes[lane] = sign / sqrtf(graph->masses[i]);
                restarts[i].lanes[lane] = restart * values[i].lanes[lane];
            }
        }
        for (size_t step = 0; step < STEPS; step += 2) {
            kernels->walk(graph->links, landmarks, restarts, 1 - restart, values, other);
            kernels->walk(graph->links, landmarks, restarts, 1 - restart, other, values);
        }
        store_centred(graph, values, coordinates + first);
    }
    return kin_take(&coordinates);
}

const float *kin_diffusion_for(const kin_data *data, const kin_graph *graph, bool is_shared, float **own) {
    if (!is_shared)
        return *own = diffuse(graph, data->kernels);
    kin_cache *cache = data->cache;
    kin_lock_take(&cache->filling);
    if (!cache->items[KIN_CACHED_DIFFUSION])
        cache->items[KIN_CACHED_DIFFUSION] = diffuse(graph, data->kernels);
    const float *shared = cache->items[KIN_CACHED_DIFFUSION];
    kin_lock_release(&cache->filling);
    return shared;
}

float kin_diffusion_of_row(const float *of_landmarks, const kin_ties *ties, float *coordinates) {
    memset(coordinates, 0, KIN_DIFFUSION_WIDTH * sizeof *coordinates);
    for (size_t tie = 0; tie < KIN_TIES; tie++) {
        const float *own = of_landmarks + (size_t)ties->landmarks[tie] * KIN_DIFFUSION_WIDTH;
#pragma omp simd
        for (size_t i = 0; i < KIN_DIFFUSION_WIDTH; i++)
            coordinates[i] += kin_tie_weights[tie] * own[i];
    }
    float squares = 0;
#pragma omp simd reduction(+ : squares)
    for (size_t i = 0; i < KIN_DIFFUSION_WIDTH; i++)
        squares += coordinates[i] * coordinates[i];
    const float scale = squares > 1e-30F ? 1 / sqrtf(squares) : 0;
#pragma omp simd
    for (size_t i = 0; i < KIN_DIFFUSION_WIDTH; i++)
        coordinates[i] *= scale;
    return scale > 0 ? 1 : 0;
}
