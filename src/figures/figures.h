/* What each figure shows. */
#ifndef KIN_REPORT_FIGURES_H
#define KIN_REPORT_FIGURES_H

#include "report/chart.h"
#include "report/results.h"

/* Sees every figure. One that the results have nothing for has no points. */
typedef kin_status figure_visitor(void *context, const char *name, const chart *figure, kin_error *error);

kin_status visit_paper_figures(const collection *sets, figure_visitor *visit, void *context, kin_error *error);
kin_status visit_comparison_figures(const collection *sets, const char *prefix, figure_visitor *visit, void *context,
                                    kin_error *error);

typedef struct {
    const collection *sets; /* NULL if there is none */
    const char *prefix;     /* of its figures' names */
} comparison;

enum { COMPARISON_COUNT = 2 };

/* The sets under compare/, and the folder's own if they have more to show than the paper's figures. */
void list_comparisons(const study *all, comparison parts[COMPARISON_COUNT]);

/* Writes each figure as PNG and SVG, and removes those of an earlier call that the results no longer give. */
kin_status draw_figures(const study *all, const char *folder, size_t *figure_count, kin_error *error);

#endif
