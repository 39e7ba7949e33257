/* The alpha grid, turned into thresholds on the values themselves, so that no p-value is ever computed. */
#ifndef KIN_SCAN_THRESHOLDS_H
#define KIN_SCAN_THRESHOLDS_H

#include "data/problem.h"

/* An index's codes tell apart the alphas 0.01, 0.02 ... 0.50. */
enum { KIN_INDEX_LEVELS = 50 };

/* A column is one tail of one dimension: the lower tails first, then the upper ones. Its values are negated if the
 * tail is the upper one. A value's p-value is below alphas[level] if and only if it is below that threshold. */
typedef struct {
    size_t levels, column_count, dimensions;
    kin_tails tails;
    double *alphas;
    float *values;        /* [column * levels + level], ascending; then KIN_THRESHOLDS_AT_ONCE zeros */
    size_t *index_levels; /* each alpha's level in an index's codes; NULL unless they all have one */
} kin_thresholds;

/* Reads only the problem's options, dimensions and moments, unless the p-values are ranks. */
kin_status kin_thresholds_compute(const kin_problem *problem, kin_thresholds *thresholds, kin_error *error);
void kin_thresholds_free(kin_thresholds *thresholds);

static inline kin_dimension kin_column_dimension(const kin_thresholds *thresholds, size_t column) {
    if (column >= thresholds->dimensions)
        return (kin_dimension){column - thresholds->dimensions, KIN_UPPER};
    return (kin_dimension){column, thresholds->tails == KIN_UPPER_TAIL ? KIN_UPPER : KIN_LOWER};
}

static inline float kin_column_value(const kin_thresholds *thresholds, size_t column, const float *vector) {
    const kin_dimension dimension = kin_column_dimension(thresholds, column);
    return dimension.tail == KIN_UPPER ? -vector[dimension.index] : vector[dimension.index];
}

static inline bool kin_is_unusual(const kin_thresholds *thresholds, size_t column, size_t level, const float *vector) {
    return kin_column_value(thresholds, column, vector) < thresholds->values[column * thresholds->levels + level];
}

#endif
