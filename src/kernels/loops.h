/* What an instruction set's file shares with the others. It adds its own `encode`. */
#ifndef KIN_KERNELS_LOOPS_H
#define KIN_KERNELS_LOOPS_H

#include "kernels/count_loops.h"
#include "kernels/float_loops.h"
#include "kernels/tally_loops.h"

#define KERNEL_SET(name)                                                                                               \
    {                                                                                                                  \
        name, encode, count, count_level, add, tally, at_least, count_below, extend_ranges, sum, leaf_distances,       \
            box_distance, exponentiate, scale, walk                                                                    \
    }

#endif
