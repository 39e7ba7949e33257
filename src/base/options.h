/* What kin_options holds. search/options.c parses it. */
#ifndef KIN_BASE_OPTIONS_H
#define KIN_BASE_OPTIONS_H

#include "base/group.h"
#include "base/words.h"

typedef enum { KIN_BERK_JONES, KIN_HIGHER_CRITICISM, KIN_KOLMOGOROV_SMIRNOV } kin_statistic;
typedef enum { KIN_LOWER_TAIL, KIN_UPPER_TAIL, KIN_BOTH_TAILS } kin_tails;
typedef enum { KIN_BY_UNCERTAINTY, KIN_BY_RELEVANCE } kin_sampling;

#define KIN_DEFAULT_ALPHA_MAX 0.5
#define KIN_DEFAULT_ALPHA_STEPS 50

struct kin_options {
    size_t threads; /* 0: as many as OpenMP offers */
    const kin_group *group;
    const int *stop_flag; /* may be NULL; another thread may set it at any time */

    char *array, *id_column, *label_column, *labels, *metadata;
    kin_words columns, ignore, categories;
    bool refuse_missing;

    size_t method; /* an index into the method table */
    size_t k;      /* 0: none */
    bool exact, shortlist, rank_all;
    size_t permutations; /* 0: as many as are quick */
    size_t ask;          /* how many rows to propose for the next answers */
    kin_sampling sampling;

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

static inline bool kin_is_stopped(const int *stop_flag) {
    return stop_flag && __atomic_load_n(stop_flag, __ATOMIC_RELAXED);
}

/* Every long loop calls this now and then, or leaves early on kin_is_stopped and calls it afterwards. */
static inline kin_status kin_fail_if_stopped(const int *stop_flag, kin_error *error) {
    return kin_is_stopped(stop_flag) ? KIN_FAIL(error, KIN_ERROR_STOPPED, "stopped on request") : KIN_OK;
}

#endif
