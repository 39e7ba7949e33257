/* From floats to codes. */
#ifndef KIN_SCAN_ENCODE_H
#define KIN_SCAN_ENCODE_H

#include "scan/thresholds.h"

typedef struct {
    kin_ladder ladder;
    kin_dimension dimension;
} kin_encoder;

/* Tells apart `levels` <= KIN_CODE_LEVELS levels of a column, from `first_level` on. */
void kin_encoder_fill(kin_encoder *encoder, const kin_thresholds *thresholds, size_t column, size_t first_level,
                      size_t levels);

/* codes[i] from encoders[i], for up to a tile of rows. Every row is marked as lying in the encoder's tail. */
void kin_encode_tile(const kin_kernels *kernels, const float *values, size_t rows, size_t dimensions,
                     const kin_encoder *encoders, size_t count, kin_codes *codes);
/* The same from a tile of kin_tiles_of. */
void kin_encode_columns(const kin_kernels *kernels, const float *tile, const kin_encoder *encoders, size_t count,
                        kin_codes *codes);

/* The values as [tile][dimension][row], built on the first call. NULL if the data is too large for a second copy. */
const float *kin_tiles_of(const kin_data *data);

#endif
