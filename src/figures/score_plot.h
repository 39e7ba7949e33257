/* One search's scores against their rank, with the cut and the examples marked. */
#ifndef KIN_FIGURES_SCORE_PLOT_H
#define KIN_FIGURES_SCORE_PLOT_H

#include "kinscan.h"

/* Draws the curve of `ranking`, whose first `matches` ranks are the result. */
kin_status draw_scores(const kin_result *ranking, size_t matches, const char *path, kin_error *error);

#endif
