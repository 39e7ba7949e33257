/* Writing users' text so that it stays text. */
#ifndef KIN_OUTPUT_ESCAPE_H
#define KIN_OUTPUT_ESCAPE_H

#include <stdio.h>

#include "base/error.h"

/* Whether a spreadsheet would run a cell with this text as a formula. It would not run a plain number. */
bool is_formula(const char *text);
/* Writes one CSV cell. A formula gets a leading apostrophe. */
void write_csv_cell(FILE *stream, const char *text);

/* Writes one line that takes at most `limit` columns of a terminal, and ends in an ellipsis if the text is longer.
 * Characters are replaced as by as_printable. Returns the columns taken; a NULL stream only counts them. */
size_t write_printable(FILE *stream, const char *text, size_t limit);
/* The same, followed by spaces up to `width` columns. */
void write_padded(FILE *stream, const char *text, size_t width);

/* Writes a whole number several times faster than printf does, which matters for a result of many rows. */
void write_size(FILE *stream, size_t value);

/* A JSON string in ASCII, or null for NULL. */
void write_json_string(FILE *stream, const char *text);
/* A JSON number, or null for NaN and the infinities. */
void write_json_number(FILE *stream, double value);

/* "kinscan: <text>" on standard error, made printable. */
void print_note(const char *format, ...) KIN_PRINTF(1, 2);

#endif
