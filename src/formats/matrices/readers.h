/* The reader of each binary format. */
#ifndef KIN_FORMATS_MATRIX_READERS_H
#define KIN_FORMATS_MATRIX_READERS_H

#include "formats/bytes/input_file.h"

kin_format_reader kin_read_npy, kin_read_npz, kin_read_safetensors;
kin_format_reader kin_read_fvecs, kin_read_bvecs, kin_read_ivecs;
kin_format_reader kin_read_fbin, kin_read_u8bin, kin_read_i8bin;

#endif
