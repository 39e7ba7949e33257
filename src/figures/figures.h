/* The figures of a results folder, and what each shows. */
#ifndef KIN_FIGURES_FIGURES_H
#define KIN_FIGURES_FIGURES_H

#include "figures/chart.h"
#include "results/study.h"

/* The topic decides which folders get a figure, and how its files are named. */
typedef enum { TOPIC_MEASUREMENTS, TOPIC_ABLATION, TOPIC_COMPARISON, TOPIC_MODELS, TOPIC_REVIEW } figure_topic;

typedef struct curve_figure curve_figure;

/* A figure has either `curves` or `fill`. If the results have nothing for it, it gets no points and is not drawn. */
typedef struct {
    const char *name; /* of its files, after the prefix of its folder */
    figure_topic topic;
    result_file file; /* the results that it shows */
    const curve_figure *curves;
    kin_status (*fill)(chart *figure, const collection *sets, kin_error *error);
} figure_entry;

/* The lists of figures, each closed by an entry without a name. */
extern const figure_entry protocol_figures[], variant_figures[], comparison_figures[], review_figures[];

/* NULL past the last. */
const figure_entry *figure_at(size_t index);
/* Fills an empty chart for the study's own data sets or for those of a subfolder, and gives the name of its files,
 * for free(). Call chart_close afterwards, even after a failure. */
kin_status build_figure(const figure_entry *entry, const study *all, const collection *sets, chart *figure, char **name,
                        kin_error *error);

/* Writes each figure as PNG, SVG and PDF, and removes those of an earlier call that the results no longer give. */
kin_status draw_figures(const study *all, const char *folder, size_t *figure_count, kin_error *error);

#endif
