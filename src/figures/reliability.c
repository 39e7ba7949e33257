#include "figures/reliability.h"

#include "figures/curves.h"
#include "harness/experiment.h"

/* A bin with less than this share of the matches says too little to be drawn. */
static const double LEAST_WEIGHT = 0.01;

/* Adds a point for each bin, in which each of the `count` data sets weighs the same. */
static void add_bins(chart *figure, const result_set *sets, size_t count, selector wanted) {
    for (size_t bin = 1; bin <= BIN_COUNT; bin++) {
        double weight = 0, probability = 0, precision = 0;
        wanted.setting = (double)bin;
        for (size_t i = 0; i < count; i++) {
            const record *found = next_record(&sets[i], wanted, NULL);
            if (!found)
                continue;
            const double share = found->values[FIELD_WEIGHT] / (double)count;
            weight += share;
            probability += share * found->values[FIELD_PROBABILITY];
            precision += share * found->values[FIELD_PRECISION];
        }
        if (weight >= LEAST_WEIGHT)
            chart_add_point(figure, probability / weight, precision / weight, 0);
    }
}

kin_status fill_reliability(chart *figure, const collection *sets, kin_error *error) {
    (void)error;
    const char *method = method_with_probabilities(sets);
    if (!method)
        return KIN_OK;
    figure->x = (axis){"Mean probability", SCALE_UNIT};
    figure->guide = GUIDE_DIAGONAL;
    chart_set_heading(figure, "Reliability of the matches' probabilities");
    chart_add_remark(figure,
                     "Below the diagonal the method is too sure. Bins with under %g%% of the matches are left out.",
                     100 * LEAST_WEIGHT);
    remark_on_sets(figure, sets);
    double room[MOST_SIZES_SHOWN];
    const numbers sizes = sizes_shown(sets, room);
    for (size_t i = 0; i < sizes.count; i++) {
        const selector wanted = {FILE_RELIABILITY, method, .m = sizes.items[i]};
        char title[32];
        snprintf(title, sizeof title, "M = %g", wanted.m);
        chart_add_panel(figure, 0, i, title, "", "Share that truly belong");
        chart_add_series(figure, method, false, NO_SHADE, DRAW_LINE);
        add_bins(figure, sets->sets, sets->count, wanted);
        if (sets->count == 1)
            continue;
        chart_add_series(figure, "single data sets", false, NO_SHADE, DRAW_DOTS); /* style.gp makes this key grey */
        for (size_t j = 0; j < sets->count; j++)
            add_bins(figure, &sets->sets[j], 1, wanted);
    }
    return KIN_OK;
}
