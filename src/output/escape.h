/* Writing users' text so that it stays text. */
#ifndef KIN_OUTPUT_ESCAPE_H
#define KIN_OUTPUT_ESCAPE_H

#include <stdio.h>

#include "base/error.h"

/* One CSV cell. One that a spreadsheet would run as a formula gets a leading apostrophe; a plain number does not. */
void write_csv_cell(FILE *stream, const char *text);

/* Writes at most `limit` characters, the last an ellipsis if there are more. Control characters, marks that turn the
 * text's direction and bytes that are not UTF-8 are replaced. Returns the characters written; a NULL stream only
 * counts them. */
size_t write_printable(FILE *stream, const char *text, size_t limit);

/* Several times faster than printf, which counts for a result of many rows. */
void write_size(FILE *stream, size_t value);

/* A JSON string in ASCII, or null for NULL. */
void write_json_string(FILE *stream, const char *text);
/* A JSON number, or null for NaN and the infinities. */
void write_json_number(FILE *stream, double value);

/* "kinscan: <text>" on standard error, made printable. */
void print_note(const char *format, ...) KIN_PRINTF(1, 2);

#endif
