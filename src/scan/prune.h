/* Step 2 for a pattern of few columns: one alpha at a time, skipping those that cannot win. */
#ifndef KIN_SCAN_PRUNE_H
#define KIN_SCAN_PRUNE_H

#include "scan/sweep.h"

bool kin_prune_suits(const kin_sweep *sweep);
/* Does what kin_sweep_tally does, but leaves the histogram of a skipped level empty. */
kin_status kin_prune_tally(kin_sweep *sweep, uint64_t **histograms, kin_error *error);

#endif
