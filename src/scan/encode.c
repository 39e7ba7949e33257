#include "scan/encode.h"

#include <string.h>

#include "base/memory.h"

void kin_encoder_fill(kin_encoder *encoder, const kin_thresholds *thresholds, size_t column, size_t first_level,
                      size_t levels) {
    encoder->dimension = kin_column_dimension(thresholds, column);
    encoder->has_missing = thresholds->table->has_missing;
    kin_threshold_tree_fill(&encoder->tree, thresholds->values + column * thresholds->levels + first_level, levels);
}

/* A missing cell is encoded as infinity, which is below no threshold and so is unusual at no level. */
static void encode_column(const kin_kernels *kernels, const float *values, const kin_encoder *encoder,
                          kin_codes *codes) {
    _Alignas(64) float copy[KIN_TILE_ROWS];
    const bool upper = encoder->dimension.tail == KIN_UPPER;
    if (encoder->has_missing) {
        const float sign = upper ? -1 : 1;
#pragma omp simd
        for (size_t row = 0; row < KIN_TILE_ROWS; row++) {
            const float value = sign * values[row];
            copy[row] = isnan(value) ? INFINITY : value;
        }
    } else if (upper) {
        for (size_t row = 0; row < KIN_TILE_ROWS; row++)
            copy[row] = -values[row];
    }
    kernels->encode(encoder->has_missing || upper ? copy : values, &encoder->tree, codes->bits);
    memset(&codes->lower, upper ? 0 : 0xFF, sizeof codes->lower);
}

/* Neighbouring columns are taken together, since they share the rows' cache lines. */
enum { GROUP = 8, ROWS_AHEAD = 16 };

void kin_encode_tile(const kin_kernels *kernels, const float *values, size_t rows, size_t dimensions,
                     const kin_encoder *encoders, size_t count, kin_codes *codes) {
    _Alignas(64) float columns[GROUP][KIN_TILE_ROWS + 16]; /* padded, or they would share cache sets */
    for (size_t i = 0; i < GROUP; i++)
        memset(&columns[i][rows], 0, (KIN_TILE_ROWS - rows) * sizeof(float));
    for (size_t first = 0; first < count; first += GROUP) {
        const size_t width = kin_min(GROUP, count - first);
        size_t at[GROUP];
        for (size_t i = 0; i < GROUP; i++)
            at[i] = encoders[first + kin_min(i, width - 1)].dimension.index;
        for (size_t row = 0; row < rows; row++) {
            const float *vector = values + row * dimensions;
            __builtin_prefetch(values + kin_min(row + ROWS_AHEAD, rows - 1) * dimensions + at[GROUP - 1]);
#pragma GCC unroll 8
            for (size_t i = 0; i < GROUP; i++)
                columns[i][row] = vector[at[i]];
        }
        for (size_t i = 0; i < width; i++)
            encode_column(kernels, columns[i], &encoders[first + i], &codes[first + i]);
    }
}

static void encode_columns(const kin_kernels *kernels, const float *tile, const kin_encoder *encoders, size_t count,
                           kin_codes *codes) {
    for (size_t i = 0; i < count; i++) {
        const float *next = tile + encoders[kin_min(i + 1, count - 1)].dimension.index * KIN_TILE_ROWS;
        for (size_t row = 0; row < KIN_TILE_ROWS; row += 16)
            __builtin_prefetch(next + row);
        encode_column(kernels, tile + encoders[i].dimension.index * KIN_TILE_ROWS, &encoders[i], &codes[i]);
    }
}

/* The copy is small enough to be made without a look at the stop flag. */
static void *lay_out_by_tile(const kin_data *data, const int *stop_flag) {
    (void)stop_flag;
    const size_t dimensions = data->table.dimensions;
    float *tiles = kin_allocate_zeros(data->tiles * KIN_TILE_ROWS, dimensions * sizeof *tiles);
    for (size_t row = 0; tiles && row < data->table.rows; row++)
        for (size_t i = 0; i < dimensions; i++)
            tiles[(row / KIN_TILE_ROWS * dimensions + i) * KIN_TILE_ROWS + row % KIN_TILE_ROWS] =
                data->table.values[row * dimensions + i];
    return tiles;
}

/* A problem with absent rows is usually one of the harness's many draws on the same data. For those it pays to keep a
 * copy of the data in which each column of a tile is contiguous, unless that copy would be large. */
kin_status kin_encoding_open(const kin_problem *problem, const kin_thresholds *thresholds, const kin_pattern *pattern,
                             size_t first_level, size_t levels, kin_encoding *encoding, kin_error *error) {
    enum { MOST_COPIED_VALUES = 1 << 26 };
    const kin_data *data = problem->data;
    const bool copied =
        problem->absent_count > 0 && data->tiles * KIN_TILE_ROWS * problem->dimensions <= MOST_COPIED_VALUES;
    kin_encoding_free(encoding);
    *encoding = (kin_encoding){data, copied ? kin_data_cached(data, KIN_CACHED_TILES, lay_out_by_tile, NULL) : NULL,
                               kin_allocate(pattern->column_count, sizeof(kin_encoder)), pattern->column_count};
    if (!encoding->encoders)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < encoding->count; i++)
        kin_encoder_fill(&encoding->encoders[i], thresholds, pattern->columns[i], first_level, levels);
    return KIN_OK;
}

void kin_encoding_run(const kin_encoding *encoding, size_t tile, kin_codes *codes) {
    const kin_data *data = encoding->data;
    const size_t dimensions = data->table.dimensions;
    const size_t row = data->origin + tile * KIN_TILE_ROWS, end = data->table.first_row + data->table.row_count;
    if (encoding->by_tile)
        encode_columns(data->kernels, encoding->by_tile + row * dimensions, encoding->encoders, encoding->count, codes);
    else
        kin_encode_tile(data->kernels, kin_data_local(data, row), kin_min(KIN_TILE_ROWS, end - row), dimensions,
                        encoding->encoders, encoding->count, codes);
}

void kin_encoding_free(kin_encoding *encoding) {
    kin_free_at(&encoding->encoders);
}
