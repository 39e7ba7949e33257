/* The figures that compare many methods over many classes. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "report/curves.h"

enum { MOST_CLASSES_MAPPED = 40 };

static const curve_figure curve_figures[] = {
    {.name = "f1",
     .heading = "F1 against the number of examples",
     .measures = {FIELD_F1},
     .x = {"Examples M", .scale = SCALE_POWERS_OF_2}},
    {.name = "average-precision",
     .heading = "Average precision: the ranking, apart from its cut",
     .measures = {FIELD_AVERAGE_PRECISION},
     .x = {"Examples M", .scale = SCALE_POWERS_OF_2}},
    {.name = "prevalence",
     .heading = "F1 with the class thinned to a share of the rows",
     .file = FILE_PREVALENCE,
     .sizes = LANDMARK_MS,
     .measures = {FIELD_F1},
     .x = {"The class's share of the rows", .scale = SCALE_LOG}},
};

/* For figures whose panels pool the data sets. */
static void remark_on_sets(chart *figure, const collection *sets) {
    char remark[1024] = "";
    size_t length = 0;
    for (size_t i = 0; i < sets->count && length < sizeof remark; i++)
        if (*sets->sets[i].stand_in || sets->count == 1)
            length += (size_t)snprintf(remark + length, sizeof remark - length, "%s%s",
                                       length            ? ", "
                                       : sets->count > 1 ? "Includes "
                                                         : "",
                                       sets->sets[i].title);
    chart_set_remark(figure, remark);
}

static void fill_overall(chart *figure, const collection *sets) {
    static const field measures[] = {FIELD_F1, FIELD_AVERAGE_PRECISION};
    static const char *const titles[] = {"The set returned", "The ranking, apart from its cut"};
    snprintf(figure->heading, sizeof figure->heading, "Mean over the classes of %zu data set%s", sets->count,
             sets->count == 1 ? "" : "s");
    remark_on_sets(figure, sets);
    for (size_t i = 0; i < KIN_COUNT(measures) && !isnan(overall_mean(sets, NULL, (selector){0}, measures[i])); i++) {
        chart_add_panel(figure, 0, i, titles[i], "", measure_label(measures[i]));
        for (size_t method = 0; method < sets->methods.count; method++) {
            add_method_series(figure, sets, method, DRAW_LINE);
            for (size_t j = 0; j < sets->sizes.count; j++) {
                const selector wanted = {.method = sets->methods.items[method], .m = sets->sizes.items[j]};
                chart_add_point(figure, wanted.m, overall_mean(sets, NULL, wanted, measures[i]), 0);
            }
        }
    }
}

static void fill_classes(chart *figure, const collection *sets) {
    const double m = middle_size(sets);
    snprintf(figure->heading, sizeof figure->heading, "F1 by class and method at M = %g", m);
    chart_set_remark(figure, "Each row's best is in bold.");
    for (size_t i = 0; i < sets->count; i++) {
        const result_set *set = &sets->sets[i];
        if (set->classes.count > MOST_CLASSES_MAPPED)
            chart_set_remark(figure, "Each row's best is in bold. Long lists of classes are cut short.");
        for (size_t j = 0; j < kin_min(set->classes.count, MOST_CLASSES_MAPPED); j++) {
            chart_add_panel(figure, figure->panel_count + i + 1, 0, j ? "" : set->title, set->classes.items[j], "");
            for (size_t method = 0; method < sets->methods.count; method++) {
                const selector wanted = {.method = sets->methods.items[method], .m = m, .label = set->classes.items[j]};
                add_method_series(figure, sets, method, DRAW_MARK);
                chart_add_point(figure, 0, mean_of(set, wanted, FIELD_F1), 0);
            }
        }
    }
}

static void add_size_points(chart *figure, const collection *sets, selector wanted) {
    for (size_t i = 0; i < sets->count; i++)
        for (const record *each = NULL; (each = next_record(&sets->sets[i], wanted, each));)
            chart_add_point(figure, each->values[FIELD_POSITIVES], each->values[FIELD_RETRIEVED], 0);
}

/* A panel for each method, since their points would hide each other. */
static void fill_sizes(chart *figure, const collection *sets) {
    snprintf(figure->heading, sizeof figure->heading, "Returned against true size, for each class and thinned class");
    remark_on_sets(figure, sets);
    for (size_t i = 0; i < sets->landmark_count; i++)
        for (size_t method = 0; method < sets->untold_count; method++) {
            const char *name = sets->methods.items[method];
            char subtitle[32];
            snprintf(subtitle, sizeof subtitle, "M = %g", sets->landmarks[i]);
            chart_add_panel(figure, i, method, name, subtitle, measure_label(FIELD_RETRIEVED));
            add_method_series(figure, sets, method, DRAW_DOTS);
            add_size_points(figure, sets, (selector){FILE_SUMMARY, name, .m = sets->landmarks[i]});
            add_size_points(figure, sets, (selector){FILE_PREVALENCE, name, .m = sets->landmarks[i]});
        }
}

static void fill_times(chart *figure, const collection *sets) {
    snprintf(figure->heading, sizeof figure->heading, "F1 against the time of one query");
    const size_t across = panels_across(sets->count, 4);
    for (size_t i = 0; i < sets->count; i++) {
        const result_set *set = &sets->sets[i];
        const size_t place = figure->panel_count;
        const double m = size_near(set, middle_size(sets));
        if (set->sheets[FILE_TIMES].rows == 0)
            continue;
        add_set_panel(figure, set, place / across, place % across, m, FIELD_F1);
        for (size_t method = 0; method < sets->methods.count; method++) {
            const char *name = sets->methods.items[method];
            add_method_series(figure, sets, method, DRAW_MARK);
            chart_add_point(figure, mean_of(set, (selector){FILE_TIMES, name, .m = m}, FIELD_MILLISECONDS),
                            mean_of(set, (selector){FILE_SUMMARY, name, .m = m}, FIELD_F1), 0);
        }
    }
}

static const struct {
    const char *name;
    void (*fill)(chart *figure, const collection *sets);
    chart blank;
} other_figures[] = {
    {"overall", fill_overall, {.x = {"Examples M", .scale = SCALE_POWERS_OF_2}}},
    {"classes", fill_classes, {.is_heat_map = true}},
    {"size", fill_sizes, {.x = {"True size", .scale = SCALE_LOG}, .y = {.scale = SCALE_LOG}, .guide = GUIDE_DIAGONAL}},
    {"time", fill_times, {.x = {"Milliseconds on one core (median)", .scale = SCALE_LOG}}},
};

kin_status visit_comparison_figures(const collection *sets, const char *prefix, figure_visitor *visit, void *context,
                                    kin_error *error) {
    char name[64];
    for (size_t i = 0; i < KIN_COUNT(other_figures); i++) {
        KIN_CLEANUP(chart_close) chart figure = other_figures[i].blank;
        KIN_TRY(chart_open(&figure, error));
        if (sets->count)
            other_figures[i].fill(&figure, sets);
        snprintf(name, sizeof name, "%s-%s", prefix, other_figures[i].name);
        KIN_TRY(visit(context, name, &figure, error));
    }
    for (size_t i = 0; i < KIN_COUNT(curve_figures); i++) {
        snprintf(name, sizeof name, "%s-%s", prefix, curve_figures[i].name);
        KIN_TRY(visit_curves(sets, &curve_figures[i], name, visit, context, error));
    }
    return KIN_OK;
}

void list_comparisons(const study *all, comparison parts[COMPARISON_COUNT]) {
    const collection *own = is_comparison(&all->own) ? &all->own : NULL;
    parts[0] = (comparison){all->compared.count ? &all->compared : own, "compare"};
    parts[1] = (comparison){all->compared.count ? own : NULL, "own"};
}
