/* The reliability plot: the probability that a method gives its matches, against the share of them that belong. */
#ifndef KIN_FIGURES_RELIABILITY_H
#define KIN_FIGURES_RELIABILITY_H

#include "figures/figures.h"

kin_status fill_reliability(chart *figure, const collection *sets, kin_error *error);

#endif
