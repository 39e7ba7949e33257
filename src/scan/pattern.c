#include "scan/pattern.h"

#include <stdlib.h>

#include "base/memory.h"

kin_status kin_pattern_score(const kin_problem *problem, const kin_thresholds *thresholds, const kin_vectors *vectors,
                             kin_subset *subset, kin_error *error) {
    const size_t levels = thresholds->levels, count = vectors->count, stride = count + 1;
    KIN_OWNED uint64_t *histograms = kin_allocate_zeros(levels * stride, sizeof *histograms);
    KIN_OWNED float *values = kin_allocate(count, sizeof *values);
    KIN_OWNED uint32_t *counts = kin_allocate(levels + KIN_THRESHOLDS_AT_ONCE, sizeof *counts);
    if (!histograms || !values || !counts)
        return KIN_FAIL_MEMORY(error);
    for (size_t column = 0; column < thresholds->column_count; column++) {
        KIN_TRY(kin_fail_if_stopped(problem->options->stop_flag, error));
        const kin_dimension dimension = kin_column_dimension(thresholds, column);
        for (size_t i = 0; i < count; i++)
            values[i] = kin_tail_value(dimension, vectors->values + i * thresholds->dimensions);
        for (size_t first = 0; first < levels; first += KIN_THRESHOLDS_AT_ONCE)
            problem->data->kernels->count_below(values, count, thresholds->values + column * levels + first,
                                                counts + first);
        for (size_t level = 0; level < levels; level++)
            histograms[level * stride + counts[level]]++;
    }
    *subset = kin_best_subset(histograms, stride, count, thresholds->alphas, levels, problem->options->statistic);
    return KIN_OK;
}

size_t kin_count_unusual(const kin_thresholds *thresholds, size_t column, size_t level, const kin_vectors *vectors) {
    size_t count = 0;
    for (size_t i = 0; i < vectors->count; i++)
        count += kin_is_unusual(thresholds, column, level, vectors->values + i * thresholds->dimensions);
    return count;
}

kin_status kin_pattern_find(const kin_problem *problem, const kin_thresholds *thresholds, kin_pattern *pattern,
                            kin_error *error) {
    const kin_vectors *vectors = &problem->examples;
    *pattern = (kin_pattern){.columns = kin_allocate(thresholds->column_count, sizeof(size_t))};
    if (!pattern->columns)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(kin_pattern_score(problem, thresholds, vectors, &pattern->subset, error));
    for (size_t column = 0; pattern->subset.score > 0 && column < thresholds->column_count; column++)
        if (kin_count_unusual(thresholds, column, pattern->subset.level, vectors) >= pattern->subset.least)
            pattern->columns[pattern->column_count++] = column;
    return KIN_OK;
}

void kin_pattern_free(kin_pattern *pattern) {
    free(pattern->columns);
}

kin_status kin_pattern_hold_out(const kin_thresholds *thresholds, const kin_vectors *vectors,
                                const kin_pattern *pattern, size_t level, double *counts, kin_error *error) {
    const size_t count = vectors->count, chosen_level = pattern->subset.level;
    /* A column is chosen if the same share of the other vectors is unusual in it as Step 1 asked of all. */
    const size_t needed = kin_max((pattern->subset.least * (count - 1) + count / 2) / count, 1);
    KIN_OWNED size_t *supported = kin_allocate_zeros(count, sizeof *supported);
    KIN_OWNED size_t *unusual = kin_allocate_zeros(count, sizeof *unusual);
    if (!supported || !unusual)
        return KIN_FAIL_MEMORY(error);
    for (size_t column = 0; column < thresholds->column_count; column++) {
        const size_t all = kin_count_unusual(thresholds, column, chosen_level, vectors);
        for (size_t i = 0; all >= needed && i < count; i++) {
            const float *vector = vectors->values + i * thresholds->dimensions;
            const bool counted = count == 1 || all - kin_is_unusual(thresholds, column, chosen_level, vector) >= needed;
            supported[i] += counted;
            unusual[i] += counted & kin_is_unusual(thresholds, column, level, vector);
        }
    }
    for (size_t i = 0; i < count; i++)
        counts[i] = (double)(unusual[i] * pattern->column_count) / (double)kin_max(supported[i], 1);
    return KIN_OK;
}
