/* The kernels for AVX2 with BMI2 and FMA. */
#include "kernels/kernels.h"

#ifdef __x86_64__
#include "kernels/loops.h"

/* Fetches each lane's node at this depth of the tree. One permutation can pick among 8 nodes. Deeper down there are
 * more, and the search's first one or two turns choose among several permutations. */
ALWAYS_INLINE __m256 look_up(const float *nodes, size_t depth, __m256i index, const __m256 *turns) {
    if (depth == 0)
        return _mm256_set1_ps(*nodes);
    if (depth < 3)
        return _mm256_permutevar_ps(_mm256_loadu2_m128(nodes, nodes), index);
    const size_t count = (size_t)1 << (depth - 3);
    __m256 picks[4];
    UNROLLED for (size_t i = 0; i < count; i++) {
        picks[i] = _mm256_permutevar8x32_ps(_mm256_loadu_ps(nodes + 8 * i), index);
    }
    if (depth == 5) {
        picks[0] = _mm256_blendv_ps(picks[0], picks[1], turns[1]);
        picks[1] = _mm256_blendv_ps(picks[2], picks[3], turns[1]);
    }
    return depth == 3 ? picks[0] : _mm256_blendv_ps(picks[0], picks[1], turns[0]);
}

/* A binary search for each value. Each step must wait for the one before it, so four vectors are searched side by side.
 * Their 32 codes are then packed into bytes, and the same bit of every byte gives 32 bits of a plane. */
static void encode(const float *values, const kin_threshold_tree *tree, kin_plane *code) {
    enum { SEARCHES = 4 };
    for (size_t first = 0; first < KIN_TILE_ROWS; first += 32) {
        __m256i index[SEARCHES] = {0};
        __m256 turns[SEARCHES][KIN_CODE_BITS];
        UNROLLED for (size_t depth = 0; depth < KIN_CODE_BITS; depth++) {
            UNROLLED for (size_t i = 0; i < SEARCHES; i++) {
                const __m256 threshold = look_up(&tree->nodes[1 << depth], depth, index[i], turns[i]);
                turns[i][depth] = _mm256_cmp_ps(threshold, _mm256_loadu_ps(values + first + 8 * i), _CMP_LE_OQ);
                index[i] = _mm256_sub_epi32(_mm256_add_epi32(index[i], index[i]), (__m256i)turns[i][depth]);
            }
        }
        const __m256i packed =
            _mm256_packs_epi16(_mm256_packs_epi32(index[0], index[1]), _mm256_packs_epi32(index[2], index[3]));
        const __m256i bytes = _mm256_permutevar8x32_epi32(packed, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
        UNROLLED for (int bit = 0; bit < KIN_CODE_BITS; bit++) {
            const int piece = _mm256_movemask_epi8(_mm256_slli_epi16(bytes, 7 - bit));
            memcpy((char *)&code[bit] + first / 8, &piece, sizeof piece);
        }
    }
}

const kin_kernels kin_avx2_kernels = KERNEL_SET("avx2");
#endif
