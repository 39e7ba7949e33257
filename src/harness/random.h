/* Random numbers that depend on a seed and a purpose alone. */
#ifndef KIN_HARNESS_RANDOM_H
#define KIN_HARNESS_RANDOM_H

#include <gsl/gsl_rng.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

/* False if memory ran out, where gsl_rng_alloc would abort. */
static inline bool random_open(gsl_rng *generator, size_t seed, const char *purpose) {
    *generator = (gsl_rng){gsl_rng_mt19937, malloc(gsl_rng_mt19937->size)};
    if (generator->state)
        gsl_rng_set(generator, XXH64(purpose, strlen(purpose), seed) & 0xFFFFFFFFU);
    return generator->state;
}

static inline void random_close(gsl_rng *generator) {
    free(generator->state);
}

#endif
