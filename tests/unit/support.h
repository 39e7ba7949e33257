/* cmocka, and seeded random numbers for the unit tests. */
#ifndef KIN_TESTS_SUPPORT_H
#define KIN_TESTS_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "base/error.h"
#include "base/memory.h"

#define assert_ok(call) assert_int_equal(call, KIN_OK)

static inline size_t random_below(unsigned short *seed, size_t bound) {
    return (size_t)nrand48(seed) % bound;
}

/* Bell-shaped, with mean 0 and deviation 1. */
static inline float random_value(unsigned short *seed) {
    return (float)(2 * (erand48(seed) + erand48(seed) + erand48(seed)) - 3);
}

/* Aligned to a cache line, for free(). */
static inline void *must_allocate(size_t count, size_t size) {
    void *memory = kin_allocate(count, size);
    if (!memory)
        abort();
    return memory;
}

static inline float *random_values(unsigned short *seed, size_t count) {
    float *values = must_allocate(count, sizeof *values);
    for (size_t i = 0; i < count; i++)
        values[i] = random_value(seed);
    return values;
}

/* Options from names and values in turn, closed by NULL. */
static inline kin_options *make_options(const char *const *pairs) {
    kin_options *options = NULL;
    assert_ok(kin_options_create(&options, NULL));
    for (; *pairs; pairs += 2)
        assert_ok(kin_options_set(options, pairs[0], pairs[1], NULL));
    return options;
}

#define OPTIONS(...) make_options((const char *const[]){__VA_ARGS__, NULL})

#endif
