#include "figures/score_plot.h"

#include <math.h>

#include "base/memory.h"
#include "figures/gnuplot.h"

static const unsigned char scores_script[] = {
#include "scripts/scores.inc"
};

typedef struct {
    const kin_result *ranking;
    size_t matches;
} score_plot;

/* Ranks count from 1. About 200 points for every factor of e, which is all that a logarithmic axis can show. */
static void write_curve(FILE *script, const char *name, const double *scores, size_t first, size_t last) {
    fprintf(script, "$%s << END\n", name);
    for (size_t rank = first; rank <= last; rank = rank == last ? last + 1 : kin_min(rank + 1 + rank / 200, last))
        fprintf(script, "%zu %.9g\n", rank, scores[rank - 1]);
    fputs("END\n", script);
}

static kin_status write_script(const void *context, const char *format, FILE *script, kin_error *error) {
    (void)error;
    const score_plot *plot = context;
    const kin_result *ranking = plot->ranking;
    fprintf(script, "format = '%s'; method = '%s'; matches = %zu; candidates = %zu\n", format, ranking->method,
            plot->matches, ranking->ranked);
    write_curve(script, "matches", ranking->scores, 1, plot->matches);
    write_curve(script, "others", ranking->scores, plot->matches + 1, ranking->ranked);
    fputs("$examples << END\n", script);
    for (size_t i = 0; i < ranking->example_count; i++) {
        size_t above = 0;
        while (above < ranking->ranked && ranking->scores[above] > ranking->example_scores[i])
            above++;
        if (!isnan(ranking->example_scores[i]))
            fprintf(script, "%zu %.9g\n", above + 1, ranking->example_scores[i]);
    }
    fputs("END\n", script);
    fwrite(scores_script, sizeof scores_script, 1, script);
    return KIN_OK;
}

kin_status draw_scores(const kin_result *ranking, size_t matches, const char *path, kin_error *error) {
    return gnuplot_draw(path, write_script, &(score_plot){ranking, kin_min(matches, ranking->ranked)}, error);
}
