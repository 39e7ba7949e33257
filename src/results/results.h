/* The summaries of a data set's results, and means over them. */
#ifndef KIN_RESULTS_RESULTS_H
#define KIN_RESULTS_RESULTS_H

#include "harness/config.h"
#include "harness/files.h"
#include "results/sheet.h"
#include "results/text.h"

/* What a row of a result file can hold. */
typedef enum {
    FIELD_NONE, /* ends a list, or stands for a choice that is not yet made */
    FIELD_M,
    FIELD_SETTING, /* what an ablation varies; in a sweep, the number of the combination, from 1 */
    FIELD_PRECISION,
    FIELD_RECALL,
    FIELD_F1,
    FIELD_AVERAGE_PRECISION,
    FIELD_F1_AT_K,
    FIELD_RETRIEVED,
    FIELD_SIZE, /* in multiples of the true size */
    FIELD_POSITIVES,
    FIELD_F1_OF_ALL, /* of returning the whole database */
    FIELD_RUNS,
    FIELD_TOLD_K,
    FIELD_DIFFERENCE, /* in F1, to the best baseline; the next three describe its interval */
    FIELD_LOW,
    FIELD_HIGH,
    FIELD_STANDARD_ERROR,
    FIELD_ESTIMATE, /* of the recall */
    FIELD_ESTIMATE_ERROR,
    FIELD_CORRELATION,
    FIELD_RECALL_BIAS, /* the estimate less the truth, as is the next */
    FIELD_PRECISION_BIAS,
    FIELD_ESTIMATED_PRECISION,
    FIELD_PRECISION_ERROR,
    FIELD_SIZE_OFF, /* the share of draws whose size is off by more than three times */
    FIELD_COVERAGE, /* of the range of sizes, as is the next */
    FIELD_RANGE_RATIO,
    FIELD_PROBABILITY, /* of a bin of matches, as is the next */
    FIELD_WEIGHT,
    FIELD_MILLISECONDS,
    FIELD_COUNT
} field;

typedef struct {
    const char *label, *method, *baseline; /* empty where the file has no such column */
    double values[FIELD_COUNT];            /* NaN where it has none */
    double deviations[FIELD_COUNT];        /* the standard deviation over the draws, or NaN */
} record;

typedef struct result_set {
    const char *name;
    char *plain_title;            /* short and printable */
    char *title;                  /* the same, with the stand-in mark */
    char *variant;                /* which model or embedding this is; empty for other results */
    const char *stand_in, *group; /* may be empty */
    double position, rows, dimensions;
    size_t mirror_count;
    kin_words classes;
    kin_words sweep_keys; /* as METHOD.KEY */
    sheet sheets[FILE_DATASET + 1];
    record *records[FILE_DATASET];
    const struct result_set *next_embedding; /* the next equivalent one of the same data, or NULL */
} result_set;

/* `variant` is the name to go by if it is not empty and the results have no group. Call result_set_free afterwards,
 * even after a failure. */
kin_status result_set_read(const char *folder, const char *variant, result_set *set, kin_error *error);
/* The same, but it reads only dataset.csv, which gives the name, the titles and the shape. */
kin_status result_set_read_description(const char *folder, result_set *set, kin_error *error);
void result_set_free(result_set *set);

bool has_result_file(const char *folder, result_file file);
/* The order of data sets in figures and tables, for qsort. */
int compare_positions(const result_set *a, const result_set *b);

typedef struct review_collection review_collection;

/* A table that has no room for every M shows three key sizes: the smallest, the middle and the largest. */
enum { MOST_KEY_SIZES = 3 };

/* Data sets that share figures and tables. */
typedef struct {
    char *folder; /* the subfolder that holds them, or NULL */
    result_set *sets;
    size_t count;
    kin_words methods;   /* those that are not told K first */
    size_t untold_count; /* how many of them choose their own size */
    numbers sizes;
    double key_sizes[MOST_KEY_SIZES]; /* ascending, each once */
    size_t key_size_count;
    review_collection *reviews; /* NULL without a simulated review; there may be reviews and no sets */
} collection;

/* Picks rows of a result file. The file is summary.csv unless it is given. Any other member that is left NULL or 0
 * matches every row. */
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
/* The mean on `set`, or over all the sets for NULL. */
double set_or_overall_mean(const collection *sets, const result_set *set, selector wanted, field which);
/* Adds the field's values to an ascending list of distinct ones. */
kin_status add_distinct(const result_set *set, selector wanted, field which, numbers *list, kin_error *error);
/* Whether any of the data sets has a value. */
bool any_value(const collection *sets, selector wanted, field which);
/* A row's value for one of the set's swept keys; empty if its method does not take that key. */
const char *sweep_cell(const result_set *set, const record *row, size_t key);

static inline double f1_of(const result_set *set, const char *method, double m) {
    return mean_of(set, (selector){.method = method, .m = m}, FIELD_F1);
}

typedef struct {
    size_t count; /* of the embeddings that have a value; without any, the rest is NaN */
    double lowest, median, highest;
} spread_over_embeddings;

/* A method's mean in the main embedding, in its mirrors, and in the equivalent embeddings and theirs. */
kin_status measure_embeddings(const result_set *original, const char *method, double m, field which,
                              spread_over_embeddings *found, kin_error *error);

/* A class is left out at every M that is not below its size, so means at different M may cover different classes. */

/* How many classes the first matching method has at the selector's M and setting. */
size_t count_classes(const result_set *set, selector wanted);
/* "class Benign", "mean of 7 classes", or "mean of 5 to 7 classes" if that varies among the matches. */
void describe_classes(const result_set *set, selector wanted, char *text, size_t size);
/* The data set's largest M that is not above `m` and has all its classes, else its smallest. */
double size_near(const result_set *set, double m);
/* The data set's M near each of the collection's key sizes, each once. Returns how many there are. */
size_t key_sizes_of(const collection *sets, const result_set *set, double sizes[MOST_KEY_SIZES]);

/* A baseline is any method but the default and the scans. */
typedef enum { AMONG_ALL, AMONG_UNTOLD, AMONG_BASELINES, AMONG_TOLD_BASELINES, AMONG_UNTOLD_BASELINES } method_choice;

const char *default_method(void);
/* The index of the method with the highest mean on `set`, or on all the sets for NULL. The number of methods if none
 * has a value. */
size_t best_method(const collection *sets, const result_set *set, selector wanted, field which, method_choice among);

/* The first method whose matches came with probabilities, or NULL. */
const char *method_with_probabilities(const collection *sets);

enum { MOST_SIZES_SHOWN = 4 };
/* Every M if there are few, else the key sizes. The list is written to `room`, and is not to be freed. */
numbers sizes_shown(const collection *sets, double room[MOST_SIZES_SHOWN]);

/* What a folder's part of the report holds. A subfolder gets either the comparison or the plain measurements. */
bool shows_comparison(const collection *sets);
bool shows_measurements(const collection *sets);

bool any_stand_in(const collection *sets);
/* Among the variants of several data sets, whether no earlier set has this one's name. */
bool is_first_of_its_name(const collection *sets, size_t index);

static inline bool has_other_embeddings(const result_set *set) {
    return set->mirror_count || set->next_embedding;
}

static inline const char *embedding_name(const result_set *set) {
    return *set->variant ? set->variant : "main embedding";
}

static inline bool is_told_k(const collection *sets, size_t method) {
    return method >= sets->untold_count;
}

static inline double middle_size(const collection *sets) {
    return sets->sizes.items[sets->sizes.count / 2];
}

static inline double largest_size(const collection *sets) {
    return sets->sizes.items[sets->sizes.count - 1];
}

/* Adds a value to an ascending list, unless it is there already or is NaN. */
kin_status numbers_add_once(numbers *list, double value, kin_error *error);
void numbers_free(numbers *list);

#endif
