#include "scan/encode.h"

#include <string.h>

#include "base/memory.h"

void kin_encoder_fill(kin_encoder *encoder, const kin_thresholds *thresholds, size_t column, size_t first_level,
                      size_t levels) {
    encoder->dimension = kin_column_dimension(thresholds, column);
    kin_ladder_fill(&encoder->ladder, thresholds->values + column * thresholds->levels + first_level, levels);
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
        for (size_t i = 0; i < width; i++) {
            const bool upper = encoders[first + i].dimension.tail == KIN_UPPER;
            if (upper)
                for (size_t row = 0; row < KIN_TILE_ROWS; row++)
                    columns[i][row] = -columns[i][row];
            kernels->encode(columns[i], &encoders[first + i].ladder, codes[first + i].bits);
            memset(&codes[first + i].lower, upper ? 0 : 0xFF, sizeof(kin_plane));
        }
    }
}
