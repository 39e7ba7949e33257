/* Mirrors of the data: copies with the signs of a random set of axes flipped, which changes no distance or angle. */
#ifndef KIN_HARNESS_MIRROR_H
#define KIN_HARNESS_MIRROR_H

#include "base/error.h"

typedef struct {
    kin_data *data;
    float *values; /* what `data` borrows */
} mirrored_data;

/* A flag for each axis, for free(); NULL if memory ran out. Each is true with probability 1/2, and depends on the
 * seed, the mirror's number and the axis alone. */
bool *mirror_axes(size_t seed, size_t number, size_t dimensions);
/* Call mirror_close afterwards, even after a failure. */
kin_status mirror_open(const kin_data *original, size_t seed, size_t number, mirrored_data *mirror, kin_error *error);
void mirror_close(mirrored_data *mirror);

#endif
