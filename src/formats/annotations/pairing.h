/* Looking up the data's ids in one column of a file, and joining by them. join.c chooses the columns. */
#ifndef KIN_FORMATS_PAIRING_H
#define KIN_FORMATS_PAIRING_H

#include "formats/annotations/annotations.h"

/* A column of the data and one of the file, and where the first one's values are in the second. */
typedef struct {
    size_t data_column, file_column;
    kin_match *matches;     /* for each row of the data */
    size_t *data_rows;      /* for each row of the file, the first of the data's that matches it, or KIN_NO_ROW */
    size_t paired;          /* the data's rows that have a row of the file to themselves */
    size_t paired_in_place; /* those whose row in the file has their own number */
} kin_pairing;

/* Fills a pairing whose two columns are set. Call kin_pairing_free afterwards, even after a failure. */
kin_status kin_pairing_fill(const kin_table *data, const kin_table *text, kin_pairing *pair, kin_error *error);
void kin_pairing_free(kin_pairing *pair);

/* Joins the file by these columns, or refuses it and names the ids that are missing or doubled. */
kin_status kin_pairing_join(const kin_annotations *file, const kin_pairing *pair, kin_join *join, kin_error *error);

/* Says that the file's length is not the data's. `missing_ids` may be NULL. */
kin_status kin_refuse_row_count(const kin_annotations *file, const char *missing_ids, kin_error *error);

#endif
