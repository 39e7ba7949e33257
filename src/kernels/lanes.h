/* Vectors as wide as the instruction set that the including file is compiled for. */
#ifndef KIN_KERNELS_LANES_H
#define KIN_KERNELS_LANES_H

#include "kernels/kernels.h"

#ifdef __AVX2__
#include <immintrin.h>
#endif

#if defined(__AVX512F__)
enum { LANE_BYTES = 64 };
#elif defined(__AVX2__)
enum { LANE_BYTES = 32 };
#else
enum { LANE_BYTES = 16 };
#endif

typedef long long bit_lanes __attribute__((vector_size(LANE_BYTES), may_alias));
typedef int32_t integer_lanes __attribute__((vector_size(LANE_BYTES)));
typedef float float_lanes __attribute__((vector_size(LANE_BYTES)));
typedef double double_lanes __attribute__((vector_size(LANE_BYTES)));
typedef uint32_t unsigned_lanes __attribute__((vector_size(LANE_BYTES)));

enum { SLICES = sizeof(kin_plane) / LANE_BYTES }; /* a slice is the part of a plane that one vector holds */

#define ALWAYS_INLINE static inline __attribute__((always_inline))
/* Makes the compiler assume that the object is read and changed here, so that it cannot keep it in registers. */
#define KEEP_IN_MEMORY(object) __asm__("" : "+m"(object))
/* Makes the compiler assume that the pointer changes here, so that it cannot reuse what it has loaded through it. */
#define HIDE(pointer) __asm__("" : "+r"(pointer))
#define UNROLLED _Pragma("GCC unroll 32")

ALWAYS_INLINE bit_lanes load(const kin_plane *plane, size_t slice) {
    return ((const bit_lanes *)plane)[slice];
}

/* Returns a pointer at whose [i * SLICES] is this slice of plane i. Hiding it makes the compiler address all the planes
 * from one register. */
ALWAYS_INLINE const bit_lanes *slice_of(const kin_plane *planes, size_t slice) {
    const bit_lanes *lanes = (const bit_lanes *)planes + slice;
    HIDE(lanes);
    return lanes;
}

ALWAYS_INLINE void store(kin_plane *plane, size_t slice, bit_lanes bits) {
    ((bit_lanes *)plane)[slice] = bits;
}

/* These two give `b` in a lane where either number is NaN. */
ALWAYS_INLINE float_lanes greater(float_lanes a, float_lanes b) {
#if defined(__AVX512F__)
    return _mm512_max_ps(a, b);
#elif defined(__AVX2__)
    return _mm256_max_ps(a, b);
#else
    const integer_lanes first = a > b;
    return (float_lanes)(((integer_lanes)a & first) | ((integer_lanes)b & ~first));
#endif
}

ALWAYS_INLINE float_lanes lesser(float_lanes a, float_lanes b) {
#if defined(__AVX512F__)
    return _mm512_min_ps(a, b);
#elif defined(__AVX2__)
    return _mm256_min_ps(a, b);
#else
    const integer_lanes first = a < b;
    return (float_lanes)(((integer_lanes)a & first) | ((integer_lanes)b & ~first));
#endif
}

ALWAYS_INLINE float_lanes square_root(float_lanes x) {
#if defined(__AVX512F__)
    return _mm512_sqrt_ps(x);
#elif defined(__AVX2__)
    return _mm256_sqrt_ps(x);
#else
    return (float_lanes){sqrtf(x[0]), sqrtf(x[1]), sqrtf(x[2]), sqrtf(x[3])};
#endif
}

/* Rounds once or twice, depending on the instruction set. */
ALWAYS_INLINE float_lanes multiply_add(float_lanes a, float_lanes b, float_lanes c) {
#if defined(__AVX512F__)
    return _mm512_fmadd_ps(a, b, c);
#elif defined(__AVX2__)
    return _mm256_fmadd_ps(a, b, c);
#else
    return a * b + c;
#endif
}

#endif
