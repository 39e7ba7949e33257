/* The best alpha is known only after the pass, and the rows' counts at that alpha are needed to list the result.
 * Keeping the counts at every alpha would cost more time than it saves. So each thread keeps those at the few alphas
 * that score best on the tiles it has seen so far. If it guesses wrong, collect.c counts those tiles again at the one
 * alpha, and the answer is the same. */
#include "scan/sweep.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "scan/pass.h"

enum { KEEP_ALL_BYTES = 4 << 20, GUESSED_LEVELS = 5, FIRST_GUESS_TILES = 16 };

typedef struct {
    const kin_sweep *sweep;
    uint64_t *histograms;
} tallying;

kin_sweep kin_sweep_prepare(const kin_problem *problem, const kin_thresholds *thresholds, const kin_pattern *pattern) {
    const size_t bits = kin_bits_for(pattern->column_count);
    return (kin_sweep){
        .problem = problem,
        .thresholds = thresholds,
        .pattern = pattern,
        .bits = bits,
        .total_bits = kin_bits_for(pattern->column_count * thresholds->levels),
        .stride = (size_t)1 << bits,
    };
}

kin_status kin_sweep_allocate(kin_sweep *sweep, size_t slots, kin_error *error) {
    const size_t tiles = sweep->problem->data->tiles;
    sweep->slots = slots;
    sweep->totals = kin_allocate_large(tiles * sweep->total_bits, sizeof(kin_plane));
    sweep->kept = kin_allocate_large(tiles * slots * sweep->bits, sizeof(kin_plane));
    sweep->kept_levels = kin_allocate_zeros(tiles, sizeof(uint64_t));
    return sweep->totals && sweep->kept && sweep->kept_levels ? KIN_OK : KIN_FAIL_MEMORY(error);
}

void kin_sweep_free(kin_sweep *sweep) {
    free(sweep->totals);
    free(sweep->kept);
    free(sweep->kept_levels);
}

/* Of the first `levels`, those that score best on these histograms, one for each slot, as a bit set. */
static uint64_t leading_levels(const kin_sweep *sweep, const uint64_t *histograms, size_t levels) {
    double scores[KIN_CODE_LEVELS];
    for (size_t level = 0; level < levels; level++)
        scores[level] = kin_best_score(histograms + level * sweep->stride, sweep->pattern->column_count,
                                       sweep->thresholds->alphas[level], sweep->problem->options->statistic);
    uint64_t leaders = 0;
    for (size_t slot = 0; slot < sweep->slots; slot++) {
        size_t best = 0;
        for (size_t level = 1; level < levels; level++)
            best = scores[level] > scores[best] ? level : best;
        leaders |= (uint64_t)1 << best;
        scores[best] = -1;
    }
    return leaders;
}

/* Stores a tile's counts at the levels in a bit set. */
static void keep(const kin_sweep *sweep, size_t tile, uint64_t levels, const kin_plane *counts) {
    sweep->kept_levels[tile] = levels;
    for (size_t slot = 0; levels; slot++, levels &= levels - 1)
        memcpy(kin_sweep_kept(sweep, tile, slot), counts + (size_t)__builtin_ctzll(levels) * sweep->bits,
               sweep->bits * sizeof *counts);
}

static bool tally_tiles(const kin_pass *pass, kin_cursor *cursor, void *context) {
    const tallying *shared = context;
    const kin_sweep *sweep = shared->sweep;
    const kin_kernels *kernels = sweep->problem->data->kernels;
    const size_t bits = sweep->bits, levels = pass->levels, tile_planes = levels * bits;
    KIN_OWNED kin_plane *counts = kin_allocate(KIN_TALLY_TILES * tile_planes, sizeof *counts);
    KIN_OWNED uint64_t *histograms = kin_allocate_zeros(levels * sweep->stride, sizeof *histograms);
    if (!counts || !histograms)
        return false;
    uint64_t codes = 0;
    for (size_t i = 0; i < levels; i++)
        codes |= (uint64_t)1 << kin_pass_code(pass, pass->first_level + i);
    /* A grid of more than KIN_CODE_LEVELS takes several passes, and only the first keeps counts. */
    const bool first_pass = pass->first_level == 0, guessing = first_pass && sweep->slots < levels;
    uint64_t kept = guessing ? 0 : ((uint64_t)1 << levels) - 1;
    for (size_t first = 0, end = 0, seen = 0, guess_at = FIRST_GUESS_TILES;
         kin_cursor_next_run(cursor, &first, &end);) {
        if (guessing && seen >= guess_at) {
            kept = leading_levels(sweep, histograms, levels);
            guess_at *= 2;
        }
        for (size_t tile = first; tile < end; tile++, seen++) {
            kin_plane *own = counts + (tile - first) * tile_planes, *total = sweep->totals + tile * sweep->total_bits;
            kin_cursor_load(cursor, tile);
            kernels->count(cursor->columns, cursor->width, cursor->tile, cursor->next_tile, codes, bits, own);
            if (first_pass) {
                keep(sweep, tile, kept, own);
                memset(total, 0, sweep->total_bits * sizeof *total);
            }
            kernels->add(total, sweep->total_bits, (kin_numbers){own, bits, levels, bits});
        }
        for (size_t i = 0; i < levels; i++)
            kernels->tally((kin_numbers){counts + i * bits, bits, end - first, tile_planes},
                           sweep->problem->candidates + first,
                           kin_least_useful_count(sweep->thresholds->alphas[pass->first_level + i], cursor->width),
                           histograms + i * sweep->stride);
    }
#pragma omp critical(kin_sweep)
    for (size_t i = 0; i < levels * sweep->stride; i++)
        shared->histograms[pass->first_level * sweep->stride + i] += histograms[i];
    return true;
}

kin_status kin_sweep_tally(kin_sweep *sweep, uint64_t **histograms, kin_error *error) {
    const kin_data *data = sweep->problem->data;
    const size_t levels = sweep->thresholds->levels, keepable = kin_min(levels, KIN_CODE_LEVELS);
    const bool all_fit = data->tiles * keepable * sweep->bits * sizeof(kin_plane) <= KEEP_ALL_BYTES;
    KIN_TRY(kin_sweep_allocate(sweep, all_fit ? keepable : kin_min(keepable, GUESSED_LEVELS), error));
    *histograms = kin_allocate_zeros(levels * sweep->stride, sizeof **histograms);
    if (!*histograms)
        return KIN_FAIL_MEMORY(error);
    for (size_t first = 0; first < levels; first += KIN_CODE_LEVELS) {
        const kin_pass pass = {sweep->problem, sweep->thresholds, sweep->pattern, first,
                               kin_min(KIN_CODE_LEVELS, levels - first)};
        KIN_TRY(kin_pass_run(&pass, tally_tiles, &(tallying){sweep, *histograms}, error));
    }
    return kin_group_reduce(data->group, *histograms, levels * sweep->stride, KIN_SUM_UINT64, error);
}
