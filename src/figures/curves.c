#include "figures/curves.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "figures/emphasis.h"

enum { MOST_PANELS_ACROSS = 5 };

typedef struct {
    const collection *sets;
    const curve_figure *spec;
    const result_set *set;
    selector shown; /* the file, and the M if the panel has only one */
    field measure;
} panel;

const char *measure_label(field which) {
    static const char *const labels[FIELD_COUNT] = {[FIELD_PRECISION] = "Precision",
                                                    [FIELD_RECALL] = "Recall",
                                                    [FIELD_F1] = "F1",
                                                    [FIELD_AVERAGE_PRECISION] = "Average precision",
                                                    [FIELD_RETRIEVED] = "Rows returned",
                                                    [FIELD_SIZE] = "Rows returned / true size"};
    return labels[which];
}

size_t panels_across(size_t count, size_t most) {
    return count ? kin_divide_up(count, kin_divide_up(count, most)) : 1;
}

void add_set_panel(chart *figure, const result_set *set, size_t row, size_t column, selector wanted, field measure) {
    char subtitle[512] = "";
    size_t length = 0;
    if (wanted.method)
        length = (size_t)snprintf(subtitle, sizeof subtitle, "%.32s, ", wanted.method);
    else if (wanted.m > 0)
        length = (size_t)snprintf(subtitle, sizeof subtitle, "M = %g, ", wanted.m);
    describe_classes(set, wanted, subtitle + length, sizeof subtitle - length);
    chart_add_panel(figure, row, column, set->title, subtitle, measure_label(measure));
}

void remark_on_sets(chart *figure, const collection *sets) {
    char titles[1024] = "";
    for (size_t i = 0; i < sets->count; i++) {
        const size_t used = strlen(titles);
        if (*sets->sets[i].stand_in || sets->count == 1)
            snprintf(titles + used, sizeof titles - used, "%s%s", used ? ", " : "", sets->sets[i].title);
    }
    if (*titles)
        chart_add_remark(figure, "%s%s", sets->count > 1 ? "Includes " : "", titles);
}

void add_size_series(chart *figure, const collection *sets, double m, series_style style) {
    size_t place = 1;
    while (place < sets->sizes.count && sets->sizes.items[place - 1] < m)
        place++;
    char key[32];
    snprintf(key, sizeof key, "M = %g", m);
    chart_add_series(figure, key, false, (double)place / (double)sets->sizes.count, style);
}

/* A method cannot return more rows than there are, whatever size it is told, so an axis of sizes shows what it did. */
static field size_on_axis(result_file file) {
    return file == FILE_K ? FIELD_SIZE : file == FILE_K_ROWS ? FIELD_RETRIEVED : FIELD_SETTING;
}

static kin_status add_curve(chart *figure, const panel *part, selector wanted, kin_error *error) {
    const bool along_m = part->spec->sizes == EVERY_M;
    KIN_CLEANUP(numbers_free) numbers steps = {0};
    KIN_TRY(add_distinct(part->set, wanted, along_m ? FIELD_M : FIELD_SETTING, &steps, error));
    for (size_t i = 0; i < steps.count; i++) {
        if (along_m)
            wanted.m = steps.items[i];
        else
            wanted.setting = steps.items[i];
        const double x = along_m ? wanted.m : mean_of(part->set, wanted, size_on_axis(wanted.file));
        chart_add_point(figure, x, mean_of(part->set, wanted, part->measure),
                        spread_of(part->set, wanted, part->measure));
    }
    return KIN_OK;
}

static kin_status add_size_curves(chart *figure, const panel *part, kin_error *error) {
    for (size_t i = 0; i < part->sets->sizes.count; i++) {
        selector wanted = part->shown;
        wanted.m = part->sets->sizes.items[i];
        add_size_series(figure, part->sets, wanted.m, part->spec->style);
        KIN_TRY(add_curve(figure, part, wanted, error));
    }
    return KIN_OK;
}

static kin_status add_method_curves(chart *figure, const panel *part, const emphasis *chosen, kin_error *error) {
    const untold_choice untold = part->spec->untold;
    for (size_t place = 0; place < part->sets->methods.count; place++) {
        const size_t method = method_in_place(chosen, place);
        const bool told = is_told_k(part->sets, method);
        const selector own = {FILE_SUMMARY, part->sets->methods.items[method], .m = part->shown.m};
        const selector varied = {part->shown.file, own.method, .m = own.m};
        if (!told && untold == UNTOLD_AS_MARKS) {
            add_emphasised_series(figure, chosen, method, DRAW_MARK_AND_DROP);
            chart_add_point(figure, mean_of(part->set, own, size_on_axis(varied.file)),
                            mean_of(part->set, own, part->measure), 0);
        } else if (!told || untold != UNTOLD_ALONE) {
            add_emphasised_series(figure, chosen, method, part->spec->style);
            KIN_TRY(add_curve(figure, part, !told && untold == UNTOLD_FROM_SUMMARY ? own : varied, error));
        }
    }
    return KIN_OK;
}

/* The panels of one data set, one below the other. */
static kin_status add_stack(chart *figure, panel part, size_t height, size_t first_row, size_t column,
                            kin_error *error) {
    const curve_figure *spec = part.spec;
    if (spec->sizes == MIDDLE_M || spec->sizes == LARGEST_M)
        part.shown.m = size_near(part.set, spec->sizes == MIDDLE_M ? middle_size(part.sets) : largest_size(part.sets));
    if (spec->sizes == CURVE_PER_M)
        part.shown.method = next_record(part.set, part.shown, NULL)->method;
    add_set_panel(figure, part.set, first_row, column, part.shown, spec->measures[0]);
    emphasis chosen = {.sets = part.sets};
    if (spec->sizes != CURVE_PER_M && spec->untold != UNTOLD_ALONE)
        chosen = choose_emphasis(figure, part.sets, part.set, part.shown, height > 1 ? FIELD_F1 : spec->measures[0]);
    for (size_t i = 0; i < height; i++) {
        part.measure = spec->measures[i];
        if (i > 0)
            chart_add_panel(figure, first_row + i, column, "", "", measure_label(part.measure));
        KIN_TRY(spec->sizes == CURVE_PER_M ? add_size_curves(figure, &part, error)
                                           : add_method_curves(figure, &part, &chosen, error));
    }
    return KIN_OK;
}

kin_status fill_curves(chart *figure, const collection *sets, result_file file, const curve_figure *spec,
                       kin_error *error) {
    figure->x = spec->x;
    figure->y = spec->y;
    figure->guide = spec->guide;
    chart_set_heading(figure, "%s", spec->heading);
    if (spec->style == DRAW_BAND)
        chart_add_remark(figure, "Lines: mean over the draws. Bands: ± one standard deviation.%s",
                         spec->untold == UNTOLD_AS_MARKS && sets->untold_count ? " Marks: a method's own size." : "");
    size_t height = 0, shown = 0;
    while (height < KIN_COUNT(spec->measures) && spec->measures[height] != FIELD_NONE)
        height++;
    const selector wanted = {.file = file};
    for (size_t i = 0; i < sets->count; i++)
        shown += !isnan(mean_of(&sets->sets[i], wanted, spec->measures[0]));
    const size_t across = panels_across(shown, MOST_PANELS_ACROSS);
    for (size_t i = 0, place = 0; i < sets->count; i++)
        if (!isnan(mean_of(&sets->sets[i], wanted, spec->measures[0]))) {
            const panel part = {.sets = sets, .spec = spec, .set = &sets->sets[i], .shown = wanted};
            KIN_TRY(add_stack(figure, part, height, place / across * height, place % across, error));
            place++;
        }
    return KIN_OK;
}
