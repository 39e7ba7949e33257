/* The kernels for AVX2 with BMI2. */
#include "kernels/kernels.h"

#ifdef __x86_64__
#include "kernels/float_loops.h"
#include "kernels/plane_loops.h"

/* nodes[index], for 8, 16 or 32 nodes. A blend reads the sign, so a shift brings it the deciding bit. */
ALWAYS_INLINE __m256 look_up_8(const float *nodes, __m256i index) {
    return _mm256_permutevar8x32_ps(_mm256_loadu_ps(nodes), index);
}

ALWAYS_INLINE __m256 look_up_16(const float *nodes, __m256i index) {
    return _mm256_blendv_ps(look_up_8(nodes, index), look_up_8(nodes + 8, index), (__m256)_mm256_slli_epi32(index, 28));
}

ALWAYS_INLINE __m256 look_up_32(const float *nodes, __m256i index) {
    return _mm256_blendv_ps(look_up_16(nodes, index), look_up_16(nodes + 16, index),
                            (__m256)_mm256_slli_epi32(index, 27));
}

/* Each step of a binary search yields one bit of the code, which is one plane. */
static void encode(const float *values, const kin_ladder *ladder, kin_plane *code) {
    for (size_t byte = 0; byte < sizeof *code; byte++) {
        const __m256 value = _mm256_loadu_ps(values + 8 * byte);
        __m256i index = _mm256_setzero_si256();
        UNROLLED for (size_t depth = 0; depth < KIN_CODE_BITS; depth++) {
            const float *nodes = &ladder->nodes[1 << depth];
            const __m256 threshold = depth < 4    ? look_up_8(nodes, index)
                                     : depth == 4 ? look_up_16(nodes, index)
                                                  : look_up_32(nodes, index);
            const __m256 right = _mm256_cmp_ps(threshold, value, _CMP_LE_OQ);
            index = _mm256_sub_epi32(_mm256_add_epi32(index, index), (__m256i)right);
            ((unsigned char *)&code[KIN_CODE_BITS - 1 - depth])[byte] = (unsigned char)_mm256_movemask_ps(right);
        }
    }
}

const kin_kernels kin_avx2_kernels = {"avx2", encode, count,    add, tally,       at_least,
                                      widen,  sum,    approach, gap, exponentiate};
#endif
