/* Turning values into codes, which say at which levels a value is unusual. */
#ifndef KIN_SCAN_ENCODE_H
#define KIN_SCAN_ENCODE_H

#include "scan/pattern.h"

typedef struct {
    kin_threshold_tree tree;
    kin_dimension dimension;
    bool has_missing; /* the values may be NaN */
} kin_encoder;

/* Prepares to encode a column at up to KIN_CODE_LEVELS levels, from `first_level` on. */
void kin_encoder_fill(kin_encoder *encoder, const kin_thresholds *thresholds, size_t column, size_t first_level,
                      size_t levels);

/* Fills codes[i] by encoders[i], for up to a tile of rows. Every row is marked as lying in the encoder's tail. */
void kin_encode_tile(const kin_kernels *kernels, const float *values, size_t rows, size_t dimensions,
                     const kin_encoder *encoders, size_t count, kin_codes *codes);

/* A pattern's columns at up to KIN_CODE_LEVELS levels, ready to be encoded from a problem's vectors. */
typedef struct {
    const kin_data *data;
    const float *by_tile; /* the values as [tile][dimension][row], if the data has such a copy */
    kin_encoder *encoders;
    size_t count;
} kin_encoding;

/* Replaces what `encoding` held. */
kin_status kin_encoding_open(const kin_problem *problem, const kin_thresholds *thresholds, const kin_pattern *pattern,
                             size_t first_level, size_t levels, kin_encoding *encoding, kin_error *error);
void kin_encoding_run(const kin_encoding *encoding, size_t tile, kin_codes *codes);
void kin_encoding_free(kin_encoding *encoding);

#endif
