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
    /* The counts themselves are kept for the levels [first_kept, first_kept + kept_levels). */
    kin_plane *kept; /* [tile][kept_levels][bits] */
    size_t first_kept, kept_levels;
} kin_sweep;

kin_sweep kin_sweep_prepare(const kin_problem *problem, const kin_thresholds *thresholds, const kin_pattern *pattern);
bool kin_sweep_reads_index(const kin_sweep *sweep);
void kin_sweep_free(kin_sweep *sweep);

/* The whole group's histograms of the candidates' counts, for kin_best_subset and then free(). */
kin_status kin_sweep_tally(kin_sweep *sweep, uint64_t **histograms, kin_error *error);
/* After kin_sweep_tally: the whole group's full histogram at `level`, and its candidates with a count of at least
 * `least`. Their score is `stride` plus the count, plus the sum over the grid as a fraction that orders equal
 * counts. So all scores have one exponent, and sort in few passes. */
kin_status kin_sweep_collect(kin_sweep *sweep, size_t level, size_t least, uint64_t *histogram, kin_hits *hits,
                             kin_error *error);

/* For the default grid: fills only `totals`, as the kernel count_coarsely does. */
kin_status kin_sweep_coarsely(kin_sweep *sweep, kin_error *error);

#endif
