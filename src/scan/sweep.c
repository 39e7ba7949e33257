/* The winning alpha is known only after the pass, and its counts are needed to name the rows. Keeping every alpha's
 * would cost more than it saves, so a pilot on a few tiles guesses the winner and the pass keeps the counts around
 * it. A wrong guess costs a second pass at one alpha, never a wrong answer. */
#include "scan/sweep.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "scan/encode.h"

enum { KEEP_ALL_BYTES = 4 << 20, KEPT_LEVELS = 7, PILOT_STEP = 37, TASK_TILES = 8 };

typedef enum { EVERY_LEVEL, KEPT_LEVEL, COARSE_TOTALS } goal;

/* Levels that one set of codes tells apart: the whole grid on an index, else up to KIN_CODE_LEVELS of it. */
typedef struct {
    goal goal;
    size_t first_level, levels;
    const size_t *index_levels; /* NULL if the codes are made from the vectors */
    const kin_encoding *encoding;
    size_t tile_step;
    uint64_t *histograms; /* for EVERY_LEVEL */
} batch;

typedef struct {
    kin_code_column *columns;
    kin_codes *codes;
    kin_plane *counts;
    uint64_t *histograms;
} workspace;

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

bool kin_sweep_reads_index(const kin_sweep *sweep) {
    return sweep->problem->data->codes && sweep->thresholds->index_levels && sweep->problem->absent_count == 0;
}

void kin_sweep_free(kin_sweep *sweep) {
    free(sweep->totals);
    free(sweep->kept);
}

static bool open_workspace(const kin_sweep *sweep, const batch *part, workspace *work) {
    const kin_data *data = sweep->problem->data;
    const size_t width = sweep->pattern->column_count;
    *work = (workspace){
        .columns = kin_allocate(width, sizeof(kin_code_column)),
        .codes = kin_allocate(part->index_levels ? 0 : width, sizeof(kin_codes)),
        .counts = kin_allocate(KIN_CODE_LEVELS * sweep->bits, sizeof(kin_plane)),
        .histograms = kin_allocate_zeros(part->histograms ? part->levels * sweep->stride : 0, sizeof(uint64_t)),
    };
    if (!work->columns || !work->codes || !work->counts || !work->histograms)
        return false;
    for (size_t i = 0; i < width; i++) {
        const kin_dimension dimension = kin_column_dimension(sweep->thresholds, sweep->pattern->columns[i]);
        work->columns[i] = (kin_code_column){
            part->index_levels ? data->codes + dimension.index * data->code_stride : work->codes + i, dimension.tail};
    }
    return true;
}

static void close_workspace(workspace *work) {
    free(work->columns);
    free(work->codes);
    free(work->counts);
    free(work->histograms);
}

static size_t code_of(const batch *part, size_t level) {
    return part->index_levels ? part->index_levels[level] : level - part->first_level;
}

static kin_plane *kept_counts(const kin_sweep *sweep, size_t tile, size_t level) {
    return sweep->kept + (tile * sweep->kept_levels + level - sweep->first_kept) * sweep->bits;
}

static void tally_levels(const kin_sweep *sweep, const batch *part, const workspace *work, size_t tile) {
    const kin_kernels *kernels = sweep->problem->data->kernels;
    const size_t bits = sweep->bits, width = sweep->pattern->column_count;
    kin_plane *total = sweep->totals + tile * sweep->total_bits;
    if (part->first_level == 0)
        memset(total, 0, sweep->total_bits * sizeof *total);
    for (size_t i = 0; i < part->levels; i++) {
        const size_t level = part->first_level + i;
        const kin_plane *counts = work->counts + code_of(part, level) * bits;
        kernels->add(total, kin_bits_for(width * (level + 1)), counts, bits);
        if (level - sweep->first_kept < sweep->kept_levels)
            memcpy(kept_counts(sweep, tile, level), counts, bits * sizeof *counts);
        kernels->tally(counts, bits, &sweep->problem->candidates[tile],
                       kin_least_useful_count(sweep->thresholds->alphas[level], width),
                       work->histograms + i * sweep->stride);
    }
}

static void sweep_tile(const kin_sweep *sweep, const batch *part, const workspace *work, size_t tile) {
    const kin_data *data = sweep->problem->data;
    const size_t width = sweep->pattern->column_count, last = code_of(part, part->first_level + part->levels - 1);
    size_t at = 0, next = 0; /* among the codes */
    if (part->index_levels) {
        at = tile;
        next = tile + part->tile_step < data->tiles ? tile + part->tile_step : tile;
    } else {
        kin_encoding_run(part->encoding, tile, work->codes);
    }
    if (part->goal == COARSE_TOTALS) {
        data->kernels->count_coarsely(work->columns, width, at, next, sweep->total_bits,
                                      sweep->totals + tile * sweep->total_bits);
    } else if (part->goal == KEPT_LEVEL) {
        data->kernels->count_level(work->columns, width, at, next, last, sweep->bits,
                                   kept_counts(sweep, tile, part->first_level));
    } else {
        data->kernels->count(work->columns, width, at, next, last + 1, sweep->bits, work->counts);
        tally_levels(sweep, part, work, tile);
    }
}

static kin_status sweep_batch(const kin_sweep *sweep, const batch *part, kin_error *error) {
    const size_t tiles = sweep->problem->data->tiles;
    bool failed = false;
#pragma omp parallel num_threads(kin_thread_count(sweep->problem->options, tiles / part->tile_step / TASK_TILES))
    {
        workspace work;
        const bool ready = open_workspace(sweep, part, &work);
#pragma omp for schedule(guided, TASK_TILES) nowait
        for (size_t tile = 0; tile < tiles; tile += part->tile_step)
            if (ready)
                sweep_tile(sweep, part, &work, tile);
#pragma omp critical(kin_sweep)
        {
            failed |= !ready;
            for (size_t i = 0; ready && part->histograms && i < part->levels * sweep->stride; i++)
                part->histograms[part->first_level * sweep->stride + i] += work.histograms[i];
        }
        close_workspace(&work);
    }
    return failed ? KIN_FAIL_MEMORY(error) : KIN_OK;
}

static kin_status run(kin_sweep *sweep, batch part, kin_error *error) {
    const kin_problem *problem = sweep->problem;
    const kin_thresholds *thresholds = sweep->thresholds;
    const size_t tiles = problem->data->tiles;
    if (!sweep->totals)
        sweep->totals = kin_allocate(tiles * sweep->total_bits, sizeof(kin_plane));
    free(sweep->kept);
    sweep->kept = kin_allocate(tiles * sweep->kept_levels * sweep->bits, sizeof(kin_plane));
    if (!sweep->totals || !sweep->kept)
        return KIN_FAIL_MEMORY(error);

    const size_t end = part.goal == KEPT_LEVEL ? part.first_level + 1 : thresholds->levels;
    part.levels = end - part.first_level;
    if (kin_sweep_reads_index(sweep)) {
        part.index_levels = thresholds->index_levels;
        return sweep_batch(sweep, &part, error);
    }
    KIN_CLEANUP(kin_encoding_free) kin_encoding encoding = {0};
    part.encoding = &encoding;
    for (; part.first_level < end; part.first_level += KIN_CODE_LEVELS) {
        part.levels = kin_min(KIN_CODE_LEVELS, end - part.first_level);
        KIN_TRY(
            kin_encoding_open(problem, thresholds, sweep->pattern, part.first_level, part.levels, &encoding, error));
        KIN_TRY(sweep_batch(sweep, &part, error));
    }
    return KIN_OK;
}

kin_status kin_sweep_coarsely(kin_sweep *sweep, kin_error *error) {
    sweep->total_bits = sweep->bits + 3;
    return run(sweep, (batch){COARSE_TOTALS, .tile_step = 1}, error);
}

static kin_status choose_kept_levels(kin_sweep *sweep, uint64_t *histograms, kin_error *error) {
    const size_t levels = sweep->thresholds->levels;
    if (levels <= KEPT_LEVELS ||
        sweep->problem->data->tiles * levels * sweep->bits * sizeof(kin_plane) <= KEEP_ALL_BYTES) {
        sweep->kept_levels = levels;
        return KIN_OK;
    }
    KIN_TRY(run(sweep, (batch){EVERY_LEVEL, .tile_step = PILOT_STEP, .histograms = histograms}, error));
    const kin_subset guess = kin_best_subset(histograms, sweep->stride, sweep->pattern->column_count,
                                             sweep->thresholds->alphas, levels, sweep->problem->options->statistic);
    memset(histograms, 0, levels * sweep->stride * sizeof *histograms);
    sweep->first_kept = kin_min(guess.level - kin_min(guess.level, KEPT_LEVELS / 2), levels - KEPT_LEVELS);
    sweep->kept_levels = KEPT_LEVELS;
    return KIN_OK;
}

kin_status kin_sweep_tally(kin_sweep *sweep, uint64_t **histograms, kin_error *error) {
    const size_t entries = sweep->thresholds->levels * sweep->stride;
    *histograms = kin_allocate_zeros(entries, sizeof **histograms);
    if (!*histograms)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(choose_kept_levels(sweep, *histograms, error));
    KIN_TRY(run(sweep, (batch){EVERY_LEVEL, .tile_step = 1, .histograms = *histograms}, error));
    return kin_group_reduce(sweep->problem->data->group, *histograms, entries, KIN_SUM_UINT64, error);
}

kin_status kin_sweep_collect(kin_sweep *sweep, size_t level, size_t least, uint64_t *histogram, kin_hits *hits,
                             kin_error *error) {
    const kin_data *data = sweep->problem->data;
    if (level - sweep->first_kept >= sweep->kept_levels) {
        sweep->first_kept = level;
        sweep->kept_levels = 1;
        KIN_TRY(run(sweep, (batch){KEPT_LEVEL, level, .tile_step = 1}, error));
    }
    memset(histogram, 0, sweep->stride * sizeof *histogram);
    const double fraction = ldexp(1, -(int)sweep->total_bits);
    /* Room that stays unused is never touched, and costs less than growing. */
    KIN_TRY(kin_hits_reserve(hits, kin_min(data->table.row_count, 1 << 22), error));
    for (size_t tile = 0; tile < data->tiles; tile++) {
        const kin_plane *counts = kept_counts(sweep, tile, level);
        const kin_plane *total = sweep->totals + tile * sweep->total_bits, *mask = &sweep->problem->candidates[tile];
        data->kernels->tally(counts, sweep->bits, mask, 0, histogram);
        const kin_plane members = data->kernels->at_least(counts, sweep->bits, mask, least);
        const size_t first_row = data->origin + tile * KIN_TILE_ROWS, first_hit = hits->count;
        KIN_TRY(kin_hits_reserve(hits, KIN_TILE_ROWS, error));
        kin_plane_list(&members, first_row, hits);
        for (kin_hit *hit = hits->items + first_hit; hit < hits->items + hits->count; hit++)
            hit->score = (double)(int64_t)(sweep->stride + kin_number_at(counts, sweep->bits, hit->row - first_row)) +
                         (double)(int64_t)kin_number_at(total, sweep->total_bits, hit->row - first_row) * fraction;
    }
    KIN_TRY(kin_group_reduce(data->group, histogram, sweep->stride, KIN_SUM_UINT64, error));
    return kin_hits_gather(data, hits, error);
}
