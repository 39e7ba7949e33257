/* A pass over all the tiles on several threads, which gives each thread the codes of a pattern's columns. The codes are
 * read from an index if it has them, and are otherwise made from the vectors on the way. */
#ifndef KIN_SCAN_PASS_H
#define KIN_SCAN_PASS_H

#include "scan/encode.h"

typedef struct {
    const kin_problem *problem;
    const kin_thresholds *thresholds;
    const kin_pattern *pattern;
    size_t first_level, levels; /* the levels that the codes must tell apart; at most KIN_CODE_LEVELS */
} kin_pass;

/* One thread's place in a pass. The tiles are divided into spans of neighbouring tiles, which the threads take in turn.
 */
typedef struct {
    /* The arguments for a counting kernel. */
    kin_code_column *columns;
    size_t width, tile, next_tile;

    const kin_encoding *encoding; /* NULL if the codes are an index's */
    kin_codes *codes;             /* where the encoding puts the current tile's codes */
    const int *stop_flag;
    size_t tiles, tiles_per_span, spans;
    size_t span_step;           /* from one span that is taken to the next, modulo `spans` */
    size_t *spans_taken;        /* by all threads */
    size_t span_next, span_end; /* the tiles that are left of this thread's span */
} kin_cursor;

/* Whether an index's codes serve this search. They do not for other alphas, or for moments that lack some rows. */
bool kin_reads_index(const kin_problem *problem, const kin_thresholds *thresholds);
/* The greatest code that is unusual at `level`. */
size_t kin_pass_code(const kin_pass *pass, size_t level);

/* One thread's work in a pass. It returns false if memory ran out. */
typedef bool kin_pass_worker(const kin_pass *pass, kin_cursor *cursor, void *context);
/* Calls `worker` once on each thread. */
kin_status kin_pass_run(const kin_pass *pass, kin_pass_worker *worker, void *context, kin_error *error);

/* Gives this thread's next run of up to KIN_TALLY_TILES tiles. Returns false if there is none, or if the stop flag is
 * set. Spans are taken in a scattered order, so the first runs are a sample from all over the data. */
bool kin_cursor_next_run(kin_cursor *cursor, size_t *first, size_t *end);
/* Makes a tile of the current run ready for a kernel. */
void kin_cursor_load(kin_cursor *cursor, size_t tile);

#endif
