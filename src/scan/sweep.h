/* Step 2's one pass over the rows: each candidate's count of unusual values at every alpha at once. */
#ifndef KIN_SCAN_SWEEP_H
#define KIN_SCAN_SWEEP_H

#include "scan/pattern.h"

typedef struct {
    const kin_problem *problem;
    const kin_thresholds *thresholds;
    const kin_pattern *pattern;
    size_t bits, total_bits; /* the planes of a row's count, and of its total */
    size_t stride;           /* the entries in one level's histogram */
    kin_plane *totals;       /* [tile][total_bits]: each row's counts, summed over all levels */
    /* Each tile has `slots` places for counts. They hold those at the levels in the tile's bit set, lowest first. */
    kin_plane *kept;       /* [tile][slots][bits] */
    uint64_t *kept_levels; /* a bit set for each tile */
    size_t slots;
} kin_sweep;

kin_sweep kin_sweep_prepare(const kin_problem *problem, const kin_thresholds *thresholds, const kin_pattern *pattern);
/* Allocates the totals and the slots, which start empty. */
kin_status kin_sweep_allocate(kin_sweep *sweep, size_t slots, kin_error *error);
void kin_sweep_free(kin_sweep *sweep);

static inline kin_plane *kin_sweep_kept(const kin_sweep *sweep, size_t tile, size_t slot) {
    return sweep->kept + (tile * sweep->slots + slot) * sweep->bits;
}

/* Makes a histogram of the candidates' counts at each level, over the whole group, as kin_best_subset takes them. The
 * caller frees `*histograms`, even after a failure. */
kin_status kin_sweep_tally(kin_sweep *sweep, uint64_t **histograms, kin_error *error);

#endif
