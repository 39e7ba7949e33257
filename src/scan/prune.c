/* A row's count can only rise with alpha, and for given counts every statistic falls as alpha rises. So if the counts
 * at one level are scored with a lower level's alpha, no level between the two can score more. Levels whose bound is
 * below the best score so far are skipped.
 *
 * With few columns the counts vary widely between rows, and the bound is close. With hundreds it is not, and sweep.c
 * counts every level in one pass over the codes. */
#include "scan/prune.h"

#include <math.h>
#include <string.h>

#include "scan/pass.h"

enum { MOST_COLUMNS = 16, FIRST_STEP = 8, TASK_TILES = 8 };

typedef struct {
    kin_sweep *sweep;
    kin_codes *codes; /* [tile][column] */
    uint64_t *histograms;
    double best;
} pruner;

bool kin_prune_suits(const kin_sweep *sweep) {
    return sweep->pattern->column_count <= MOST_COLUMNS && sweep->thresholds->levels <= KIN_CODE_LEVELS &&
           !kin_reads_index(sweep->problem, sweep->thresholds);
}

/* Encodes all tiles, and fills the totals, which serve only to order rows of equal count. A row's true total is a
 * constant less the sum of its codes. So that sum with its bits flipped gives the same order, without any counting. */
static void encode_and_total(const pruner *work, const kin_encoding *encoding) {
    const kin_sweep *sweep = work->sweep;
    const kin_data *data = encoding->data;
#pragma omp parallel for num_threads(kin_thread_count(sweep->problem->options, data->tiles / TASK_TILES))
    for (size_t tile = 0; tile < data->tiles; tile++) {
        if (kin_is_stopped(sweep->problem->options->stop_flag))
            continue;
        kin_codes *codes = work->codes + tile * encoding->count;
        kin_plane *total = sweep->totals + tile * sweep->total_bits;
        kin_encoding_run(encoding, tile, codes);
        memset(total, 0, sweep->total_bits * sizeof *total);
        data->kernels->add(
            total, sweep->total_bits,
            (kin_numbers){codes->bits, kin_min(KIN_CODE_BITS, sweep->total_bits), encoding->count, KIN_CODE_PLANES});
        for (size_t bit = 0; bit < sweep->total_bits; bit++)
            for (size_t word = 0; word < KIN_TILE_WORDS; word++)
                total[bit].words[word] = ~total[bit].words[word];
    }
}

/* Counts all tiles at one level into the sweep's first slots, and tallies them into `histogram` unless that is NULL. */
static void count_level(const pruner *work, size_t level, uint64_t *histogram) {
    kin_sweep *sweep = work->sweep;
    const kin_data *data = sweep->problem->data;
    const size_t width = sweep->pattern->column_count;
    kin_code_column columns[MOST_COLUMNS];
    for (size_t i = 0; i < width; i++)
        columns[i] = (kin_code_column){work->codes + i,
                                       kin_column_dimension(sweep->thresholds, sweep->pattern->columns[i]).tail};
    for (size_t tile = 0; tile < data->tiles; tile++) {
        data->kernels->count_level(columns, width, tile * width, tile * width, level, sweep->bits,
                                   kin_sweep_kept(sweep, tile, 0));
        sweep->kept_levels[tile] = (uint64_t)1 << level;
    }
    if (histogram)
        data->kernels->tally((kin_numbers){sweep->kept, sweep->bits, data->tiles, sweep->bits},
                             sweep->problem->candidates, 1, histogram);
}

/* The best subset of `levels` histograms from `counted_level` on, when scored with the alphas from `alpha_level` on. */
static kin_subset best_among(const pruner *work, size_t counted_level, size_t alpha_level, size_t levels) {
    const kin_sweep *sweep = work->sweep;
    return kin_best_subset(work->histograms + counted_level * sweep->stride, sweep->stride,
                           sweep->pattern->column_count, sweep->thresholds->alphas + alpha_level, levels,
                           sweep->problem->options->statistic);
}

static kin_status try_level(pruner *work, size_t level, kin_error *error) {
    KIN_TRY(kin_fail_if_stopped(work->sweep->problem->options->stop_flag, error));
    uint64_t *histogram = work->histograms + level * work->sweep->stride;
    count_level(work, level, histogram);
    KIN_TRY(kin_group_reduce(work->sweep->problem->data->group, histogram, work->sweep->stride, KIN_SUM_UINT64, error));
    work->best = fmax(work->best, best_among(work, level, level, 1).score);
    return KIN_OK;
}

/* Tries the levels from `first` up to `tried`, which has been tried, by bisection. A level that might tie with the best
 * is not skipped, so that kin_best_subset decides between them. */
static kin_status try_below(pruner *work, size_t first, size_t tried, kin_error *error) {
    while (first < tried && best_among(work, tried, first, 1).score >= work->best * (1 - 1e-9)) {
        const size_t middle = (first + tried) / 2;
        KIN_TRY(try_level(work, middle, error));
        KIN_TRY(try_below(work, middle + 1, tried, error));
        tried = middle;
    }
    return KIN_OK;
}

kin_status kin_prune_tally(kin_sweep *sweep, uint64_t **histograms, kin_error *error) {
    const size_t levels = sweep->thresholds->levels, tiles = sweep->problem->data->tiles;
    KIN_CLEANUP(kin_encoding_free) kin_encoding encoding = {0};
    KIN_TRY(kin_encoding_open(sweep->problem, sweep->thresholds, sweep->pattern, 0, levels, &encoding, error));
    KIN_OWNED kin_codes *codes = kin_allocate(tiles * encoding.count, sizeof *codes);
    *histograms = kin_allocate_zeros(levels * sweep->stride, sizeof **histograms);
    if (!codes || !*histograms)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(kin_sweep_allocate(sweep, 1, error));
    pruner work = {sweep, codes, *histograms, 0};
    encode_and_total(&work, &encoding);
    for (size_t first = 0; first < levels; first += FIRST_STEP)
        KIN_TRY(try_level(&work, kin_min(first + FIRST_STEP, levels) - 1, error));
    for (size_t first = 0; first < levels; first += FIRST_STEP)
        KIN_TRY(try_below(&work, first, kin_min(first + FIRST_STEP, levels) - 1, error));
    count_level(&work, best_among(&work, 0, 0, levels).level, NULL);
    return KIN_OK;
}
