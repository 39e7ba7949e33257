/* Reading a file of answers, as docs/review.md describes it. */
#ifndef KIN_SEARCH_ANSWERS_FILE_H
#define KIN_SEARCH_ANSWERS_FILE_H

#include "data/data.h"

typedef struct {
    size_t row;
    kin_role role; /* KIN_YES, KIN_NO or KIN_SKIPPED */
    size_t line;   /* of the file, from 1 */
} kin_answer_line;

typedef struct {
    kin_answer_line *items; /* the last line about each row, in the file's order */
    size_t count, capacity;
    kin_words notes; /* for the user, such as which lines contradict each other */

    /* The layout that a line must have to be appended. A file of nothing but empty lines has no columns. */
    char separator;
    size_t columns;
    size_t row_column, id_column, answer_column; /* places in a line, from 0; KIN_NO_COLUMN for one that it lacks */
} kin_answers_file;

/* Call kin_answers_file_free afterwards, even after a failure. */
kin_status kin_answers_file_read(const char *path, const kin_data *data, kin_answers_file *file, kin_error *error);
void kin_answers_file_free(kin_answers_file *file);

#endif
