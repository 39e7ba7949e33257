/* Where in a ranking the wanted set ends. */
#ifndef KIN_CONTRAST_CUT_H
#define KIN_CONTRAST_CUT_H

#include "contrast/ranking.h"

enum { KIN_CUT_SIZES = 96 };

typedef struct {
    double sizes[KIN_CUT_SIZES];      /* ascending */
    double cumulative[KIN_CUT_SIZES]; /* the chance that the set is no larger */
    double threshold;                 /* the least score of a match */
} kin_cut;

/* `held_out` has the ranks of `count` held-out examples. */
kin_cut kin_cut_weigh(const kin_ranking *ranking, const double *held_out, size_t count);
/* The chance that the set ends before this rank. */
double kin_cut_chance_before(const kin_cut *cut, double rank);

#endif
