/* A stratified random sample of a ranking, and what its answers say about precision and recall. */
#ifndef KIN_SEARCH_STRATA_H
#define KIN_SEARCH_STRATA_H

#include "base/error.h"

enum { KIN_MOST_STRATA = 6 };

/* A run of the ranking from which rows are drawn with equal chances. */
typedef struct {
    size_t first, size;
    bool matched;           /* its rows are in the result */
    double share;           /* of the sample */
    size_t drawn;           /* how many of its rows are in the sample */
    size_t answers, belong; /* how many of those are answered yes or no, and how many yes */
} kin_stratum;

typedef struct {
    size_t count;
    kin_stratum items[KIN_MOST_STRATA];
    size_t known_matched, known_missed; /* the rows that the query has a yes for, in the result and outside it */
} kin_strata;

/* Divides a ranking of `count` rows, of which the first `matches` are in the result. `probabilities` may be NULL. */
void kin_strata_divide(size_t count, size_t matches, const double *probabilities, kin_strata *strata);
/* The stratum that the next row should be drawn from, or NULL if all rows are drawn. */
kin_stratum *kin_strata_next(kin_strata *strata);

kin_status kin_strata_estimate(const kin_strata *strata, kin_interval *precision, kin_interval *recall,
                               kin_error *error);
/* How many answers it takes to show a recall of `recall` or more, if no answer outside the result is a yes. */
size_t kin_strata_answers_needed(const kin_strata *strata, double precision, double recall);

#endif
