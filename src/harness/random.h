/* Random numbers that depend on a seed and a purpose alone. */
#ifndef KIN_HARNESS_RANDOM_H
#define KIN_HARNESS_RANDOM_H

#include <string.h>
#include <xxhash.h>

#include "base/random.h"

static inline bool random_open(gsl_rng *generator, size_t seed, const char *purpose) {
    return kin_random_open(generator, (uint32_t)XXH64(purpose, strlen(purpose), seed));
}

#endif
