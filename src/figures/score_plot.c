#include "figures/score_plot.h"

#include <math.h>

#include "figures/gnuplot.h"

static const unsigned char scores_script[] = {
#include "scripts/scores.inc"
};

/* Writes the points that rank after `first` and no later than `last`. */
static void write_curve(FILE *script, const char *name, const kin_result *result, double first, double last) {
    fprintf(script, "$%s << END\n", name);
    /* The rows that were answered yes lead the matches, and the curve begins after them. */
    const size_t before_curve = result->curve_count ? (size_t)result->curve[0].rank - 1 : 0;
    for (size_t i = (size_t)first; i < before_curve && i < result->count; i++)
        fprintf(script, "%zu %.9g\n", i + 1, result->scores[i]);
    for (const kin_curve_point *point = result->curve; point < result->curve + result->curve_count; point++)
        if (point->rank > first && point->rank <= last)
            fprintf(script, "%.0f %.9g\n", point->rank, point->score);
    fputs("END\n", script);
}

static kin_status write_script(const void *context, const char *format, FILE *script, kin_error *error) {
    (void)error;
    const kin_result *result = context;
    const double candidates = result->curve_count ? result->curve[result->curve_count - 1].rank : 0;
    fprintf(script, "format = '%s'; method = '%s'; matches = %zu; candidates = %.0f\n", format, result->method,
            result->count, candidates);
    write_curve(script, "matches", result, 0, (double)result->count);
    write_curve(script, "others", result, (double)result->count, candidates);
    fputs("$probabilities << END\n", script);
    for (size_t i = 0; result->probabilities && i < result->curve_count; i++)
        fprintf(script, "%.0f %.6f\n", result->curve[i].rank, result->curve[i].probability);
    fputs("END\n$examples << END\n", script);
    for (size_t i = 0; i < result->example_count; i++) {
        size_t above = 0;
        while (above < result->curve_count && result->curve[above].score > result->example_scores[i])
            above++;
        if (!isnan(result->example_scores[i]))
            fprintf(script, "%.0f %.9g\n", above ? result->curve[above - 1].rank + 1 : 1, result->example_scores[i]);
    }
    fputs("END\n", script);
    fwrite(scores_script, sizeof scores_script, 1, script);
    return KIN_OK;
}

kin_status draw_scores(const kin_result *result, const char *path, kin_error *error) {
    return gnuplot_draw(path, write_script, result, error);
}
