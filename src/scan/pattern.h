/* Step 1: the columns on which a few vectors are jointly unusual. */
#ifndef KIN_SCAN_PATTERN_H
#define KIN_SCAN_PATTERN_H

#include "scan/statistic.h"
#include "scan/thresholds.h"

typedef struct {
    kin_subset subset;
    size_t *columns; /* ascending */
    size_t column_count;
} kin_pattern;

/* Finds the best subset of columns for any vectors, without listing its columns. */
kin_status kin_pattern_score(const kin_problem *problem, const kin_thresholds *thresholds, const kin_vectors *vectors,
                             kin_subset *subset, kin_error *error);
/* Finds it for the problem's examples, with its columns. Call kin_pattern_free afterwards, even after a failure. */
kin_status kin_pattern_find(const kin_problem *problem, const kin_thresholds *thresholds, kin_pattern *pattern,
                            kin_error *error);
void kin_pattern_free(kin_pattern *pattern);

/* How many of the vectors are unusual in a column. */
size_t kin_count_unusual(const kin_thresholds *thresholds, size_t column, size_t level, const kin_vectors *vectors);

/* Estimates each vector's count at `level` as if it had not helped to choose the columns. That is its share of unusual
 * values on the columns that the other vectors alone would choose, times the pattern's number of columns. A single
 * vector gets its plain count. */
kin_status kin_pattern_hold_out(const kin_thresholds *thresholds, const kin_vectors *vectors,
                                const kin_pattern *pattern, size_t level, double *counts, kin_error *error);

#endif
