/* The pieces of the report's Markdown. */
#ifndef KIN_REPORT_MARKDOWN_H
#define KIN_REPORT_MARKDOWN_H

#include "report/results.h"

#include <stdio.h>

/* Text from a user, which stays text. */
void write_markdown(FILE *stream, const char *text);
/* Starts a cell, and with it the row if there is none. */
void write_text_cell(FILE *stream, const char *text);
/* A dash stands for NaN. */
void write_figure(FILE *stream, const char *format, double value);
void write_figure_cell(FILE *stream, const char *format, double value);
void write_spread_cell(FILE *stream, double mean, double spread);
void write_method_cell(FILE *stream, const collection *sets, size_t method);
/* "M = 1 / 8 / 64" */
void write_landmarks(FILE *stream, const collection *sets);
void end_row(FILE *stream);
/* Ends the header's row and underlines it. */
void end_header(FILE *stream, size_t column_count);

#endif
