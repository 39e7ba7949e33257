/* What kin_options holds. search/options.c parses it. */
#ifndef KIN_BASE_OPTIONS_H
#define KIN_BASE_OPTIONS_H

#include "base/group.h"
#include "base/words.h"

typedef enum { KIN_BERK_JONES, KIN_HIGHER_CRITICISM, KIN_KOLMOGOROV_SMIRNOV } kin_statistic;
typedef enum { KIN_LOWER_TAIL, KIN_UPPER_TAIL, KIN_BOTH_TAILS } kin_tails;

#define KIN_DEFAULT_ALPHA_MAX 0.5
#define KIN_DEFAULT_ALPHA_STEPS 50

struct kin_options {
    size_t threads; /* 0: as many as OpenMP offers */
    const kin_group *group;

    char *array, *id_column, *label_column, *labels, *metadata;
    kin_words columns, ignore;

    size_t method; /* an index into the method table */
    size_t k;      /* 0: none */
    bool exact, shortlist, rank_all;
    size_t permutations; /* 0: as many as are quick */

    kin_statistic statistic;
    kin_tails tails;
    bool rank_p_values;
    double alpha_max;
    size_t alpha_steps;
    double alpha; /* 0: use the grid */
};

/* `options`, or the defaults for NULL. */
const kin_options *kin_options_or_defaults(const kin_options *options);
/* How many threads to start for this many tasks: at least 1. */
int kin_thread_count(const kin_options *options, size_t tasks);

/* The library asks for its threads by number, and OpenBLAS must start none of its own. It reads OpenMP's setting, so
 * this holds that at 1 until the scope ends. Work out any thread count that is left to OpenMP before it. */
#define KIN_CONFINE_BLAS __attribute__((cleanup(kin_blas_release), unused)) const int kin_offered = kin_blas_confine()
int kin_blas_confine(void);
void kin_blas_release(const int *offered);

#endif
