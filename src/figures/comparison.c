/* The figures that compare many methods over many classes. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "figures/curves.h"
#include "figures/emphasis.h"
#include "figures/reliability.h"

enum { MOST_CLASSES_MAPPED = 60, MOST_PANELS_ACROSS = 5, MOST_SIZE_PANELS_ACROSS = 4 };

/* For figures that show the means over the classes up to this M. */
static void remark_on_small_classes(chart *figure, const collection *sets, double m) {
    size_t all = 0, present = 0;
    for (size_t i = 0; i < sets->count; i++) {
        all += sets->sets[i].classes.count;
        present += count_classes(&sets->sets[i], (selector){.m = m});
    }
    if (present < all)
        chart_add_remark(figure, "Small classes drop out as M grows: %zu of %zu remain at M = %g.", present, all, m);
}

static kin_status fill_overall(chart *figure, const collection *sets, kin_error *error) {
    static const field measures[] = {FIELD_F1, FIELD_AVERAGE_PRECISION};
    static const char *const titles[] = {"The set returned", "The ranking, apart from its cut"};
    (void)error;
    figure->x = (axis){"Examples M", SCALE_POWERS_OF_2};
    chart_set_heading(figure, "Mean over the classes of %zu data set%s", sets->count, sets->count == 1 ? "" : "s");
    remark_on_sets(figure, sets);
    remark_on_small_classes(figure, sets, largest_size(sets));
    for (size_t i = 0; i < KIN_COUNT(measures) && !isnan(overall_mean(sets, NULL, (selector){0}, measures[i])); i++) {
        chart_add_panel(figure, 0, i, titles[i], "", measure_label(measures[i]));
        const emphasis chosen = choose_emphasis(figure, sets, NULL, (selector){0}, measures[i]);
        for (size_t place = 0; place < sets->methods.count; place++) {
            const size_t method = method_in_place(&chosen, place);
            add_emphasised_series(figure, &chosen, method, DRAW_LINE);
            for (size_t j = 0; j < sets->sizes.count; j++) {
                const selector wanted = {.method = sets->methods.items[method], .m = sets->sizes.items[j]};
                chart_add_point(figure, wanted.m, overall_mean(sets, NULL, wanted, measures[i]), 0);
            }
        }
    }
    return KIN_OK;
}

static void add_heat_row(chart *figure, const collection *sets, const result_set *set, selector wanted) {
    for (size_t method = 0; method < sets->methods.count; method++) {
        wanted.method = sets->methods.items[method];
        add_method_series(figure, sets, method, DRAW_MARK);
        chart_add_point(figure, 0, mean_of(set, wanted, FIELD_F1), 0);
    }
}

static void add_class_rows(chart *figure, const collection *sets, double m) {
    for (size_t i = 0; i < sets->count; i++) {
        const result_set *set = &sets->sets[i];
        for (size_t j = 0; j < kin_min(set->classes.count, MOST_CLASSES_MAPPED); j++) {
            const size_t title_rows = i + 1; /* each data set so far has a row for its title */
            chart_add_panel(figure, figure->panel_count + title_rows, 0, j == 0 ? set->title : "",
                            set->classes.items[j], "");
            add_heat_row(figure, sets, set, (selector){.m = m, .label = set->classes.items[j]});
        }
    }
}

/* A row for each class, or for each data set if that would be too many. */
static kin_status fill_heat_map(chart *figure, const collection *sets, kin_error *error) {
    (void)error;
    const double m = middle_size(sets);
    size_t class_count = 0;
    for (size_t i = 0; i < sets->count; i++)
        class_count += sets->sets[i].classes.count;
    const bool by_class = class_count <= MOST_CLASSES_MAPPED || sets->count == 1;
    figure->kind = CHART_HEAT_MAP;
    chart_set_heading(figure, "F1 by %s and method at M = %g", by_class ? "class" : "data set", m);
    chart_add_remark(figure, "%sEach row's best is in bold.", by_class ? "" : "Mean over the classes. ");
    remark_on_small_classes(figure, sets, m);
    if (by_class && class_count > MOST_CLASSES_MAPPED)
        chart_add_remark(figure, "These are the first %d of %zu classes.", MOST_CLASSES_MAPPED, class_count);
    if (by_class)
        add_class_rows(figure, sets, m);
    for (size_t i = 0; !by_class && i < sets->count; i++) {
        chart_add_panel(figure, i + 1, 0, "", sets->sets[i].title, "");
        add_heat_row(figure, sets, &sets->sets[i], (selector){.m = m});
    }
    return KIN_OK;
}

static void add_size_points(chart *figure, const collection *sets, selector wanted) {
    for (size_t i = 0; i < sets->count; i++)
        for (const record *each = NULL; (each = next_record(&sets->sets[i], wanted, each));)
            chart_add_point(figure, each->values[FIELD_POSITIVES], each->values[FIELD_RETRIEVED], 0);
}

static bool has_sizes(const collection *sets, size_t method) {
    return any_value(sets, (selector){.method = sets->methods.items[method]}, FIELD_RETRIEVED);
}

/* A panel for each method that chooses its own size, since their points would hide each other. */
static kin_status fill_sizes(chart *figure, const collection *sets, kin_error *error) {
    (void)error;
    const double m = middle_size(sets);
    size_t shown = 0;
    for (size_t method = 0; method < sets->untold_count; method++)
        shown += has_sizes(sets, method);
    const size_t across = panels_across(shown, MOST_SIZE_PANELS_ACROSS);
    figure->x = (axis){"True size", SCALE_LOG};
    figure->y.scale = SCALE_LOG;
    figure->guide = GUIDE_DIAGONAL;
    chart_set_heading(figure, "Returned against true size at M = %g", m);
    chart_add_remark(figure,
                     "A dot is the mean over the draws of a class, whole or thinned. A mean of 0 rows has no dot.");
    remark_on_sets(figure, sets);
    for (size_t method = 0; method < sets->untold_count; method++) {
        const char *name = sets->methods.items[method];
        if (!has_sizes(sets, method))
            continue;
        chart_add_panel(figure, figure->panel_count / across, figure->panel_count % across, name, "",
                        measure_label(FIELD_RETRIEVED));
        add_method_series(figure, sets, method, DRAW_DOTS);
        add_size_points(figure, sets, (selector){FILE_SUMMARY, name, .m = m});
        add_size_points(figure, sets, (selector){FILE_PREVALENCE, name, .m = m});
    }
    return KIN_OK;
}

static kin_status fill_times(chart *figure, const collection *sets, kin_error *error) {
    (void)error;
    figure->x = (axis){"Milliseconds on one core", SCALE_LOG};
    chart_set_heading(figure, "F1 against the median time of one query");
    const size_t across = panels_across(sets->count, MOST_PANELS_ACROSS);
    for (size_t i = 0; i < sets->count; i++) {
        const result_set *set = &sets->sets[i];
        const selector shown = {.m = size_near(set, middle_size(sets))};
        if (set->sheets[FILE_TIMES].rows == 0)
            continue;
        add_set_panel(figure, set, figure->panel_count / across, figure->panel_count % across, shown, FIELD_F1);
        const emphasis chosen = choose_emphasis(figure, sets, set, shown, FIELD_F1);
        for (size_t place = 0; place < sets->methods.count; place++) {
            const size_t method = method_in_place(&chosen, place);
            const char *name = sets->methods.items[method];
            add_emphasised_series(figure, &chosen, method, DRAW_MARK);
            chart_add_point(figure, mean_of(set, (selector){FILE_TIMES, name, .m = shown.m}, FIELD_MILLISECONDS),
                            mean_of(set, (selector){FILE_SUMMARY, name, .m = shown.m}, FIELD_F1), 0);
        }
    }
    return KIN_OK;
}

static const curve_figure f1_curves = {
    .heading = "F1 against the number of examples", .measures = {FIELD_F1}, .x = {"Examples M", SCALE_POWERS_OF_2}};

static const curve_figure ranking_curves = {.heading = "Average precision: the ranking, apart from its cut",
                                            .measures = {FIELD_AVERAGE_PRECISION},
                                            .x = {"Examples M", SCALE_POWERS_OF_2}};

static const curve_figure rare_curves = {.heading = "F1 with the class thinned to a share of the rows",
                                         .sizes = MIDDLE_M,
                                         .measures = {FIELD_F1},
                                         .x = {"The class's share of the rows", SCALE_LOG}};

const figure_entry comparison_figures[] = {
    {"overall", TOPIC_COMPARISON, FILE_SUMMARY, .fill = fill_overall},
    {"f1", TOPIC_COMPARISON, FILE_SUMMARY, .curves = &f1_curves},
    {"average-precision", TOPIC_COMPARISON, FILE_SUMMARY, .curves = &ranking_curves},
    {"classes", TOPIC_COMPARISON, FILE_SUMMARY, .fill = fill_heat_map},
    {"size", TOPIC_COMPARISON, FILE_SUMMARY, .fill = fill_sizes},
    {"reliability", TOPIC_COMPARISON, FILE_RELIABILITY, .fill = fill_reliability},
    {"prevalence", TOPIC_COMPARISON, FILE_PREVALENCE, .curves = &rare_curves},
    {"time", TOPIC_COMPARISON, FILE_TIMES, .fill = fill_times},
    {0},
};
