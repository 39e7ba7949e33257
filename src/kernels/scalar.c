/* The portable kernels: no intrinsics, and vectors that every 64-bit processor has or the compiler can split. */
#include "kernels/loops.h"

static void encode(const float *values, const kin_threshold_tree *tree, kin_plane *code) {
    for (size_t word = 0; word < KIN_TILE_WORDS; word++) {
        uint64_t bits[KIN_CODE_BITS] = {0};
        for (size_t row = 64; row-- > 0;) {
            size_t node = 1;
            UNROLLED for (size_t depth = 0; depth < KIN_CODE_BITS; depth++) {
                const bool right = tree->nodes[node] <= values[64 * word + row];
                node = 2 * node + right;
                bits[depth] = 2 * bits[depth] + right;
            }
        }
        for (size_t depth = 0; depth < KIN_CODE_BITS; depth++)
            code[KIN_CODE_BITS - 1 - depth].words[word] = bits[depth];
    }
}

const kin_kernels kin_scalar_kernels = KERNEL_SET("scalar");
