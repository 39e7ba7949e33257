#include "index/codes.h"

#include <omp.h>
#include <string.h>

#include "base/memory.h"
#include "scan/encode.h"

enum { STRETCH_BYTES = 32 << 20, DIMENSIONS_AT_ONCE = 16 };

/* encoders[2 * dimension + tail], for the default grid. */
static kin_status fill_encoders(const kin_data *data, kin_encoder *encoders, kin_error *error) {
    const size_t dimensions = data->table.dimensions;
    const kin_options grid = {.tails = KIN_BOTH_TAILS, .alpha_max = 0.5, .alpha_steps = KIN_INDEX_LEVELS};
    KIN_CLEANUP(kin_thresholds_free) kin_thresholds thresholds = {0};
    KIN_TRY(kin_thresholds_compute(
        &(kin_problem){.data = data, .options = &grid, .dimensions = dimensions, .moments = data->moments}, &thresholds,
        error));
    for (size_t i = 0; i < 2 * dimensions; i++)
        kin_encoder_fill(&encoders[i], &thresholds, i / 2 + i % 2 * dimensions, 0, KIN_INDEX_LEVELS);
    return KIN_OK;
}

/* No alpha exceeds a half, so a value is unusual in one tail at most, and that tail's code is kept. */
static void merge_tails(const kin_kernels *kernels, const kin_codes *lower, const kin_codes *upper, kin_codes *merged) {
    const kin_plane never_low = kernels->at_least(lower->bits, KIN_CODE_BITS, &lower->lower, KIN_INDEX_LEVELS);
    for (size_t word = 0; word < KIN_TILE_WORDS; word++) {
        const uint64_t low = ~never_low.words[word];
        merged->lower.words[word] = low;
        for (size_t bit = 0; bit < KIN_CODE_BITS; bit++)
            merged->bits[bit].words[word] =
                (lower->bits[bit].words[word] & low) | (upper->bits[bit].words[word] & ~low);
    }
}

static void encode_tile(const kin_table *table, const kin_kernels *kernels, const kin_encoder *encoders, size_t tile,
                        kin_codes *codes, size_t stride) {
    const size_t row = tile * KIN_TILE_ROWS, dimensions = table->dimensions;
    for (size_t first = 0; first < dimensions; first += DIMENSIONS_AT_ONCE) {
        const size_t count = kin_min(DIMENSIONS_AT_ONCE, dimensions - first);
        kin_codes tails[2 * DIMENSIONS_AT_ONCE];
        kin_encode_tile(kernels, table->values + row * dimensions, kin_min(KIN_TILE_ROWS, table->rows - row),
                        dimensions, encoders + 2 * first, 2 * count, tails);
        for (size_t i = 0; i < count; i++)
            merge_tails(kernels, &tails[2 * i], &tails[2 * i + 1], &codes[(first + i) * stride]);
    }
}

kin_status kin_codes_compute(const kin_data *data, const kin_options *options, const kin_watcher *watcher,
                             kin_code_sink *sink, kin_error *error) {
    const kin_table *table = &data->table;
    const size_t dimensions = table->dimensions, tiles = kin_divide_up(table->rows, KIN_TILE_ROWS);
    const size_t stretch = kin_min(kin_divide_up(STRETCH_BYTES, dimensions * sizeof(kin_codes)), tiles);
    KIN_OWNED kin_encoder *encoders = kin_allocate(2 * dimensions, sizeof *encoders);
    KIN_OWNED kin_codes *codes = kin_allocate(stretch * dimensions, sizeof *codes);
    if (!encoders || !codes)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(fill_encoders(data, encoders, error));
    for (size_t first = 0; first < tiles; first += stretch) {
        KIN_TRY(kin_fail_if_stopped(options->stop_flag, error));
        const size_t count = kin_min(stretch, tiles - first), row = first * KIN_TILE_ROWS;
#pragma omp parallel for num_threads(kin_thread_count(options, count)) schedule(dynamic)
        for (size_t i = 0; i < count; i++)
            encode_tile(table, data->kernels, encoders, first + i, codes + i, stretch);
        for (size_t dimension = 0; dimension < dimensions; dimension++)
            KIN_TRY(sink(watcher->context, codes + dimension * stretch, count, dimension * tiles + first, error));
        watcher->passed(watcher->context, "codes", row, kin_min(count * KIN_TILE_ROWS, table->rows - row));
    }
    return KIN_OK;
}
