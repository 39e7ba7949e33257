#include "figures/score_plot.h"

#include <math.h>

#include "figures/gnuplot.h"

static const unsigned char scores_script[] = {
#include "scripts/scores.inc"
};

typedef struct {
    const kin_result *ranking;
    size_t matches;
} score_plot;

/* The points that rank after `first` and no later than `last`. */
static void write_curve(FILE *script, const char *name, const kin_result *ranking, double first, double last) {
    fprintf(script, "$%s << END\n", name);
    for (const kin_curve_point *point = ranking->curve; point < ranking->curve + ranking->curve_count; point++)
        if (point->rank > first && point->rank <= last)
            fprintf(script, "%.0f %.9g\n", point->rank, point->score);
    fputs("END\n", script);
}

static kin_status write_script(const void *context, const char *format, FILE *script, kin_error *error) {
    (void)error;
    const score_plot *plot = context;
    const kin_result *ranking = plot->ranking;
    const double candidates = ranking->curve_count ? ranking->curve[ranking->curve_count - 1].rank : 0;
    fprintf(script, "format = '%s'; method = '%s'; matches = %zu; candidates = %.0f\n", format, ranking->method,
            plot->matches, candidates);
    write_curve(script, "matches", ranking, 0, (double)plot->matches);
    write_curve(script, "others", ranking, (double)plot->matches, candidates);
    fputs("$probabilities << END\n", script);
    for (size_t i = 0; ranking->probabilities && i < ranking->curve_count; i++)
        fprintf(script, "%.0f %.6f\n", ranking->curve[i].rank, ranking->curve[i].probability);
    fputs("END\n$examples << END\n", script);
    for (size_t i = 0; i < ranking->example_count; i++) {
        size_t above = 0;
        while (above < ranking->curve_count && ranking->curve[above].score > ranking->example_scores[i])
            above++;
        if (!isnan(ranking->example_scores[i]))
            fprintf(script, "%.0f %.9g\n", above ? ranking->curve[above - 1].rank + 1 : 1, ranking->example_scores[i]);
    }
    fputs("END\n", script);
    fwrite(scores_script, sizeof scores_script, 1, script);
    return KIN_OK;
}

kin_status draw_scores(const kin_result *ranking, size_t matches, const char *path, kin_error *error) {
    return gnuplot_draw(path, write_script, &(score_plot){ranking, matches}, error);
}
