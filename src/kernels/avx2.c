/* The kernels for AVX2 with BMI2 and FMA. */
#include "kernels/kernels.h"

#ifdef __x86_64__
#include "kernels/loops.h"

/* nodes[index], for 4, 8, 16 or 32 nodes. A blend reads the sign, so a shift brings it the deciding bit. */
ALWAYS_INLINE __m256 look_up_4(const float *nodes, __m256i index) {
    return _mm256_permutevar_ps(_mm256_loadu2_m128(nodes, nodes), index);
}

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

/* Each step of a binary search yields one bit of the code, which is one plane. A step waits long for the one before,
 * so several searches go side by side. */
static void encode(const float *values, const kin_ladder *ladder, kin_plane *code) {
    enum { SEARCHES = 4 };
    for (size_t first = 0; first < sizeof *code; first += SEARCHES) {
        __m256i index[SEARCHES] = {0};
        UNROLLED for (size_t depth = 0; depth < KIN_CODE_BITS; depth++) {
            const float *nodes = &ladder->nodes[1 << depth];
            UNROLLED for (size_t i = 0; i < SEARCHES; i++) {
                const __m256 threshold = depth == 0   ? _mm256_set1_ps(*nodes)
                                         : depth < 3  ? look_up_4(nodes, index[i])
                                         : depth == 3 ? look_up_8(nodes, index[i])
                                         : depth == 4 ? look_up_16(nodes, index[i])
                                                      : look_up_32(nodes, index[i]);
                const __m256 right = _mm256_cmp_ps(threshold, _mm256_loadu_ps(values + 8 * (first + i)), _CMP_LE_OQ);
                index[i] = _mm256_sub_epi32(_mm256_add_epi32(index[i], index[i]), (__m256i)right);
                ((unsigned char *)&code[KIN_CODE_BITS - 1 - depth])[first + i] =
                    (unsigned char)_mm256_movemask_ps(right);
            }
        }
    }
}

const kin_kernels kin_avx2_kernels = KERNEL_SET("avx2");
#endif
