#include "index/codes.h"

#include <omp.h>
#include <string.h>

#include "base/memory.h"
#include "scan/encode.h"

enum { BLOCK_BYTES = 32 << 20, DIMENSIONS_AT_ONCE = 16 };

/* Fills encoders[dimension][tail] for the alphas that an index's codes tell apart. */
static kin_status fill_encoders(const kin_data *data, kin_encoder *encoders, kin_error *error) {
    const size_t dimensions = data->table.dimensions;
    const kin_options grid = {.tails = KIN_BOTH_TAILS, .alpha_max = 0.5, .alpha_steps = KIN_INDEX_LEVELS};
    KIN_CLEANUP(kin_thresholds_free) kin_thresholds thresholds = {0};
    KIN_TRY(kin_thresholds_compute(
        &(kin_problem){.data = data, .options = &grid, .dimensions = dimensions, .moments = data->moments}, &thresholds,
        error));
    for (size_t i = 0; i < dimensions; i++)
        for (kin_tail tail = KIN_LOWER; tail <= KIN_UPPER; tail++)
            kin_encoder_fill(&encoders[2 * i + tail], &thresholds,
                             kin_dimension_column(&thresholds, (kin_dimension){i, tail}), 0, KIN_INDEX_LEVELS);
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
            merge_tails(kernels, &tails[2 * i + KIN_LOWER], &tails[2 * i + KIN_UPPER], &codes[(first + i) * stride]);
    }
}

/* The codes of some neighbouring tiles, as [dimension][tile]. */
typedef struct {
    kin_codes *codes;
    size_t first_tile, tiles;
} code_block;

static kin_status hand_over(const kin_data *data, code_block block, kin_code_sink *sink, void *context,
                            kin_error *error) {
    for (size_t dimension = 0; block.tiles > 0 && dimension < data->table.dimensions; dimension++)
        KIN_TRY(sink(context, block.codes + dimension * block.tiles, block.tiles,
                     dimension * data->tiles + block.first_tile, error));
    return KIN_OK;
}

/* There are two blocks. While the threads encode into one, one of them first hands the other to the sink. */
kin_status kin_codes_compute(const kin_data *data, const kin_options *options, const kin_watcher *watcher,
                             kin_code_sink *sink, kin_error *error) {
    const kin_table *table = &data->table;
    const size_t dimensions = table->dimensions;
    const size_t block_tiles = kin_min(kin_divide_up(BLOCK_BYTES, dimensions * sizeof(kin_codes)), data->tiles);
    KIN_OWNED kin_encoder *encoders = kin_allocate(2 * dimensions, sizeof *encoders);
    KIN_OWNED kin_codes *one = kin_allocate(block_tiles * dimensions, sizeof *one);
    KIN_OWNED kin_codes *other = kin_allocate(block_tiles < data->tiles ? block_tiles * dimensions : 0, sizeof *other);
    if (!encoders || !one || !other)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(fill_encoders(data, encoders, error));
    code_block encoded = {0};
    for (size_t first = 0; first < data->tiles; first += block_tiles) {
        KIN_TRY(kin_fail_if_stopped(options->stop_flag, error));
        const code_block block = {encoded.codes == one ? other : one, first, kin_min(block_tiles, data->tiles - first)};
        kin_status status = KIN_OK;
#pragma omp parallel num_threads(kin_thread_count(options, block.tiles))
        {
#pragma omp single nowait
            status = hand_over(data, encoded, sink, watcher->context, error);
#pragma omp for schedule(dynamic)
            for (size_t i = 0; i < block.tiles; i++)
                encode_tile(table, data->kernels, encoders, first + i, block.codes + i, block.tiles);
        }
        KIN_TRY(status);
        encoded = block;
        const size_t row = first * KIN_TILE_ROWS;
        watcher->passed(watcher->context, "codes", row, kin_min(block.tiles * KIN_TILE_ROWS, table->rows - row));
    }
    return hand_over(data, encoded, sink, watcher->context, error);
}
