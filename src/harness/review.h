/* A simulated review: a method starts from a few examples and asks about rows, and the labels answer. */
#ifndef KIN_HARNESS_REVIEW_H
#define KIN_HARNESS_REVIEW_H

#include "harness/dataset.h"

typedef struct {
    const kin_method_info *method;
    const char *sampling;
    double error_rate; /* the chance that the reviewer's answer about a row is wrong */
} strategy;

/* What a random check said about a precision or a recall, beside the truth. The truth is NaN if there is none. */
typedef struct {
    double truth;
    kin_interval said;
} checked_measure;

typedef struct {
    checked_measure precision, recall;
} check_outcome;

/* The result after some number of answers. Like every record of a journal, it is whole 64-bit words. */
typedef struct {
    uint64_t retrieved, true_positives, positives;
    uint64_t yes_count;
    double estimated_precision, estimated_recall; /* NaN where the method gives none */
    check_outcome checks[MOST_CHECK_SIZES];       /* one for each size of the config, where is_checked holds */
} review_outcome;

/* A review is one strategy on one draw, and a draw is one run of one class. Reviews are numbered class after class,
 * within a class run after run, and within a run by strategy. A screening is a review that goes on until it has found
 * the recall that the config wants. */
typedef struct {
    const config *setup;
    const dataset *set;
    const row_class **classes;
    size_t class_count;
    size_t small_class_count; /* left out because the examples would use them up */
    strategy *strategies;     /* those without errors come first, and only they are used for screening */
    size_t strategy_count, screening_strategy_count;

    /* Only the first member of a group has these. */
    review_outcome *outcomes; /* for each review, one for each number of answers */
    uint64_t *rows_read;      /* by each screening */
} review_plan;

/* Borrows the config and the data. Call review_plan_free afterwards, even after a failure. */
kin_status review_plan_open(const config *setup, const dataset *set, review_plan *plan, kin_error *error);
void review_plan_free(review_plan *plan);

/* Tasks for a task_list whose context is the plan. A review's record is its outcomes, and a screening's is the
 * number of rows that it read. */
kin_status simulate_review(const void *context, size_t number, void *record, kin_error *error);
kin_status simulate_screening(const void *context, size_t number, void *record, kin_error *error);

/* Whether a random check is drawn at this step, which is an index into the config's numbers of answers. That happens
 * before the first answer and after the last, for the first strategy. */
bool is_checked(const review_plan *plan, size_t strategy_index, size_t step);

static inline size_t count_reviews(const review_plan *plan) {
    return plan->class_count * plan->setup->review.runs * plan->strategy_count;
}

static inline size_t count_screenings(const review_plan *plan) {
    return plan->class_count * plan->setup->review.recall_runs * plan->screening_strategy_count;
}

#endif
