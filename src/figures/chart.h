/* A figure's content, as the variables and data that a script of experiments/figures draws. */
#ifndef KIN_FIGURES_CHART_H
#define KIN_FIGURES_CHART_H

#include <stdio.h>

#include "base/words.h"

/* experiments/figures/style.gp repeats these enumerations. */
typedef enum { SCALE_UNIT, SCALE_LINEAR, SCALE_POWERS_OF_2, SCALE_LOG } axis_scale; /* a unit axis runs from 0 to 1 */
typedef enum { DRAW_LINE, DRAW_BAND, DRAW_THIN_LINE, DRAW_DOTS, DRAW_MARK, DRAW_MARK_AND_DROP } series_style;
typedef enum { GUIDE_NONE, GUIDE_X_IS_1, GUIDE_Y_IS_1, GUIDE_DIAGONAL } guide_line;

enum { NO_SHADE = -1 };

typedef enum {
    CHART_PANELS,   /* a grid of panels with curves or points */
    CHART_HEAT_MAP, /* its panels are the rows, and its keys the columns */
    CHART_DOT_PLOT  /* labelled rows that run through panels side by side, each for one measure */
} chart_kind;

typedef struct {
    const char *label;
    axis_scale scale;
} axis;

typedef struct {
    double low, high;
} extent;

typedef struct {
    FILE *stream;
    char *bytes;
    size_t size;
} text_buffer;

typedef struct {
    char heading[256];
    chart_kind kind;
    bool roomy_rows; /* of a dot plot, for many series in a row */
    axis x, y;
    extent x_extent, y_extent; /* of the points so far */
    guide_line guide;
    size_t panel_count, series_count, point_count, row_count, remark_count;
    kin_words keys; /* the legend's entries, in order */
    text_buffer variables, points;
    struct {
        bool waiting; /* it counts only once it has a point */
        char key[128];
        size_t key_number;
        bool told_k;
        double shade;
        series_style style;
    } series;
    bool failed; /* memory ran out */
} chart;

/* Call chart_close afterwards, even after a failure. */
kin_status chart_open(chart *figure, kin_error *error);
void chart_set_heading(chart *figure, const char *format, ...) KIN_PRINTF(2, 3);
/* A further line below the heading. */
void chart_add_remark(chart *figure, const char *format, ...) KIN_PRINTF(2, 3);
/* Rows and columns count from 0. */
void chart_add_panel(chart *figure, size_t row, size_t column, const char *title, const char *subtitle,
                     const char *y_label);
/* Says under the last panel's title which method its series "best baseline" is. */
void chart_name_baseline(chart *figure, const char *name);
/* `key` is the entry in the legend. `shade` is a place on the colour ramp, from 0 to 1. With NO_SHADE the series gets
 * the colour that style.gp has for its key. */
void chart_add_series(chart *figure, const char *key, bool told_k, double shade, series_style style);
/* Leaves out a point that the axes cannot show. */
void chart_add_point(chart *figure, double x, double y, double spread);
/* Adds a row to a dot plot, and returns its height on the axis. A heading's row takes no dots. */
double chart_add_row(chart *figure, const char *label, bool is_heading);
/* Adds a point of the current series to any panel of a dot plot. Panels count from 0. */
void chart_add_dot(chart *figure, size_t panel, double row, double value, double spread);
/* `path` ends in .png, .svg or .pdf, and the figure has at least one point. */
kin_status chart_draw(const chart *figure, const char *path, kin_error *error);
void chart_close(chart *figure);

#endif
