/* kinscan: give it a few example vectors, get back the whole set they belong to.
 *
 * Open or wrap the data, put examples in a query, search, read the result. docs/library.md has a whole program.
 *
 * Errors   A function that can fail returns a status, and fills `error` unless that is NULL.
 * Memory   Free each handle with its kin_*_free, which accepts NULL. Pointers that a handle returns live as long as
 *          it does. Data must outlive its queries; results and explanations stand alone.
 * Threads  Any number of threads may share a handle that they pass as const.
 * Rows     Rows and dimensions count from 0. A matrix is float, row after row. Text is UTF-8.
 */
#ifndef KINSCAN_H
#define KINSCAN_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

#define KIN_VERSION "0.1.0"

typedef enum {
    KIN_OK = 0,
    KIN_ERROR_CALL,   /* a wrong argument or option */
    KIN_ERROR_INPUT,  /* damaged, ambiguous or unsuitable data */
    KIN_ERROR_SYSTEM, /* a file could not be opened, read or written */
    KIN_ERROR_MEMORY
} kin_status;

typedef struct {
    kin_status status;
    char message[1024]; /* a sentence for the user */
} kin_error;

const char *kin_version_string(void);
/* The kernels in use: "scalar", "avx2" or "avx512". NULL if KINSCAN_KERNEL names one that cannot run here. */
const char *kin_kernel_name(kin_error *error);

/* ---- Options: the command line's flags, by name ("method", "k", "tail", "alpha_max", "id_column", ...) ---- */

typedef struct kin_options kin_options; /* NULL always stands for the defaults */

kin_status kin_options_create(kin_options **options, kin_error *error);
kin_status kin_options_set(kin_options *options, const char *name, const char *value, kin_error *error);
void kin_options_free(kin_options *options);

typedef struct {
    const char *name, *summary;
    bool needs_k;        /* a baseline that must be told the result's size */
    bool uses_negatives; /* can steer away from KIN_NEGATIVE examples */
} kin_method_info;

/* The methods, the default first. NULL past the last. */
const kin_method_info *kin_method_at(size_t index);

/* ---- Data ---- */

typedef struct kin_data kin_data;

/* Opens a matrix, a table or an index. */
kin_status kin_data_open(const char *path, const kin_options *options, kin_data **data, kin_error *error);
/* Borrows `values`, which must stay unchanged until the data is freed. */
kin_status kin_data_wrap(const float *values, size_t rows, size_t dimensions, const kin_options *options,
                         kin_data **data, kin_error *error);
/* These two copy their strings: a name per dimension, and a cell per row. */
kin_status kin_data_set_names(kin_data *data, const char *const *names, kin_error *error);
kin_status kin_data_add_text(kin_data *data, const char *name, const char *const *cells, bool is_id, kin_error *error);
void kin_data_free(kin_data *data);

size_t kin_data_rows(const kin_data *data);
size_t kin_data_dimensions(const kin_data *data);
const char *kin_data_summary(const kin_data *data); /* what was used and what was set aside; may be empty */
const float *kin_data_vector(const kin_data *data, size_t row);
const char *kin_data_name(const kin_data *data, size_t dimension); /* NULL if the dimensions have no names */
double kin_data_mean(const kin_data *data, size_t dimension);
double kin_data_std(const kin_data *data, size_t dimension);
const char *kin_data_id(const kin_data *data, size_t row);           /* NULL if there is no id column */
const char *kin_data_text_name(const kin_data *data, size_t column); /* NULL past the last text column */
const char *kin_data_text(const kin_data *data, size_t column, size_t row);
/* The text column with this name: in this letter case if there is one, else in any. */
kin_status kin_data_find_text(const kin_data *data, const char *name, size_t *column, kin_error *error);

/* ---- Index files: kin_data_open maps them. They appear at `path` whole or not at all. ---- */

typedef void kin_progress(void *context, const char *stage, size_t done, size_t total); /* total 0: not yet known */

/* Streams `source`, which may be larger than memory. `progress` may be NULL. */
kin_status kin_index_build(const char *source, const char *path, const kin_options *options, kin_progress *progress,
                           void *context, kin_error *error);
kin_status kin_index_save(const kin_data *data, const char *path, const kin_options *options, kin_error *error);
/* Reads the whole file against its checksums. */
kin_status kin_index_verify(const char *path, kin_error *error);

/* ---- Queries ---- */

typedef struct kin_query kin_query;

/* No row that has a role is ever returned. */
typedef enum {
    KIN_EXAMPLE,  /* find more like this */
    KIN_NEGATIVE, /* steer away from this */
    KIN_EXCLUDED, /* rows only: no candidate, but still counted in the means and deviations */
    KIN_ABSENT,   /* rows only: as if it were not in the data */
    KIN_HELD_OUT  /* rows only: an example that is also absent, as in the paper's protocol */
} kin_role;

kin_status kin_query_create(const kin_data *data, kin_query **query, kin_error *error);
kin_status kin_query_add_rows(kin_query *query, kin_role role, const size_t *rows, size_t count, kin_error *error);
kin_status kin_query_add_ids(kin_query *query, kin_role role, const char *const *ids, size_t count, kin_error *error);
kin_status kin_query_add_vectors(kin_query *query, kin_role role, const float *values, size_t count, size_t dimensions,
                                 kin_error *error);
/* A table's columns are matched to the data's by name. */
kin_status kin_query_add_file(kin_query *query, kin_role role, const char *path, const kin_options *options,
                              kin_error *error);
/* Excludes every row whose cell in `column`, a text column or a named dimension, is none of `values`. */
kin_status kin_query_restrict(kin_query *query, const char *column, const char *const *values, size_t count,
                              kin_error *error);
void kin_query_free(kin_query *query);

/* ---- Results. Later releases may add fields at the end, so let the library allocate these. ---- */

#define KIN_NO_ROW ((size_t)-1)

typedef enum { KIN_LOWER, KIN_UPPER } kin_tail;

typedef struct {
    size_t index;
    kin_tail tail;
} kin_dimension;

typedef struct {
    double rank, score; /* ranks count from 1 */
    double probability; /* NaN where the method gives none */
} kin_curve_point;

typedef struct {
    const char *method;
    size_t count;                 /* the matches are rows[0 .. count), best first */
    size_t ranked;                /* >= count; with the option "rank_all", the other candidates follow in order */
    const size_t *rows;           /* `ranked` of them */
    const double *scores;         /* higher is better, so the k-d trees give minus the distance */
    size_t example_count;         /* the next three have one entry per example, in the order of adding */
    const size_t *example_rows;   /* KIN_NO_ROW for one that came as a vector */
    const double *example_scores; /* on the rows' scale, or NaN; contrast and the scan hold each example out */
    const bool *misfits;          /* it ranks far below the others; only contrast and the scan can tell */
    double estimated_recall;      /* NaN where the method cannot tell */
    size_t note_count;
    const char *const *notes; /* warnings for the user */

    /* The scan's own; NaN and 0 for the other methods. */
    double score, alpha;                     /* Step 2 */
    double dimension_score, dimension_alpha; /* Step 1 */
    size_t dimension_count;
    const kin_dimension *dimensions;

    /* Only contrast gives these; they are NULL, NaN and 0 for the other methods. */
    const double *probabilities; /* for each of the `ranked` rows, the chance that it belongs */
    double estimated_precision;  /* the matches' mean probability */
    size_t size_low, size_high;  /* a range for how many candidates truly belong, whatever the option "k" is */

    /* The candidates' scores from the first rank to the last, at about 200 ranks for every factor of e: enough for a
     * plot. contrast always gives them, in part from a sample; the other methods do with the option "rank_all". */
    size_t curve_count;
    const kin_curve_point *curve;
} kin_result;

kin_status kin_search(const kin_query *query, const kin_options *options, kin_result **result, kin_error *error);
void kin_result_free(kin_result *result);

/* ---- Explanations: why the examples stand out, and how far to trust that ---- */

typedef struct {
    kin_dimension dimension;
    double example_mean, data_mean; /* in the column's own units */
    double bound;                   /* a row shares the reason if its value is beyond this, in the dimension's tail */
} kin_reason;

typedef struct {
    double p_value;      /* that as many random rows stand out as much; NaN for one example */
    size_t permutations; /* the random sets tried: p_value is at least 1 / (permutations + 1) */
    size_t reason_count;
    const kin_reason *reasons; /* strongest first */
} kin_explanation;

/* `result` is what kin_search gave for this query and these options. */
kin_status kin_explain(const kin_query *query, const kin_options *options, const kin_result *result,
                       kin_explanation **explanation, kin_error *error);
bool kin_reason_holds(const kin_reason *reason, const float *vector);
void kin_explanation_free(kin_explanation *explanation);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
