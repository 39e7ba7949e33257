/* The terminal of a review: single keys in, and its settings restored however the program ends or is suspended. */
#ifndef KIN_CLI_TERMINAL_H
#define KIN_CLI_TERMINAL_H

#include <stdio.h>

#include "base/error.h"

/* Standard output if it is a terminal, or else standard error. NULL if neither is, or if standard input is none. */
FILE *terminal_screen(void);

typedef struct {
    size_t columns, lines;
} terminal_size;

terminal_size terminal_measure(FILE *screen);

/* Turns off echo and line editing until terminal_release, which may be called whether or not this succeeded. */
kin_status terminal_take(FILE *screen, kin_error *error);
void terminal_release(void);

enum {
    KEY_CLOSED = -1, /* the terminal has gone */
    KEY_RESUMED = -2 /* the program was suspended, so the screen may show something else */
};

/* Waits for a key and gives its byte. Arrow keys, function keys, Alt with a key and pasted text are passed over. */
int terminal_read_key(void);

#endif
