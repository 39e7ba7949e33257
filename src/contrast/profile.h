/* How the ranking looks at each size at which the set might end.
 *
 * The sizes lie a quarter apart in the log odds of their share of the rows, so a set of 0.1% is judged as finely as
 * one of 50%. Within its quarter, a size moves to the sharpest boundary, and it never parts rows of equal score. */
#ifndef KIN_CONTRAST_PROFILE_H
#define KIN_CONTRAST_PROFILE_H

#include "contrast/ranking.h"

enum { KIN_MOST_SIZES = 128 }; /* enough for 10^12 rows */

/* The sums are over the rows down to this size. */
typedef struct {
    size_t end;            /* how many of the pool's rows those are */
    double rows;           /* how many they stand for */
    bool repeat;           /* its quarter has no boundary, so it describes the next one further down */
    double conductance;    /* the ties that lead out of these rows, as a share of what random rows would have */
    double separation;     /* the share of the regression's variance that lies between these rows and the others */
    double cliff;          /* the rise in cost to the next row, times the rows: about 1 where the ranking is smooth */
    double agreement;      /* the share of as many best rows by the walk that are also among those by the regression */
    double regression_sum; /* of the highest regression scores, each less the mean */
    double log_walk_sum;
} kin_size;

typedef struct {
    size_t count;
    kin_size sizes[KIN_MOST_SIZES]; /* ascending */
    double total_rows, regression_std;
} kin_profile;

kin_status kin_profile_measure(const kin_ranking *ranking, kin_profile *profile, kin_error *error);

#endif
