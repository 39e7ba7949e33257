/* Mirrors of the data: copies with the signs of a random set of axes flipped, which changes no distance or angle. */
#ifndef KIN_HARNESS_MIRROR_H
#define KIN_HARNESS_MIRROR_H

#include "base/error.h"

/* For each axis, whether it is flipped. For free(); NULL if memory ran out. An axis of numbers is flipped with
 * probability 1/2, by the seed and the mirror's number alone. An axis of a category is never flipped. */
bool *mirror_axes(const kin_data *original, size_t seed, size_t number);
/* The caller frees `*mirror`, even after a failure. */
kin_status mirror_open(const kin_data *original, size_t seed, size_t number, kin_data **mirror, kin_error *error);

#endif
