/* Figures with a panel of curves for each data set. */
#ifndef KIN_FIGURES_CURVES_H
#define KIN_FIGURES_CURVES_H

#include "figures/figures.h"

/* A single M is the nearest at which the data set has all its classes. */
typedef enum {
    EVERY_M, /* M is the x axis */
    MIDDLE_M,
    LARGEST_M,
    CURVE_PER_M /* for the first method that the file has */
} size_choice;

/* What becomes of the methods that choose their own size. */
typedef enum {
    UNTOLD_AS_OTHERS,
    UNTOLD_ALONE,       /* the methods that are told K are left out */
    UNTOLD_AS_MARKS,    /* one mark at the size and the value that the summary gives */
    UNTOLD_FROM_SUMMARY /* their curves come from the summary, whatever the file of the others is */
} untold_choice;

struct curve_figure {
    const char *heading;
    size_choice sizes;
    untold_choice untold;
    axis x, y;
    field measures[3]; /* a row of panels for each; FIELD_NONE after the last */
    series_style style;
    guide_line guide;
};

kin_status fill_curves(chart *figure, const collection *sets, result_file file, const curve_figure *spec,
                       kin_error *error);

const char *measure_label(field which);
/* How many of `count` panels go in a row, so that rows are even and hold at most `most`. */
size_t panels_across(size_t count, size_t most);
/* Adds a data set's panel, titled with the classes that the selected results cover, and with their M if it is one. */
void add_set_panel(chart *figure, const result_set *set, size_t row, size_t column, selector wanted, field measure);
/* Names the stand-ins, or the only data set, for figures that pool the data sets and do not show their titles. */
void remark_on_sets(chart *figure, const collection *sets);
/* Starts the series of one M, in a shade that darkens with M. */
void add_size_series(chart *figure, const collection *sets, double m, series_style style);

#endif
