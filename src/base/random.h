/* GSL's Mersenne Twister. */
#ifndef KIN_BASE_RANDOM_H
#define KIN_BASE_RANDOM_H

#include <gsl/gsl_rng.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

/* False if memory ran out, where gsl_rng_alloc would abort. */
static inline bool kin_random_open(gsl_rng *generator, uint32_t seed) {
    *generator = (gsl_rng){gsl_rng_mt19937, malloc(gsl_rng_mt19937->size)};
    if (generator->state)
        gsl_rng_set(generator, seed);
    return generator->state;
}

static inline void kin_random_close(gsl_rng *generator) {
    free(generator->state);
}

#endif
