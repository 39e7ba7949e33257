/* kinscan: give it a few example vectors, get back the whole set they belong to.
 *
 * Open or wrap the data, put examples in a query, search, and read the result. docs/library.md has a whole program.
 *
 * Errors   A function that can fail returns a status, and fills `error` unless that is NULL. A function that makes a
 *          handle leaves NULL in its place when it fails. The library never prints and never exits.
 * Memory   The caller owns each handle that it is given, and frees it with its kin_*_free, which accepts NULL. Pointers
 *          that a handle returns live as long as it does. Arguments are copied unless the function says otherwise.
 *          Data must outlive its queries and checks. Results and explanations stand alone.
 * Threads  Any number of threads may share a handle that they pass as const. A call that takes a handle without const
 *          must have it to itself. Functions that take no handle are safe from any thread.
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
    KIN_ERROR_MEMORY,
    KIN_ERROR_STOPPED /* the caller asked for it through kin_options_set_stop_flag */
} kin_status;

typedef struct {
    kin_status status;
    char message[1024]; /* a sentence for the user */
} kin_error;

/* The version of the library that is running, which may be later than KIN_VERSION. The string is static. */
const char *kin_version_string(void);

/* The kernels in use, as a static string: "scalar", "avx2" or "avx512". Returns NULL and fills `error` if the
 * environment variable KINSCAN_KERNEL names a set that cannot run on this processor. */
const char *kin_kernel_name(kin_error *error);

/* ---- Options ---- */

/* The command line's flags, by name. Wherever a function takes const options, NULL stands for the defaults. */
typedef struct kin_options kin_options;

/* Makes options that hold the defaults. */
kin_status kin_options_create(kin_options **options, kin_error *error);

/* Sets the option `name` from its text. Names are the flags' with underscores: "method", "k", "alpha_max",
 * "id_column" and so on; docs/library.md lists them. An option that is a list of columns grows with each call. An
 * unknown name or an unsuitable value is a KIN_ERROR_CALL that suggests the nearest one. */
kin_status kin_options_set(kin_options *options, const char *name, const char *value, kin_error *error);

/* Lets another thread or a signal handler stop a long call. Once `*flag` is not 0, calls that were given these options
 * soon end with KIN_ERROR_STOPPED, and their handles stay usable. `flag` is borrowed; NULL removes it. */
void kin_options_set_stop_flag(kin_options *options, const int *flag);

/* Frees the options. Nothing that was made with them depends on them. */
void kin_options_free(kin_options *options);

typedef struct {
    const char *name, *summary;
    bool needs_k;        /* a baseline that must be told the result's size */
    bool uses_negatives; /* can steer away from KIN_NEGATIVE examples */
    bool uses_answers;   /* learns from KIN_YES and KIN_NO, and can propose rows to ask about */
} kin_method_info;

/* Describes the method at this place in the list, in which the default is first. Returns static memory, or NULL past
 * the last method. */
const kin_method_info *kin_method_at(size_t index);

/* ---- Data ---- */

/* The rows to search: a matrix, with any names for its dimensions and any columns of text. */
typedef struct kin_data kin_data;

/* Opens a matrix, a table or an index, in any format of docs/formats.md. The path "-" is standard input. The options
 * say which columns to use and which files of labels or metadata to join. */
kin_status kin_data_open(const char *path, const kin_options *options, kin_data **data, kin_error *error);

/* Makes data of `rows` times `dimensions` finite numbers. It borrows `values`, which must stay unchanged until the
 * data is freed. */
kin_status kin_data_wrap(const float *values, size_t rows, size_t dimensions, const kin_options *options,
                         kin_data **data, kin_error *error);

/* One column of a table in memory. Exactly one of `numbers`, `texts` and `vectors` is set. */
typedef struct {
    const char *name;         /* NULL in all columns for a table without a header */
    const double *numbers;    /* one for each row; NaN is a missing cell */
    const char *const *texts; /* one for each row; NULL is a missing cell */
    const float *vectors;     /* `width` numbers for each row */
    size_t width;
    bool is_words; /* its cells are words even where they look like numbers, as those of a pandas Categorical are */
} kin_table_column;

/* Makes data of a table in memory, such as a data frame. The same rules decide which columns are features as for a
 * file, and the same options steer them. */
kin_status kin_data_from_columns(const kin_table_column *columns, size_t column_count, size_t rows,
                                 const kin_options *options, kin_data **data, kin_error *error);

/* Names the dimensions. `names` has one string for each. */
kin_status kin_data_set_names(kin_data *data, const char *const *names, kin_error *error);

/* Adds a column of text. `cells` has one string for each row. With `is_id`, it becomes the column of ids. */
kin_status kin_data_add_text(kin_data *data, const char *name, const char *const *cells, bool is_id, kin_error *error);

/* Frees the data. Its queries and checks must not be used afterwards. */
void kin_data_free(kin_data *data);

/* A file of more than 4 MiB may stay mapped while its data is open. If another program then rewrites it in place, every
 * call that can fail gives a KIN_ERROR_INPUT that says so. The functions below cannot fail, so call this after using
 * them to learn whether what they gave was still the file's. */
kin_status kin_data_unchanged(const kin_data *data, kin_error *error);

/* The number of rows. */
size_t kin_data_rows(const kin_data *data);

/* The number of features in each row. A column of categories counts once for each of its values. */
size_t kin_data_dimensions(const kin_data *data);

/* One line for the user on which columns were used and which were set aside. It may be empty. */
const char *kin_data_summary(const kin_data *data);

/* A row's features, or NULL if there is no such row. A table's missing cell is NaN. */
const float *kin_data_vector(const kin_data *data, size_t row);

/* A dimension's name, or NULL if there is no such dimension or the dimensions have no names. */
const char *kin_data_name(const kin_data *data, size_t dimension);

/* Whether a dimension stands for one value of a column of categories. It is then named "COLUMN = VALUE", and is 1 in
 * the rows that have the value and 0 in those that have another. */
bool kin_data_is_category(const kin_data *data, size_t dimension);

/* A dimension's mean over the cells that are not missing, or NaN if there is no such dimension. */
double kin_data_mean(const kin_data *data, size_t dimension);

/* A dimension's standard deviation over the same cells, or NaN if there is no such dimension. */
double kin_data_std(const kin_data *data, size_t dimension);

/* A row's id, or NULL if there is no such row or no column of ids. */
const char *kin_data_id(const kin_data *data, size_t row);

/* The name of a column of text, or NULL past the last one. */
const char *kin_data_text_name(const kin_data *data, size_t column);

/* A cell of a column of text, or NULL if there is no such column or row. */
const char *kin_data_text(const kin_data *data, size_t column, size_t row);

/* Sets `*column` to the column of text with this name: in this letter case if there is one, and else in any. If there
 * is none, the error lists the columns that there are. */
kin_status kin_data_find_text(const kin_data *data, const char *name, size_t *column, kin_error *error);

/* ---- Texts that have no vectors yet ---- */

typedef struct {
    size_t rows, column_count;
    const kin_table_column *columns; /* each has `texts`, in which a missing cell is empty */
} kin_text_table;

/* Reads every column of a table as text, in the encodings and dialects that kin_data_open reads. With `as_lines` the
 * file is no table, and gives one column, "text", with a cell for each line. The caller frees the table. */
kin_status kin_text_table_read(const char *path, bool as_lines, const kin_options *options, kin_text_table **table,
                               kin_error *error);

/* Frees the table and everything that it points to. */
void kin_text_table_free(kin_text_table *table);

/* ---- Index files. kin_data_open opens them without reading them. They appear at `path` whole or not at all. ---- */

/* Is told how far a stage has come, on the thread that started the work. `total` is 0 while it is unknown. */
typedef void kin_progress(void *context, const char *stage, size_t done, size_t total);

/* Writes an index of the file `source`, which may be larger than memory, or may be an older index. `progress` may be
 * NULL; it is given `context`. */
kin_status kin_index_build(const char *source, const char *path, const kin_options *options, kin_progress *progress,
                           void *context, kin_error *error);

/* Writes an index of data that is open, with its names and text. */
kin_status kin_index_save(const kin_data *data, const char *path, const kin_options *options, kin_error *error);

/* Reads a whole index and compares it with its checksums. Damage is a KIN_ERROR_INPUT that names the section. */
kin_status kin_index_verify(const char *path, kin_error *error);

/* The same, but it ends early if the options' stop flag is set. */
kin_status kin_index_verify_with(const char *path, const kin_options *options, kin_error *error);

/* ---- Queries ---- */

/* The examples, answers and filters of one search. It can be added to and searched again. */
typedef struct kin_query kin_query;

/* What a row or a vector is to a query. Rows with one of the first five roles are never returned. The last three are
 * a person's answers, and a later answer about a row replaces an earlier one. */
typedef enum {
    KIN_EXAMPLE,  /* find more like this */
    KIN_NEGATIVE, /* steer away from this */
    KIN_EXCLUDED, /* rows only: no candidate, but still counted in the means and deviations */
    KIN_ABSENT,   /* rows only: as if it were not in the data */
    KIN_HELD_OUT, /* rows only: an example that is also absent, as in the paper's protocol */
    KIN_YES,      /* rows only: it belongs, so it is in the result */
    KIN_NO,       /* rows only: it does not belong, so it is never in the result */
    KIN_SKIPPED   /* rows only: undecided, and not to be asked about again */
} kin_role;

/* Makes an empty query on `data`, which it borrows. */
kin_status kin_query_create(const kin_data *data, kin_query **query, kin_error *error);

/* Gives `count` rows a role. A row that is named twice counts once. A row out of range is refused, and so is a role
 * that contradicts the row's earlier one, such as KIN_NO for an example; the query is then unchanged. */
kin_status kin_query_add_rows(kin_query *query, kin_role role, const size_t *rows, size_t count, kin_error *error);

/* The same for rows that are given by their ids. An id that no row has, or that two have, is refused. */
kin_status kin_query_add_ids(kin_query *query, kin_role role, const char *const *ids, size_t count, kin_error *error);

/* Adds `count` vectors that need not be rows, as KIN_EXAMPLE or KIN_NEGATIVE. `dimensions` must be the data's.
 * The numbers must be finite, except that NaN is a missing cell if the data has missing cells. */
kin_status kin_query_add_vectors(kin_query *query, kin_role role, const float *values, size_t count, size_t dimensions,
                                 kin_error *error);

/* Adds the rows of a file as such vectors. A table's columns are matched to the data's by name. */
kin_status kin_query_add_file(kin_query *query, kin_role role, const char *path, const kin_options *options,
                              kin_error *error);

/* The same for a table in memory. */
kin_status kin_query_add_columns(kin_query *query, kin_role role, const kin_table_column *columns, size_t column_count,
                                 size_t rows, const kin_options *options, kin_error *error);

/* Adds the answers in a CSV file with the columns "row" or "id", and "answer". An error names the line. Where lines
 * contradict each other the later one counts, and the result has a note. */
kin_status kin_query_add_answers(kin_query *query, const char *path, kin_error *error);

/* Excludes every row whose cell in `column`, a column of text or a named dimension, is none of the `count` values. */
kin_status kin_query_restrict(kin_query *query, const char *column, const char *const *values, size_t count,
                              kin_error *error);

/* Excludes every row that fails the conditions, which are written as for --where: "year>=2020", "lang!=en". Several
 * "COLUMN=VALUE" on one column allow any of those values. All other conditions must hold together. */
kin_status kin_query_filter(kin_query *query, const char *const *conditions, size_t count, kin_error *error);

/* Frees the query. Its results stay valid. */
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

    /* With the option "ask", up to that many rows whose answers would help most, the most useful first. None is an
     * example, answered, skipped or excluded. */
    size_t ask_count;
    const size_t *ask;
    size_t yes_count, no_count; /* of the query; the rows answered yes are the first matches, unless filtered out */
} kin_result;

/* Finds the set that the query's examples belong to, by the method that the options name. The query must have an
 * example. The same data, query and options always give the same result, which the caller frees. The first search on
 * data that is not an index also prepares what later ones share, so it takes longer. */
kin_status kin_search(const kin_query *query, const kin_options *options, kin_result **result, kin_error *error);

/* Frees the result and everything that it points to. */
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

/* Finds the dimensions in which the examples stand out, and tests whether they share anything at all. `result` is what
 * kin_search gave for this query and these options. The caller frees the explanation. */
kin_status kin_explain(const kin_query *query, const kin_options *options, const kin_result *result,
                       kin_explanation **explanation, kin_error *error);

/* Whether a vector of the data's dimensions shares the reason. A missing cell never does. */
bool kin_reason_holds(const kin_reason *reason, const float *vector);

/* Frees the explanation and its reasons. */
void kin_explanation_free(kin_explanation *explanation);

/* ---- Checks: a result's precision and recall from a random sample, which hold even if the model is wrong ---- */

typedef struct {
    double estimate, low, high; /* a 90% interval; the estimate is NaN until enough rows are answered */
} kin_interval;

/* The caller reads this struct, and the functions below keep it up to date. Later releases may add fields. */
typedef struct {
    size_t count;                          /* of sampled rows */
    const size_t *rows;                    /* in the order in which to ask about them */
    const double *inclusion_probabilities; /* for each, the chance that it had of being in the sample */
    const bool *answered;                  /* for each, whether it has been answered or skipped */
    size_t answer_count;                   /* how many are answered yes or no */
    kin_interval precision, recall;
    size_t note_count;
    const char *const *notes; /* for the user, such as how many answers a useful interval would take */
} kin_check;

/* Draws `size` of the rows that the query has no yes or no for, or all of them if there are fewer. The sample is
 * stratified by score, and is always the same for the same result. `result` is what kin_search gave for this query and
 * these options. Give the answers about the sample to the check and not to the query, whose result they would change.
 */
kin_status kin_check_draw(const kin_query *query, const kin_options *options, const kin_result *result, size_t size,
                          kin_check **check, kin_error *error);

/* Answers `count` rows with KIN_YES, KIN_NO or KIN_SKIPPED, and updates the estimates and the notes. Rows that are not
 * in the sample do not count. */
kin_status kin_check_add_rows(kin_check *check, kin_role answer, const size_t *rows, size_t count, kin_error *error);

/* The same for a file of answers, as kin_query_add_answers reads it. */
kin_status kin_check_add_answers(kin_check *check, const char *path, kin_error *error);

/* Frees the check and everything that it points to. */
void kin_check_free(kin_check *check);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
