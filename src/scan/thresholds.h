/* The alpha grid, turned into thresholds on the values themselves, so that no p-value is ever computed. */
#ifndef KIN_SCAN_THRESHOLDS_H
#define KIN_SCAN_THRESHOLDS_H

#include "data/problem.h"

/* An index's codes tell apart the alphas 0.01, 0.02 ... 0.50. */
enum { KIN_INDEX_LEVELS = 50 };

/* In the scan, a column is one tail of one dimension, and a level is a place in the grid of alphas. With both tails,
 * the lower ones come first. A column's values are negated if its tail is the upper one. A value is then unusual at a
 * level, which means that its p-value is below that alpha, if and only if it is below that level's threshold. A missing
 * cell is NaN, and so is below none.
 *
 * Categories are neither low nor high. Having a value can be unusual, whichever tails were asked for, and counts as the
 * upper tail of that value's dimension. Lacking a value never is. */
typedef struct {
    const kin_table *table;
    size_t levels, column_count, dimensions;
    kin_tails tails;
    double *alphas;
    float *values;        /* [column * levels + level], ascending; then KIN_THRESHOLDS_AT_ONCE zeros */
    size_t *index_levels; /* each alpha's level in an index's codes; NULL unless they all have one */
} kin_thresholds;

/* Does not read the problem's examples or masks. Call kin_thresholds_free afterwards, even after a failure. */
kin_status kin_thresholds_compute(const kin_problem *problem, kin_thresholds *thresholds, kin_error *error);
void kin_thresholds_free(kin_thresholds *thresholds);

static inline kin_dimension kin_column_dimension(const kin_thresholds *thresholds, size_t column) {
    if (column >= thresholds->dimensions)
        return (kin_dimension){column - thresholds->dimensions, KIN_UPPER};
    const uint32_t *category_of = thresholds->table->category_of;
    const bool upper = thresholds->tails == KIN_UPPER_TAIL ||
                       (thresholds->tails == KIN_LOWER_TAIL && category_of && category_of[column] > 0);
    return (kin_dimension){column, upper ? KIN_UPPER : KIN_LOWER};
}

/* The inverse, for a dimension and tail that is one of the columns. */
static inline size_t kin_dimension_column(const kin_thresholds *thresholds, kin_dimension dimension) {
    const bool second_half = thresholds->tails == KIN_BOTH_TAILS && dimension.tail == KIN_UPPER;
    return dimension.index + (second_half ? thresholds->dimensions : 0);
}

/* The vector's value in this dimension, negated for the upper tail. */
static inline float kin_tail_value(kin_dimension dimension, const float *vector) {
    return dimension.tail == KIN_UPPER ? -vector[dimension.index] : vector[dimension.index];
}

static inline bool kin_is_unusual(const kin_thresholds *thresholds, size_t column, size_t level, const float *vector) {
    return kin_tail_value(kin_column_dimension(thresholds, column), vector) <
           thresholds->values[column * thresholds->levels + level];
}

#endif
