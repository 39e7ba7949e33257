/* A figure's content, as the variables and data that a script of experiments/figures draws. */
#ifndef KIN_REPORT_CHART_H
#define KIN_REPORT_CHART_H

#include <stdio.h>

#include "base/words.h"

typedef enum { SCALE_UNIT, SCALE_LINEAR, SCALE_POWERS_OF_2, SCALE_LOG } axis_scale; /* a unit axis runs from 0 to 1 */
typedef enum { DRAW_LINE, DRAW_BAND, DRAW_DOTS, DRAW_MARK, DRAW_MARK_AND_DROP } series_style;
typedef enum { GUIDE_NONE, GUIDE_X_IS_1, GUIDE_Y_IS_1, GUIDE_DIAGONAL } guide_line;

typedef struct {
    const char *label;
    axis_scale scale;
    double low, high; /* of the points so far */
} axis;

typedef struct {
    FILE *stream;
    char *bytes;
    size_t size;
} text_buffer;

typedef struct {
    char heading[256];
    bool is_heat_map; /* its panels are the rows, and its keys the columns */
    axis x, y;
    guide_line guide;
    size_t panel_count, series_count, point_count;
    kin_words keys; /* the legend's entries, in order */
    text_buffer variables, points;
    struct {
        bool waiting; /* it counts only once it has a point */
        const char *key;
        bool told_k;
        double shade;
        series_style style;
    } series;
    bool failed; /* memory ran out */
} chart;

/* Call chart_close afterwards, even after a failure. */
kin_status chart_open(chart *figure, kin_error *error);
/* A further line below the heading. */
void chart_set_remark(chart *figure, const char *remark);
/* Rows and columns count from 0. */
void chart_add_panel(chart *figure, size_t row, size_t column, const char *title, const char *subtitle,
                     const char *y_label);
/* `key` must live until the series' last point. It is a method, or if `shade` is not negative a step of a ramp. */
void chart_add_series(chart *figure, const char *key, bool told_k, double shade, series_style style);
/* Leaves out a point that the axes cannot show. */
void chart_add_point(chart *figure, double x, double y, double spread);
/* `path` ends in .png or .svg, and the figure has at least one point. */
kin_status chart_draw(const chart *figure, const char *path, kin_error *error);
void chart_close(chart *figure);

#endif
