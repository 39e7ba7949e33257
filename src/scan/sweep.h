/* Step 2's one pass over the rows: each candidate's count of unusual values at every alpha at once. */
#ifndef KIN_SCAN_SWEEP_H
#define KIN_SCAN_SWEEP_H

#include "scan/pattern.h"

typedef struct {
    const kin_problem *problem;
    const kin_thresholds *thresholds;
    const kin_pattern *pattern;
    size_t bits, total_bits; /* planes in a count, and in a sum of counts over the grid */
    size_t stride;           /* between two levels' histograms */
    kin_plane *totals;       /* [tile][total_bits] */
    /* A tile keeps its counts at the levels in a bit set, in that order, in up to `slots` places. */
    kin_plane *kept; /* [tile][slots][bits] */
    uint64_t *kept_levels;
    size_t slots;
} kin_sweep;

kin_sweep kin_sweep_prepare(const kin_problem *problem, const kin_thresholds *thresholds, const kin_pattern *pattern);
/* Room for the totals and the kept counts, of which there are none yet. */
kin_status kin_sweep_allocate(kin_sweep *sweep, size_t slots, kin_error *error);
void kin_sweep_free(kin_sweep *sweep);

static inline kin_plane *kin_sweep_kept(const kin_sweep *sweep, size_t tile, size_t slot) {
    return sweep->kept + (tile * sweep->slots + slot) * sweep->bits;
}

/* The whole group's histograms of the candidates' counts, for kin_best_subset and then free(). */
kin_status kin_sweep_tally(kin_sweep *sweep, uint64_t **histograms, kin_error *error);

#endif
