/* The results of simulated reviews, and means over them. */
#ifndef KIN_RESULTS_REVIEWS_H
#define KIN_RESULTS_REVIEWS_H

#include "results/results.h"

typedef enum {
    REVIEW_M,
    REVIEW_ROUND,
    REVIEW_ERROR_RATE,
    REVIEW_ANSWERS,
    REVIEW_RUNS,
    REVIEW_PRECISION,
    REVIEW_RECALL,
    REVIEW_F1,
    REVIEW_ESTIMATED_PRECISION,
    REVIEW_ESTIMATED_RECALL,

    SCREENING_RECALL,
    SCREENING_SHARE_READ,
    SCREENING_SHARE_READ_DEVIATION,

    CHECK_SAMPLE_SIZE,
    CHECK_PRECISION_COVERAGE,
    CHECK_PRECISION_WIDTH,
    CHECK_RECALL_COVERAGE,
    CHECK_RECALL_WIDTH,
    REVIEW_FIELD_COUNT
} review_field;

/* A method, and how it picks the rows to ask about. */
typedef struct {
    const char *method, *sampling;
} learner;

bool same_learner(learner a, learner b);

typedef struct {
    learner who;
    double values[REVIEW_FIELD_COUNT]; /* NaN where the file has no such column */
} review_record;

typedef struct {
    result_set about; /* only what dataset.csv says */
    sheet sheets[FILE_COUNT];
    review_record *records[FILE_COUNT];
} review_set;

/* The reviews of data sets that share a page and a figure. */
struct review_collection {
    review_set *sets;
    size_t count;
    learner *learners; /* in the order of the files, so the first is the one that the report is about */
    size_t learner_count;
    numbers answers, error_rates;
};

/* Adds the folder's review, if it has one. `*reviews` is made when it is first needed. */
kin_status reviews_add(const char *folder, review_collection **reviews, kin_error *error);
/* Puts the sets in order and fills the lists. Both functions accept NULL. */
kin_status reviews_survey(review_collection *reviews, kin_error *error);
void reviews_free(review_collection *reviews);

/* Every member must match, except those that the file has no column for. */
typedef struct {
    result_file file;
    learner who;
    double error_rate, answers, sample_size;
} review_selector;

/* Every class counts alike. NaN if no match has a value. */
double review_mean(const review_set *set, review_selector wanted, review_field which);
/* Every data set that has the file counts alike. NaN unless each of those has a value. */
double review_overall_mean(const review_collection *reviews, review_selector wanted, review_field which);
/* Adds the field's values, in that file of any set, to an ascending list of distinct ones. */
kin_status add_review_values(const review_collection *reviews, result_file file, review_field which, numbers *list,
                             kin_error *error);

/* "3", or "3 to 8" if the reviews differ in the field. */
void describe_review_setting(const review_collection *reviews, review_field which, char *text, size_t size);

static inline double most_answers(const review_collection *reviews) {
    return reviews->answers.items[reviews->answers.count - 1];
}

#endif
