/* The pieces of the report's Markdown. */
#ifndef KIN_REPORT_MARKDOWN_H
#define KIN_REPORT_MARKDOWN_H

#include "results/reviews.h"

#include <stdio.h>

/* Text from a user, which stays text. */
void write_markdown(FILE *stream, const char *text);
/* A file's path as the target of a link. */
void write_link_path(FILE *stream, const char *path);
/* The same, but a "#" starts the name of a section. */
void write_link_target(FILE *stream, const char *target);
/* "MNIST, class 2, M = 64" */
void write_set_caption(FILE *stream, const result_set *set, selector wanted);
/* "contrast with uncertainty sampling" */
void write_learner(FILE *stream, learner who);
/* Sentences that name the method with the best F1, and the best that is not told K: on `set`, or on all for NULL. */
void write_best_methods(FILE *stream, const collection *sets, const result_set *set, double m);
/* Each of the cell functions starts a cell, and with it the row if there is none. */
void write_text_cell(FILE *stream, const char *text);
/* A dash stands for NaN. */
void write_number(FILE *stream, const char *format, double value);
void write_number_cell(FILE *stream, const char *format, double value);
void write_spread_cell(FILE *stream, double mean, double spread);
void write_method_cell(FILE *stream, const collection *sets, size_t method);
/* "M = 1 / 8 / 64" */
void write_key_sizes(FILE *stream, const collection *sets);
/* The header of a table with a column for each M. The caption is written as it is. */
void write_size_header(FILE *stream, const char *caption, const numbers *sizes);
void end_row(FILE *stream);
/* Ends the header's row and underlines it. */
void end_header(FILE *stream, size_t column_count);

static inline const char *plural(size_t count) {
    return count == 1 ? "" : "s";
}

#endif
