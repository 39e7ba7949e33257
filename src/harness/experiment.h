/* All the work of one config. Each draw of examples is put to every trial, which gives one outcome. */
#ifndef KIN_HARNESS_EXPERIMENT_H
#define KIN_HARNESS_EXPERIMENT_H

#include "harness/review.h"

/* One method with one setting. */
typedef struct {
    result_file file; /* the table that sums it up, which also says what `setting` is */
    const kin_method_info *method;
    double setting; /* of a sweep, the number of its combination */
} trial;

/* The trials that see the same vectors. Pass 0 sees the data as given, and pass n its nth mirror. Each pass goes
 * through all the draws before the next begins, so that only one mirror is in memory at a time. */
typedef struct {
    size_t number;
    size_t first_trial, trial_count;
} pass;

/* A series is the runs for one class and one M. Its draws are numbered series * runs + run. */
typedef struct {
    const row_class *wanted;
    size_t example_count;
} series;

enum { BIN_COUNT = 10 };

/* The matches whose probability lies in one tenth of the range from 0 to 1. */
typedef struct {
    uint32_t matches, true_matches;
    double probability_sum;
} probability_bin;

/* Whole 64-bit words with no padding: outcomes are checksummed, and summed over ranks, as such. */
typedef struct {
    uint64_t retrieved, true_positives;
    uint64_t positives;   /* 0 if the trial does not apply to the draw */
    uint64_t true_in_top; /* among the ranking's first `positives` rows */
    double average_precision;
    double seconds; /* 0 if the draw was not timed */
    /* What the method says about its own result: NaN and 0 where it says nothing. */
    double estimated_recall, estimated_precision;
    uint64_t size_low, size_high;
    probability_bin bins[BIN_COUNT];
} outcome;

typedef struct {
    config setup;
    dataset set;
    trial *trials; /* the protocol's methods come first, in order, and the mirrors last */
    series *series;
    size_t trial_count, series_count;
    size_t draw_count; /* of one pass */
    outcome *outcomes; /* draw after draw; only the first member of a group has them */
    review_plan review;
} experiment;

/* Reads and checks the config and its data. Call experiment_free afterwards, even after a failure. */
kin_status experiment_open(const char *path, const kin_words *overrides, experiment *work, kin_error *error);
void experiment_free(experiment *work);

pass experiment_pass(const experiment *work, size_t number);
bool has_trials(const experiment *work, result_file file);
/* Whether the trials of this file judge the whole ranking too. */
bool judges_ranking(const experiment *work, result_file file);
/* The size that a trial of the k or k_rows ablation asks for, which may be more than the database holds. */
double size_asked(const trial *tested, size_t positives);
/* How many rows of the class, examples aside, make it this share of the database. 0 if no thinning does. */
size_t thinned_size(const experiment *work, const series *drawn, double share);

static inline size_t draws_of_all_passes(const experiment *work) {
    return work->draw_count * (1 + work->setup.mirror_count);
}

/* Whether there is more than one draw for each M, as an interval needs. */
static inline bool has_repeated_draws(const experiment *work) {
    return work->setup.runs > 1 || work->set.class_count > 1;
}

static inline const outcome *outcome_at(const experiment *work, size_t series_index, size_t run, size_t trial_index) {
    return &work->outcomes[(series_index * work->setup.runs + run) * work->trial_count + trial_index];
}

typedef double outcome_measure(const outcome *found);

/* An empty result has the precision 0. */
static inline double outcome_precision(const outcome *found) {
    return found->retrieved ? (double)found->true_positives / (double)found->retrieved : 0;
}

static inline double outcome_recall(const outcome *found) {
    return (double)found->true_positives / (double)found->positives;
}

static inline double outcome_f1(const outcome *found) {
    return 2.0 * (double)found->true_positives / (double)(found->retrieved + found->positives);
}

#endif
