/* Running gnuplot on a script, for one image file. */
#ifndef KIN_FIGURES_GNUPLOT_H
#define KIN_FIGURES_GNUPLOT_H

#include <stdio.h>

#include "base/error.h"

/* "png", "svg" or "pdf", by the path's ending in any letter case. NULL for any other ending. */
const char *gnuplot_format(const char *path);

/* Writes a whole script. It sets a terminal for `format`, but no output: the image goes to standard output. */
typedef kin_status script_writer(const void *context, const char *format, FILE *script, kin_error *error);

/* The image appears at `path` whole or not at all. */
kin_status gnuplot_draw(const char *path, script_writer *write_script, const void *context, kin_error *error);

/* A string of at most `limit` characters that can only be text, under `set encoding utf8` and a `noenhanced` terminal.
 * False if memory ran out. */
bool write_gnuplot_string(FILE *script, const char *text, size_t limit);

#endif
