/* Breaking users' text into lines that fit a terminal. */
#ifndef KIN_OUTPUT_WRAP_H
#define KIN_OUTPUT_WRAP_H

#include <stdio.h>

/* Writes `text` in lines of at most `width` columns, which is at least 2. It keeps the text's paragraphs, breaks at
 * spaces where it can, and replaces characters as as_printable does. Lines after the first get `indent` spaces in
 * front. Stops after `most_lines`, and returns how many lines it took. A NULL stream only counts them. */
size_t write_wrapped(FILE *stream, const char *text, size_t indent, size_t width, size_t most_lines);

#endif
