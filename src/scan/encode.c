#include "scan/encode.h"

#include <string.h>

#include "base/memory.h"

void kin_encoder_fill(kin_encoder *encoder, const kin_thresholds *thresholds, size_t column, size_t first_level,
                      size_t levels) {
    encoder->dimension = kin_column_dimension(thresholds, column);
    kin_ladder_fill(&encoder->ladder, thresholds->values + column * thresholds->levels + first_level, levels);
}

static void encode_column(const kin_kernels *kernels, const float *values, const kin_encoder *encoder,
                          kin_codes *codes) {
    _Alignas(64) float negated[KIN_TILE_ROWS];
    const bool upper = encoder->dimension.tail == KIN_UPPER;
    if (upper)
        for (size_t row = 0; row < KIN_TILE_ROWS; row++)
            negated[row] = -values[row];
    kernels->encode(upper ? negated : values, &encoder->ladder, codes->bits);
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

void kin_encode_columns(const kin_kernels *kernels, const float *tile, const kin_encoder *encoders, size_t count,
                        kin_codes *codes) {
    for (size_t i = 0; i < count; i++) {
        const float *next = tile + encoders[kin_min(i + 1, count - 1)].dimension.index * KIN_TILE_ROWS;
        for (size_t row = 0; row < KIN_TILE_ROWS; row += 16)
            __builtin_prefetch(next + row);
        encode_column(kernels, tile + encoders[i].dimension.index * KIN_TILE_ROWS, &encoders[i], &codes[i]);
    }
}

static void *lay_out_by_tile(const kin_data *data) {
    const size_t dimensions = data->table.dimensions;
    float *tiles = kin_allocate_zeros(data->tiles * KIN_TILE_ROWS, dimensions * sizeof *tiles);
    for (size_t row = 0; tiles && row < data->table.rows; row++)
        for (size_t i = 0; i < dimensions; i++)
            tiles[(row / KIN_TILE_ROWS * dimensions + i) * KIN_TILE_ROWS + row % KIN_TILE_ROWS] =
                data->table.values[row * dimensions + i];
    return tiles;
}

const float *kin_tiles_of(const kin_data *data) {
    enum { MOST_VALUES = 1 << 26 };
    const bool small = data->tiles * KIN_TILE_ROWS * data->table.dimensions <= MOST_VALUES;
    return small ? kin_data_cached(data, KIN_CACHED_TILES, lay_out_by_tile) : NULL;
}
