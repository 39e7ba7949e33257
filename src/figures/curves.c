#include "report/curves.h"

#include "base/memory.h"

enum { MOST_PANELS_ACROSS = 4, MOST_STACKS_ACROSS = 7 };

typedef struct {
    const collection *sets;
    const curve_figure *spec;
    const result_set *set;
    field measure;
    double m;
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

void add_set_panel(chart *figure, const result_set *set, size_t row, size_t column, double m, field measure) {
    char subtitle[512];
    int length = m > 0 ? snprintf(subtitle, sizeof subtitle, "M = %g, ", m) : 0;
    if (set->classes.count == 1)
        snprintf(subtitle + length, sizeof subtitle - (size_t)length, "class %s", set->classes.items[0]);
    else
        snprintf(subtitle + length, sizeof subtitle - (size_t)length, "mean of %zu classes", set->classes.count);
    chart_add_panel(figure, row, column, set->title, subtitle, measure_label(measure));
}

void add_method_series(chart *figure, const collection *sets, size_t method, series_style style) {
    chart_add_series(figure, sets->methods.items[method], method >= sets->untold_count, -1, style);
}

static kin_status add_curve(chart *figure, const panel *part, selector wanted, kin_error *error) {
    const bool along_m = part->spec->sizes == EVERY_M;
    KIN_CLEANUP(numbers_free) numbers steps = {0};
    KIN_TRY(add_distinct(part->set, wanted, along_m ? FIELD_M : FIELD_SETTING, &steps, error));
    for (size_t i = 0; i < steps.count; i++) {
        *(along_m ? &wanted.m : &wanted.setting) = steps.items[i];
        /* A method cannot return more rows than there are, whatever size it is told. */
        const double x = wanted.file == FILE_K ? mean_of(part->set, wanted, FIELD_SIZE) : steps.items[i];
        chart_add_point(figure, x, mean_of(part->set, wanted, part->measure),
                        spread_of(part->set, wanted, part->measure));
    }
    return KIN_OK;
}

static kin_status add_size_curves(chart *figure, const panel *part, kin_error *error) {
    const numbers *sizes = &part->sets->sizes;
    const record *first = next_record(part->set, (selector){.file = part->spec->file}, NULL);
    for (size_t i = 0; first && i < sizes->count; i++) {
        char key[32];
        snprintf(key, sizeof key, "M = %g", sizes->items[i]);
        chart_add_series(figure, key, false, (double)(i + 1) / (double)sizes->count, part->spec->style);
        KIN_TRY(add_curve(figure, part, (selector){part->spec->file, first->method, .m = sizes->items[i]}, error));
    }
    return KIN_OK;
}

static kin_status add_method_curves(chart *figure, const panel *part, kin_error *error) {
    const collection *sets = part->sets;
    for (size_t i = 0; i < (part->spec->untold_only ? sets->untold_count : sets->methods.count); i++) {
        const selector own = {FILE_SUMMARY, sets->methods.items[i], .m = part->m};
        const bool marked = part->spec->marks_untold && i < sets->untold_count;
        add_method_series(figure, sets, i, marked ? DRAW_MARK_AND_DROP : part->spec->style);
        if (marked)
            chart_add_point(figure, mean_of(part->set, own, FIELD_SIZE), mean_of(part->set, own, part->measure), 0);
        else
            KIN_TRY(add_curve(figure, part, (selector){part->spec->file, own.method, .m = part->m}, error));
    }
    return KIN_OK;
}

/* The panels of one data set, one below the other. */
static kin_status add_stack(chart *figure, panel part, size_t height, size_t first_row, size_t column,
                            kin_error *error) {
    const curve_figure *spec = part.spec;
    for (size_t i = 0; i < height; i++) {
        part.measure = spec->measures[spec->sizes == LANDMARK_MS ? 0 : i];
        part.m = spec->sizes == LANDMARK_MS ? size_near(part.set, part.sets->landmarks[i])
                 : spec->sizes == LARGEST_M ? size_near(part.set, largest_size(part.sets))
                                            : 0;
        if (i == 0 || spec->sizes == LANDMARK_MS)
            add_set_panel(figure, part.set, first_row + i, column, part.m, part.measure);
        else
            chart_add_panel(figure, first_row + i, column, "", "", measure_label(part.measure));
        KIN_TRY((spec->sizes == CURVE_PER_M ? add_size_curves : add_method_curves)(figure, &part, error));
    }
    return KIN_OK;
}

static bool has_curves(const result_set *set, const curve_figure *spec) {
    return mean_of(set, (selector){.file = spec->file}, spec->measures[0]) >= 0;
}

kin_status visit_curves(const collection *sets, const curve_figure *spec, const char *name, figure_visitor *visit,
                        void *context, kin_error *error) {
    KIN_CLEANUP(chart_close) chart figure = {.x = spec->x, .y = spec->y, .guide = spec->guide};
    KIN_TRY(chart_open(&figure, error));
    snprintf(figure.heading, sizeof figure.heading, "%s", spec->heading);
    if (spec->style == DRAW_BAND)
        chart_set_remark(&figure, spec->marks_untold ? "Bands: ± one standard deviation. Marks: a method's own size."
                                                     : "Lines: mean over the draws. Bands: ± one standard deviation.");
    size_t height = 0, shown = 0;
    while (height < KIN_COUNT(spec->measures) && spec->measures[height])
        height++;
    if (spec->sizes == LANDMARK_MS)
        height = sets->landmark_count;
    for (size_t i = 0; i < sets->count; i++)
        shown += has_curves(&sets->sets[i], spec);
    const size_t across = panels_across(shown, height > 1 ? MOST_STACKS_ACROSS : MOST_PANELS_ACROSS);
    for (size_t i = 0, place = 0; i < sets->count; i++)
        if (has_curves(&sets->sets[i], spec)) {
            const panel part = {.sets = sets, .spec = spec, .set = &sets->sets[i]};
            KIN_TRY(add_stack(&figure, part, height, place / across * height, place % across, error));
            place++;
        }
    return visit(context, name, &figure, error);
}
