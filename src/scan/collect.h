/* Step 2's result: the rows at the alpha that won. */
#ifndef KIN_SCAN_COLLECT_H
#define KIN_SCAN_COLLECT_H

#include "scan/sweep.h"

/* After kin_sweep_tally: the whole group's full histogram at `level`, and its candidates with a count of at least
 * `least`. Their score is `stride` plus the count, plus the sum over the grid as a fraction that orders equal
 * counts. So all scores have one exponent, and sort in few passes. */
kin_status kin_collect(kin_sweep *sweep, size_t level, size_t least, uint64_t *histogram, kin_hits *hits,
                       kin_error *error);

#endif
