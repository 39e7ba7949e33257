/* What every supported file is read into: a matrix of floats, with names for its dimensions and columns of text. */
#ifndef KIN_FORMATS_TABLE_H
#define KIN_FORMATS_TABLE_H

#include <stdint.h>

#include "base/file.h"
#include "base/group.h"
#include "base/words.h"

enum { KIN_MAX_DIMENSIONS = 1 << 20 };
#define KIN_NO_COLUMN SIZE_MAX

typedef struct {
    char *name;
    uint64_t *starts; /* cell i is the string at bytes + starts[i] */
    char *bytes;      /* UTF-8, a NUL after each cell */
    size_t size;      /* of `bytes` */
    bool borrowed;    /* `starts` and `bytes` lie in a mapping, and are not freed */
} kin_text_column;

typedef struct {
    size_t rows, dimensions;
    size_t first_row, row_count; /* this process's slice: all rows unless there is a group */
    const float *values;         /* the slice's rows; NULL if they went to a sink */
    bool has_missing; /* some values, in any slice, are NaN, which marks a missing cell; all others are finite */
    /* A column of categories becomes adjacent dimensions of 0 and 1, named "COLUMN = VALUE", and NaN in all of them if
     * the cell is missing. This has 0 for a dimension of numbers, and else the same number from 1 for all dimensions of
     * one such column. It is NULL if there are no categories, and is freed with the table. */
    uint32_t *category_of;
    kin_words names;        /* one for each dimension, or none */
    kin_text_column *texts; /* of all rows, whatever the slice */
    size_t text_count;
    size_t id_column; /* among `texts`, or KIN_NO_COLUMN */
    char *summary;    /* one line: what was used and what was set aside; NULL if there is nothing to say */

    float *owned_values; /* what `values` points into: this, the mapping, or someone else's memory */
    kin_mapping mapping;
} kin_table;

/* Takes rows in order as they are read, a few megabytes at a time. A call with NULL for `values` means that the table
 * is being read again from its start, perhaps with other dimensions, so the rows so far are to be forgotten. */
typedef kin_status kin_row_sink(void *context, const float *values, size_t rows, size_t dimensions, kin_error *error);

typedef struct {
    const char *array;         /* which of a file's several matrices */
    kin_words columns, ignore; /* the features are these, or are not these */
    kin_words keep_text;       /* text columns whatever they hold, such as a label column; each must exist */
    kin_words categories;      /* columns of words that are features too, and "auto" for all that suit */
    bool refuse_missing;       /* a missing cell is an error */
    const int *stop_flag;      /* as in kin_options */
    const char *id_column;
    bool ids_may_follow;   /* a file of metadata may bring `id_column`, so this file need not have it */
    const kin_table *like; /* for examples: take this table's features, by name if both have names */
    const kin_group *group;
    kin_row_sink *sink; /* if set, memory does not grow with the matrix */
    void *sink_context;
    size_t threads; /* for checking a mapped matrix; 0 means one */
} kin_read_options;

/* Reads a file in any supported format. Call kin_table_free afterwards, even after a failure. */
kin_status kin_table_read(const char *path, const kin_read_options *options, kin_table *table, kin_error *error);
/* The same for a table in memory. */
kin_status kin_table_from_columns(const kin_table_column *columns, size_t column_count, size_t rows,
                                  const kin_read_options *options, kin_table *table, kin_error *error);
/* Adds every column of a file of metadata as text, joined by id or by position (docs/labels.md). `id_column` and
 * `stop_flag` may be NULL. */
kin_status kin_table_attach(kin_table *table, const char *path, const char *id_column, const int *stop_flag,
                            kin_error *error);
/* Adds the labels of a file, joined in the same way, as the last column of text, named `name`. */
kin_status kin_table_attach_labels(kin_table *table, const char *path, const char *name, const int *stop_flag,
                                   kin_error *error);
/* Adds a text column by copying a cell per row. */
kin_status kin_table_add_text(kin_table *table, const char *name, const char *const *cells, kin_error *error);
/* Finds a text column by its exact name, or else in any letter case. The error lists the columns that there are. */
kin_status kin_table_find_text(const kin_table *table, const char *name, size_t *column, kin_error *error);
/* Whether there is a text column of this name, in any letter case. */
bool kin_table_has_text(const kin_table *table, const char *name);
void kin_table_free(kin_table *table);

/* A whole text file as a UTF-8 string for free(), with "\n" line ends and no byte-order mark. */
kin_status kin_text_read(const char *path, char **text, kin_error *error);

#endif
