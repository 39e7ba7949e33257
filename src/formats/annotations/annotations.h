/* Text about the rows of the data, from a file of its own: labels or metadata. attach.c shows the steps: the file is
 * read into text columns, its rows are paired with the data's, and the wanted columns are added to the data. */
#ifndef KIN_FORMATS_ANNOTATIONS_H
#define KIN_FORMATS_ANNOTATIONS_H

#include "formats/annotations/matching.h"
#include "formats/records/records.h"

typedef struct {
    kin_reading reading; /* its table is the data */
    bool holds_labels;   /* so that its values repeat, which helps to tell a header from a row */
    kin_table text;      /* the file's rows and columns, all as text */
    bool has_header;
} kin_annotations;

/* ---- Reading. The first function chooses between the others, which take a decoded source. ---- */

kin_status kin_annotations_read(kin_annotations *file, kin_error *error);
/* `is_table` says that the file's name is a table's, which makes a header likelier. */
kin_status kin_annotations_read_lines(kin_annotations *file, bool is_table, kin_error *error);
/* `separator` is '\0' if the reader is to find it. */
kin_status kin_annotations_read_table(kin_annotations *file, char separator, kin_error *error);

/* Reads every column of a table as text, with no data to join it to. Its first line below any title is its header.
 * `array` picks one of a JSON document's lists, and may be NULL. Call kin_table_free afterwards, even after a failure.
 */
kin_status kin_table_read_text(const char *path, const char *array, const int *stop_flag, kin_table *table,
                               kin_error *error);

/* ---- Names of columns ---- */

/* Such as "id", "doc_id" or "PassengerId". */
bool kin_names_ids(const char *name);
/* What a column of row numbers or row names from pandas or R is called. Without a name it is "column1". */
bool kin_names_index(const char *name);
/* Whether a cell is a word that people name a column of labels or ids with, or is the name of one of the data's. */
bool kin_names_column(const char *cell, const kin_table *data);

typedef enum {
    KIN_TOP_RECURS,    /* the same text stands below it */
    KIN_TOP_IS_UNIQUE, /* but that is no surprise among the cells below it */
    KIN_TOP_STANDS_OUT /* it is unique and unlike the cells below it, nearly all of which repeat */
} kin_top_cell;

/* Compares the cell at `top` with those below it. */
kin_status kin_compare_top_cell(const kin_cells *cells, size_t top, kin_top_cell *verdict, kin_error *error);

/* ---- Joining ---- */

typedef struct {
    size_t data_column, file_column; /* the ids on both sides, or KIN_NO_COLUMN */
    size_t *file_rows;               /* for each row of the data; NULL if they are paired by position */
} kin_join;

/* Pairs every row of the data with one of the file. `file_ids` is the column that is declared to hold the file's ids,
 * or KIN_NO_COLUMN. The caller frees `join->file_rows`, even after a failure. */
kin_status kin_annotations_join(const kin_annotations *file, size_t file_ids, kin_join *join, kin_error *error);

#endif
