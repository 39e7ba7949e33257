/* A small CSV file with a header, as text. */
#ifndef KIN_RESULTS_SHEET_H
#define KIN_RESULTS_SHEET_H

#include "base/words.h"

typedef struct {
    kin_words cells; /* row after row, the header first */
    size_t width, rows;
} sheet;

/* `required` names columns, with commas between. Call sheet_free afterwards, even after a failure. */
kin_status sheet_read(const char *path, const char *required, sheet *table, kin_error *error);
/* Rows count from 0, below the header. Empty if there is no such column. */
const char *sheet_cell(const sheet *table, size_t row, const char *column);
/* NaN for an empty cell. */
kin_status sheet_number(const sheet *table, size_t row, const char *column, double *value, kin_error *error);
/* Passes a status on, with the row's place before a failure's message. */
kin_status sheet_blame(const char *path, size_t row, kin_status status, kin_error *error);
void sheet_free(sheet *table);

#endif
