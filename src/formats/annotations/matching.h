/* Finding ids and other values in a column of text, in time that is linear in both. */
#ifndef KIN_FORMATS_MATCHING_H
#define KIN_FORMATS_MATCHING_H

#include "formats/table/table.h"

/* How far two spellings may differ and still be the same. Each level allows all that the ones before it do. */
typedef enum {
    KIN_SAME_TEXT,  /* by what kin_normalize_spelling removes */
    KIN_SAME_VALUE, /* as spellings of one whole number, such as 12, 12.0 and 1.2e+01 */
    KIN_SAME_ID     /* by what a spreadsheet changes: a number's leading zeros, and an apostrophe before a formula */
} kin_sameness;

/* A string that is equal for spellings that are the same. It is for free(), and is NULL if memory runs out. */
char *kin_spelling_key(const char *text, kin_sameness sameness);

/* Whether the text is empty, or is what a program writes for a missing value. This is stricter than kin_is_gap, since
 * among words "none", "Na" and "-" can be values. */
bool kin_is_missing_word(const char *text);

typedef struct {
    size_t row, second_row; /* the first two rows that have a value; KIN_NO_ROW where there are fewer */
} kin_match;

/* Fills one of `matches` for each value. A value matches the cells that have exactly its bytes. If there are none, it
 * matches those that are the same under `sameness`, unless another value matches them exactly. `matched_rows` may be
 * NULL; otherwise it is set, for each row, to whether any value matches it. */
kin_status kin_match_values(const kin_text_column *column, size_t rows, const char *const *values, size_t count,
                            kin_sameness sameness, kin_match *matches, bool *matched_rows, kin_error *error);

/* Counts the cells whose text no other cell of the column has. */
kin_status kin_count_unique_cells(const kin_text_column *column, size_t rows, size_t *unique, kin_error *error);

/* An index's offsets are not checked when it is opened, so a damaged one must not lead outside the column. */
static inline const char *kin_column_cell(const kin_text_column *column, size_t row) {
    return column->starts[row] < column->size ? column->bytes + column->starts[row] : "\xEF\xBF\xBD";
}

/* The cells of a column as an array for free(), or NULL if memory runs out. */
const char **kin_column_cells(const kin_text_column *column, size_t rows);

#endif
