/* One search's scores against their rank, with the cut and the examples marked. */
#ifndef KIN_FIGURES_SCORE_PLOT_H
#define KIN_FIGURES_SCORE_PLOT_H

#include "kinscan.h"

/* `ranking` comes from the option rank_all, and its first `matches` rows are the result. */
kin_status draw_scores(const kin_result *ranking, size_t matches, const char *path, kin_error *error);

#endif
