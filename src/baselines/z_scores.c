#include "baselines/z_scores.h"

#include "data/categories.h"

void kin_fill_z_weights(const kin_problem *problem, double *weights) {
    const kin_moments *moments = problem->moments;
    for (size_t first = 0, end = 0; first < problem->dimensions; first = end) {
        end = kin_column_end(&problem->data->table, first);
        double variance = 0;
        for (size_t i = first; i < end; i++)
            variance += moments[i].std * moments[i].std;
        const double deviation = kin_data_is_category(problem->data, first)
                                     ? sqrt(fmax(variance, KIN_LEAST_CATEGORY_VARIANCE))
                                     : moments[first].std;
        for (size_t i = first; i < end; i++)
            weights[i] = variance > 0 ? 1 / deviation : 0;
    }
}
