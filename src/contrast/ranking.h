/* Scored rows in order, where a row of a sample stands for several. A rank is a number of rows from the top. */
#ifndef KIN_CONTRAST_RANKING_H
#define KIN_CONTRAST_RANKING_H

#include "data/problem.h"

/* The rows that get a score: this process's share of a list, and of a uniform sample of all other candidates. */
typedef struct {
    kin_hits listed, sampled;
} kin_pool;

typedef struct {
    kin_hits hits;
    double *ends; /* ends[i]: the rows that hits 0 to i stand for */
    double total;
} kin_ranking;

/* Runs of neighbouring ranks that lengthen geometrically, each represented by its middle row. */
typedef struct {
    kin_hits middles; /* their scores are their ranks */
    double *shares;   /* of all rows */
    float *vectors;
} kin_strata;

/* The whole group's pools. Replaces what `ranking` held. */
kin_status kin_ranking_make(const kin_problem *problem, const kin_pool *pool, kin_ranking *ranking, kin_error *error);
double kin_ranking_score_at(const kin_ranking *ranking, double rank);
/* How many hits have at least this score. */
size_t kin_ranking_count_from(const kin_ranking *ranking, double score);
/* At most `most` strata. Replaces what `strata` held. */
kin_status kin_ranking_stratify(const kin_ranking *ranking, const kin_data *data, size_t most, kin_strata *strata,
                                kin_error *error);

void kin_pool_free(kin_pool *pool);
void kin_ranking_free(kin_ranking *ranking);
void kin_strata_free(kin_strata *strata);

#endif
