/* Vectors as wide as the instruction set that the including file is compiled for, and adders on their bits. */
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

enum { SLICES = sizeof(kin_plane) / LANE_BYTES }; /* vectors in a plane */

#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16")

ALWAYS_INLINE bit_lanes load(const kin_plane *plane, size_t slice) {
    return ((const bit_lanes *)plane)[slice];
}

ALWAYS_INLINE void store(kin_plane *plane, size_t slice, bit_lanes bits) {
    ((bit_lanes *)plane)[slice] = bits;
}

/* A NaN becomes `low`. */
ALWAYS_INLINE float_lanes clamp(float_lanes x, float_lanes low, float_lanes high) {
#if defined(__AVX512F__)
    return _mm512_min_ps(_mm512_max_ps(x, low), high);
#elif defined(__AVX2__)
    return _mm256_min_ps(_mm256_max_ps(x, low), high);
#else
    const integer_lanes above = x > low, beyond = x > high;
    return (float_lanes)(((integer_lanes)x & above & ~beyond) | ((integer_lanes)low & ~above) |
                         ((integer_lanes)high & beyond));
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

/* add_bits: *sum += a + b in every bit position; returns the carries.
 * add_products: the same for (a & a_mask) + (b & b_mask). */
#ifdef __AVX512F__

ALWAYS_INLINE bit_lanes add_bits(bit_lanes *sum, bit_lanes a, bit_lanes b) {
    *sum = _mm512_ternarylogic_epi64(*sum, a, b, 0x96); /* sum ^ a ^ b */
    return _mm512_ternarylogic_epi64(a, b, *sum, 0xD4); /* a == b ? a : ~sum */
}

/* A carry is a sum bit that falls, so the products never have to be formed: three instructions in place of four. */
ALWAYS_INLINE bit_lanes add_products(bit_lanes *sum, bit_lanes a, bit_lanes a_mask, bit_lanes b, bit_lanes b_mask) {
    const bit_lanes before = *sum;
    const bit_lanes between = _mm512_ternarylogic_epi64(before, a_mask, a, 0x78); /* before ^ (a_mask & a) */
    *sum = _mm512_ternarylogic_epi64(between, b_mask, b, 0x78);
    return _mm512_ternarylogic_epi64(before, between, *sum, 0x74); /* between ? ~sum : before */
}

#else

ALWAYS_INLINE bit_lanes add_bits(bit_lanes *sum, bit_lanes a, bit_lanes b) {
    const bit_lanes one = a ^ b, carry = (a & b) | (one & *sum);
    *sum ^= one;
    return carry;
}

ALWAYS_INLINE bit_lanes add_products(bit_lanes *sum, bit_lanes a, bit_lanes a_mask, bit_lanes b, bit_lanes b_mask) {
    return add_bits(sum, a & a_mask, b & b_mask);
}

#endif
#endif
