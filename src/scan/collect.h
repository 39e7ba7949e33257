/* Step 2's result: the rows at the alpha that won. */
#ifndef KIN_SCAN_COLLECT_H
#define KIN_SCAN_COLLECT_H

#include "scan/sweep.h"

/* Follows kin_sweep_tally. Fills the whole group's histogram at `level`, with no count left out, and lists its
 * candidates whose count is at least `least`.
 *
 * A hit's score is the sweep's `stride`, plus its count, plus its total as a fraction below 1 that orders equal counts.
 * Adding the stride gives all scores the same exponent, which lets the radix sort skip most of its passes. */
kin_status kin_collect(kin_sweep *sweep, size_t level, size_t least, uint64_t *histogram, kin_hits *hits,
                       kin_error *error);

#endif
