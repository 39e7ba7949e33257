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

/* The best subset's score, alpha and cut, without listing its columns. */
kin_status kin_pattern_score(const kin_problem *problem, const kin_thresholds *thresholds, const kin_vectors *vectors,
                             kin_subset *subset, kin_error *error);
/* That of the problem's examples. */
kin_status kin_pattern_find(const kin_problem *problem, const kin_thresholds *thresholds, kin_pattern *pattern,
                            kin_error *error);
void kin_pattern_free(kin_pattern *pattern);

/* How many of the vectors are unusual in a column. */
size_t kin_count_unusual(const kin_thresholds *thresholds, size_t column, size_t level, const kin_vectors *vectors);

/* Each vector's count at `level`, as if it had had no say in the columns: its share of unusual values on the columns
 * that the others support, times the pattern's width. A lone vector gets its plain count. */
kin_status kin_pattern_hold_out(const kin_thresholds *thresholds, const kin_vectors *vectors,
                                const kin_pattern *pattern, size_t level, double *counts, kin_error *error);

#endif
