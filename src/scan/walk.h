/* A pass over the tiles on several threads, with the codes of a pattern's columns at hand. They are an index's, or are
 * made from the vectors on the way. */
#ifndef KIN_SCAN_WALK_H
#define KIN_SCAN_WALK_H

#include "scan/encode.h"

typedef struct {
    const kin_problem *problem;
    const kin_thresholds *thresholds;
    const kin_pattern *pattern;
    size_t first_level, levels; /* those that the codes must tell apart; at most KIN_CODE_LEVELS */
} kin_route;

/* One thread's part. */
typedef struct {
    kin_code_column *columns;
    size_t width, tile, next; /* with `columns`, the arguments of a counting kernel */

    const kin_encoding *encoding; /* NULL on an index */
    kin_codes *codes;
    const int *stop_flag;
    size_t *taken; /* the spans that all threads have begun */
    size_t tiles, span_tiles, spans, span_step, span_next, span_end;
} kin_walk;

bool kin_reads_index(const kin_problem *problem, const kin_thresholds *thresholds);
/* The greatest code that is unusual at `level`. */
size_t kin_route_code(const kin_route *route, size_t level);

/* Calls `walker` once on each thread. It returns false if memory ran out. */
typedef bool kin_walker(const kin_route *route, kin_walk *walk, void *context);
kin_status kin_route_run(const kin_route *route, kin_walker *walker, void *context, kin_error *error);

/* This thread's next run of up to KIN_TALLY_TILES tiles, or false. The first runs are a sample from all over the data.
 */
bool kin_walk_next(kin_walk *walk, size_t *first, size_t *end);
/* Makes a tile of the current run ready for a kernel. */
void kin_walk_to(kin_walk *walk, size_t tile);

#endif
