#include "figures/chart.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "figures/gnuplot.h"

enum { LONGEST_LINE = 200, LONGEST_LABEL = 72, LONGEST_KEY = 28 };

/* The files of experiments/figures, as mk/experiments.mk lists their bytes. */
static const unsigned char style_script[] = {
#include "scripts/style.inc"
};
static const unsigned char legend_script[] = {
#include "scripts/legend.inc"
};
static const unsigned char panels_script[] = {
#include "scripts/panels.inc"
};
static const unsigned char heat_map_script[] = {
#include "scripts/heat-map.inc"
};
static const unsigned char dot_plot_script[] = {
#include "scripts/dot-plot.inc"
};

static void set_text(chart *figure, const char *array, size_t index, const char *text, size_t limit) {
    fprintf(figure->variables.stream, "%s[%zu] = ", array, index);
    figure->failed |= !write_gnuplot_string(figure->variables.stream, text, limit);
    fputc('\n', figure->variables.stream);
}

kin_status chart_open(chart *figure, kin_error *error) {
    figure->x_extent = figure->y_extent = (extent){INFINITY, -INFINITY};
    figure->variables.stream = open_memstream(&figure->variables.bytes, &figure->variables.size);
    figure->points.stream = open_memstream(&figure->points.bytes, &figure->points.size);
    return figure->variables.stream && figure->points.stream ? KIN_OK : KIN_FAIL_MEMORY(error);
}

void chart_set_heading(chart *figure, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(figure->heading, sizeof figure->heading, format, arguments);
    va_end(arguments);
}

void chart_add_remark(chart *figure, const char *format, ...) {
    char remark[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(remark, sizeof remark, format, arguments);
    va_end(arguments);
    set_text(figure, "remark", ++figure->remark_count, remark, LONGEST_LINE);
}

void chart_add_panel(chart *figure, size_t row, size_t column, const char *title, const char *subtitle,
                     const char *y_label) {
    const size_t index = ++figure->panel_count;
    fprintf(figure->variables.stream, "panel_row[%zu] = %zu; panel_column[%zu] = %zu; panel_first[%zu] = %zu\n", index,
            row, index, column, index, figure->series_count + 1);
    set_text(figure, "panel_title", index, title, LONGEST_LABEL);
    set_text(figure, "panel_subtitle", index, subtitle, LONGEST_LABEL);
    set_text(figure, "panel_y_label", index, y_label, LONGEST_LABEL);
    chart_name_baseline(figure, "");
}

void chart_name_baseline(chart *figure, const char *name) {
    set_text(figure, "panel_baseline", figure->panel_count, name, LONGEST_LABEL);
}

double chart_add_row(chart *figure, const char *label, bool is_heading) {
    const size_t index = ++figure->row_count;
    set_text(figure, "row_label", index, label, is_heading ? LONGEST_LINE : LONGEST_LABEL);
    fprintf(figure->variables.stream, "row_is_heading[%zu] = %d\n", index, is_heading);
    return (double)index;
}

void chart_add_series(chart *figure, const char *key, bool told_k, double shade, series_style style) {
    figure->series.waiting = true;
    snprintf(figure->series.key, sizeof figure->series.key, "%s", key);
    figure->series.told_k = told_k;
    figure->series.shade = shade;
    figure->series.style = style;
}

static size_t find_or_add_key(chart *figure) {
    const char *name = figure->series.key;
    for (size_t i = 0; i < figure->keys.count; i++)
        if (strcmp(figure->keys.items[i], name) == 0)
            return i + 1;
    figure->failed |= kin_words_add(&figure->keys, name, strlen(name), NULL) != KIN_OK;
    const size_t key = figure->keys.count;
    set_text(figure, "key_name", key, name, LONGEST_KEY);
    fprintf(figure->variables.stream, "key_told[%zu] = %d; key_shade[%zu] = %.3f; key_style[%zu] = %d\n", key,
            figure->series.told_k, key, figure->series.shade, key, figure->series.style);
    return key;
}

static bool is_logarithmic(const axis *along) {
    return along->scale == SCALE_LOG || along->scale == SCALE_POWERS_OF_2;
}

static bool can_show(const axis *along, double value) {
    return isfinite(value) && (value > 0 || !is_logarithmic(along));
}

static void widen(extent *along, double value) {
    along->low = fmin(along->low, value);
    along->high = fmax(along->high, value);
}

/* Adds a line to $points: x, y, the standard deviation, the panel and the key. Two blank lines separate the series.
 * Panels, series and keys count from 1 here, as gnuplot's arrays do. */
static void add_to_panel(chart *figure, size_t panel, double x, double y, double spread) {
    if (!can_show(&figure->x, x) || !can_show(&figure->y, y))
        return;
    if (figure->series.waiting) {
        const size_t index = ++figure->series_count;
        figure->series.key_number = find_or_add_key(figure);
        fprintf(figure->variables.stream, "series_key[%zu] = %zu; series_style[%zu] = %d\n", index,
                figure->series.key_number, index, figure->series.style);
        fputs(index > 1 ? "\n\n" : "", figure->points.stream);
        figure->series.waiting = false;
    }
    widen(&figure->x_extent, x);
    widen(&figure->y_extent, y);
    if (figure->series.style == DRAW_BAND)
        widen(&figure->y_extent, y + fmax(spread, 0));
    fprintf(figure->points.stream, "%.6e %.6e %.6e %zu %zu\n", x, y, fmax(spread, 0), panel, figure->series.key_number);
    figure->point_count++;
}

void chart_add_point(chart *figure, double x, double y, double spread) {
    add_to_panel(figure, figure->panel_count, x, y, spread);
}

void chart_add_dot(chart *figure, size_t panel, double row, double value, double spread) {
    add_to_panel(figure, panel + 1, value, row, spread);
}

static bool write_axis(FILE *script, char name, const axis *along, extent points) {
    fprintf(script, "%c_scale = %d; %c_least = %.6e; %c_most = %.6e; %c_label = ", name, along->scale, name, points.low,
            name, points.high, name);
    return write_gnuplot_string(script, along->label ? along->label : "", LONGEST_LABEL) && fputc('\n', script);
}

static kin_status write_script(const void *context, const char *format, FILE *script, kin_error *error) {
    const chart *figure = context;
    const text_buffer *variables = &figure->variables, *points = &figure->points;
    if (figure->failed || fflush(variables->stream) != 0 || fflush(points->stream) != 0 || ferror(variables->stream) ||
        ferror(points->stream))
        return KIN_FAIL_MEMORY(error);
    fprintf(script,
            "format = '%s'; guide = %d; panels = %zu; series = %zu; keys = %zu; remarks = %zu; "
            "labelled_rows = %zu; roomy_rows = %d; heading = ",
            format, figure->guide, figure->panel_count, figure->series_count, figure->keys.count, figure->remark_count,
            figure->row_count, figure->roomy_rows);
    if (!write_gnuplot_string(script, figure->heading, LONGEST_LINE) || !fputc('\n', script) ||
        !write_axis(script, 'x', &figure->x, figure->x_extent) ||
        !write_axis(script, 'y', &figure->y, figure->y_extent))
        return KIN_FAIL_MEMORY(error);
    fputs("array panel_row[panels]; array panel_column[panels]; array panel_first[panels]\n"
          "array panel_title[panels]; array panel_subtitle[panels]; array panel_y_label[panels]\n"
          "array key_name[keys]; array key_told[keys]; array key_shade[keys]; array key_style[keys]\n"
          "array panel_baseline[panels]; array series_key[series]; array series_style[series]\n"
          "array remark[remarks + 1]; array row_label[labelled_rows + 1]; array row_is_heading[labelled_rows + 1]\n",
          script);
    fprintf(script, "%s$points << END\n%sEND\n", variables->bytes, points->bytes);
    fwrite(style_script, sizeof style_script, 1, script);
    fwrite(legend_script, sizeof legend_script, 1, script);
    if (figure->kind == CHART_HEAT_MAP)
        fwrite(heat_map_script, sizeof heat_map_script, 1, script);
    else if (figure->kind == CHART_DOT_PLOT)
        fwrite(dot_plot_script, sizeof dot_plot_script, 1, script);
    else
        fwrite(panels_script, sizeof panels_script, 1, script);
    return KIN_OK;
}

kin_status chart_draw(const chart *figure, const char *path, kin_error *error) {
    return gnuplot_draw(path, write_script, figure, error);
}

static void close_buffer(text_buffer *buffer) {
    if (buffer->stream)
        fclose(buffer->stream);
    free(buffer->bytes);
}

void chart_close(chart *figure) {
    close_buffer(&figure->variables);
    close_buffer(&figure->points);
    kin_words_free(&figure->keys);
}
