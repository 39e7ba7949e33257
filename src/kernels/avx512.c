/* The kernels for AVX-512 F and BW. */
#include "kernels/kernels.h"

#ifdef __x86_64__
#include "kernels/loops.h"

/* Each step of a binary search yields one bit of the code, which is one plane. The whole tree fits in registers. */
static void encode(const float *values, const kin_threshold_tree *tree, kin_plane *code) {
    __m512 nodes[KIN_CODE_BITS];
    UNROLLED for (size_t depth = 0; depth < KIN_CODE_BITS; depth++) {
        nodes[depth] = _mm512_loadu_ps(&tree->nodes[1 << depth]);
    }
    const __m512 last_nodes = _mm512_loadu_ps(&tree->nodes[48]), root = _mm512_set1_ps(tree->nodes[1]);
    for (size_t group = 0; group < KIN_TILE_ROWS / 16; group++) {
        const __m512 value = _mm512_loadu_ps(values + 16 * group);
        __m512i index = _mm512_setzero_si512();
        UNROLLED for (size_t depth = 0; depth < KIN_CODE_BITS; depth++) {
            const __m512 threshold = depth == 0  ? root
                                     : depth < 5 ? _mm512_permutexvar_ps(index, nodes[depth])
                                                 : _mm512_permutex2var_ps(nodes[depth], index, last_nodes);
            const __mmask16 right = _mm512_cmp_ps_mask(threshold, value, _CMP_LE_OQ);
            index = _mm512_add_epi32(index, index);
            index = _mm512_mask_add_epi32(index, right, index, _mm512_set1_epi32(1));
            memcpy((char *)&code[KIN_CODE_BITS - 1 - depth] + group * sizeof right, &right, sizeof right);
        }
    }
}

const kin_kernels kin_avx512_kernels = KERNEL_SET("avx512");
#endif
