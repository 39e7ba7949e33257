/* The dimensions in which the examples stand out. */
#ifndef KIN_SEARCH_REASONS_H
#define KIN_SEARCH_REASONS_H

#include "scan/thresholds.h"

/* Fills `reasons`, which has room for one for each of the thresholds' columns, with the strongest first. `result` is
 * the search's for this problem. */
kin_status kin_reasons_find(const kin_problem *problem, const kin_thresholds *thresholds, const kin_result *result,
                            kin_reason *reasons, size_t *count, kin_error *error);

#endif
