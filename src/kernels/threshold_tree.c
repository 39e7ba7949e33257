#include <math.h>

#include "kernels/kernels.h"

/* The nodes of one depth begin at `first`, and take every `step`-th threshold. Spare nodes are NaN, which is at or
 * below no value, not even infinity. */
void kin_threshold_tree_fill(kin_threshold_tree *tree, const float *thresholds, size_t count) {
    tree->nodes[0] = NAN;
    for (size_t first = 1, step = KIN_CODE_LEVELS + 1; step > 1; first *= 2, step /= 2)
        for (size_t i = 0, level = step / 2 - 1; i < first; i++, level += step)
            tree->nodes[first + i] = level < count ? thresholds[level] : NAN;
}
