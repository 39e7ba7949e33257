/* Random numbers: a stream from GSL's Mersenne Twister, or one for each index. */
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

/* A number in [0, 1) by SplitMix64's mixing. Unlike a generator's stream, these can be entered at any index. */
static inline double kin_uniform(uint64_t seed, uint64_t index) {
    uint64_t bits = (index + (seed << 48) + 1) * 0x9E3779B97F4A7C15U;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return (double)(int64_t)((bits ^ bits >> 31) >> 11) * 0x1p-53;
}

#endif
