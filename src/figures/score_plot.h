/* One search's scores against their rank, with the cut and the examples marked. */
#ifndef KIN_FIGURES_SCORE_PLOT_H
#define KIN_FIGURES_SCORE_PLOT_H

#include "kinscan.h"

/* Draws the result's curve. Methods other than contrast give one only with the option "rank_all". */
kin_status draw_scores(const kin_result *result, const char *path, kin_error *error);

#endif
