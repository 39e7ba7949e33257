/* Which columns of a table are features, which are kept as text, and why. */
#ifndef KIN_FORMATS_COLUMNS_H
#define KIN_FORMATS_COLUMNS_H

#include "formats/records/header.h"
#include "formats/records/open.h"

typedef enum {
    KIN_UNDECIDED,
    KIN_FEATURE,
    KIN_WORDS,    /* text, by the sample; the rest of the file must bear that out */
    KIN_INDEX,    /* row numbers */
    KIN_RESERVED, /* text by its name */
    KIN_UNWANTED  /* not chosen, whatever it holds */
} kin_column_role;

typedef struct {
    kin_column_role role;
    kin_cell_kind kind; /* by the sample */
    bool kept;          /* as text */
} kin_column;

typedef struct {
    kin_column *columns;
    size_t count, capacity;
    size_t *features; /* their columns, in the order of the dimensions */
    size_t feature_count;
    size_t vector_length; /* 0 unless the one feature holds whole vectors */
    char decimal_mark;    /* '\0' if the sample does not tell */
} kin_columns;

/* Judges from the options and from the sample. */
kin_status kin_columns_choose(kin_columns *chosen, const kin_records *records, const kin_read_options *options,
                              kin_error *error);
/* Adds the columns that JSON records have brought since. */
kin_status kin_columns_extend(kin_columns *chosen, const kin_records *records, kin_error *error);
/* Says in the table's summary what was used and what was set aside. */
kin_status kin_columns_describe(const kin_columns *chosen, const kin_records *records, kin_table *table,
                                kin_error *error);
void kin_columns_free(kin_columns *chosen);

#endif
