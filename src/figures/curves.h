/* Figures with a panel of curves for each data set. */
#ifndef KIN_REPORT_CURVES_H
#define KIN_REPORT_CURVES_H

#include "report/figures.h"

typedef enum {
    EVERY_M,     /* M is the x axis */
    LARGEST_M,   /* one panel */
    LANDMARK_MS, /* a row of panels for each */
    CURVE_PER_M  /* for the first method that the file has */
} size_choice;

typedef struct {
    const char *name, *heading;
    result_file file;
    size_choice sizes;
    axis x, y;
    field measures[3]; /* a row of panels for each; 0 after the last */
    series_style style;
    guide_line guide;
    bool untold_only;
    bool marks_untold; /* methods that choose their own size appear as one mark */
} curve_figure;

kin_status visit_curves(const collection *sets, const curve_figure *spec, const char *name, figure_visitor *visit,
                        void *context, kin_error *error);

const char *measure_label(field which);
/* How many of `count` panels go in a row, so that rows are even and hold at most `most`. */
size_t panels_across(size_t count, size_t most);
/* Adds a data set's panel, titled with its classes and, unless that is 0, with `m`. */
void add_set_panel(chart *figure, const result_set *set, size_t row, size_t column, double m, field measure);
void add_method_series(chart *figure, const collection *sets, size_t method, series_style style);

#endif
