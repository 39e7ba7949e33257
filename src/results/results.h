/* The summaries in a results folder, and means over them. */
#ifndef KIN_REPORT_RESULTS_H
#define KIN_REPORT_RESULTS_H

#include "harness/config.h"
#include "harness/files.h"
#include "report/sheet.h"

/* From FIELD_PRECISION to FIELD_SIZE, each measure is followed by its standard deviation. */
typedef enum {
    FIELD_M,
    FIELD_SETTING,
    FIELD_PRECISION,
    FIELD_RECALL = FIELD_PRECISION + 2,
    FIELD_F1 = FIELD_RECALL + 2,
    FIELD_AVERAGE_PRECISION = FIELD_F1 + 2,
    FIELD_F1_AT_K = FIELD_AVERAGE_PRECISION + 2,
    FIELD_RETRIEVED = FIELD_F1_AT_K + 2,
    FIELD_SIZE = FIELD_RETRIEVED + 2, /* in multiples of the true size */
    FIELD_POSITIVES = FIELD_SIZE + 2,
    FIELD_F1_OF_ALL, /* of returning the whole database */
    FIELD_RUNS,
    FIELD_TOLD_K,
    FIELD_DIFFERENCE,
    FIELD_LOW,
    FIELD_HIGH,
    FIELD_STANDARD_ERROR,
    FIELD_ESTIMATE,
    FIELD_ESTIMATE_ERROR,
    FIELD_CORRELATION,
    FIELD_MILLISECONDS,
    FIELD_COUNT
} field;

typedef struct {
    const char *label, *method, *baseline; /* empty where the file has no such column */
    double values[FIELD_COUNT];            /* likewise NaN */
} record;

typedef struct {
    const char *name;
    char *title;                  /* short, printable, and with the stand-in mark */
    const char *stand_in, *group; /* may be empty */
    double position, rows, dimensions;
    kin_words classes;
    sheet sheets[FILE_DATASET + 1];
    record *records[FILE_DATASET];
} result_set;

typedef struct {
    result_set *sets;
    size_t count;
    kin_words methods; /* those that are not told K first */
    size_t untold_count;
    numbers sizes;
    double landmarks[3]; /* the smallest, middle and largest M, each once */
    size_t landmark_count;
} collection;

/* A results folder: its own data sets, and those under compare/. */
typedef struct {
    collection own, compared;
} study;

/* Call study_free afterwards, even after a failure. */
kin_status study_read(const char *folder, study *all, kin_error *error);
void study_free(study *all);

/* A member left NULL or 0 matches anything. */
typedef struct {
    result_file file;
    const char *method;
    double m, setting;
    const char *label;
} selector;

/* The match after `previous`, which is NULL at first. NULL past the last. */
const record *next_record(const result_set *set, selector wanted, const record *previous);
/* Every class counts alike. NaN without a match. */
double mean_of(const result_set *set, selector wanted, field which);
/* The standard deviation over the draws of all matches. */
double spread_of(const result_set *set, selector wanted, field which);
/* Over the data sets of a group, or all for NULL. NaN unless each has a value. */
double overall_mean(const collection *sets, const char *group, selector wanted, field which);
/* Adds the field's values to an ascending list of distinct ones. */
kin_status add_distinct(const result_set *set, selector wanted, field which, numbers *list, kin_error *error);
/* The data set's largest M that is not above `m`, else its smallest. */
double size_near(const result_set *set, double m);
/* Whether there is more to show than the paper's protocol gives. */
bool is_comparison(const collection *sets);

static inline double middle_size(const collection *sets) {
    return sets->sizes.items[sets->sizes.count / 2];
}

static inline double largest_size(const collection *sets) {
    return sets->sizes.items[sets->sizes.count - 1];
}

void numbers_free(numbers *list);

#endif
