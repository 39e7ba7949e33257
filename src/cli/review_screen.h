/* What a review shows. It scrolls like a conversation, so that earlier questions and answers can be read again. */
#ifndef KIN_CLI_REVIEW_SCREEN_H
#define KIN_CLI_REVIEW_SCREEN_H

#include <stdio.h>

#include "cli/command.h"
#include "output/features.h"

typedef struct {
    FILE *stream;
    const kin_data *data;
    feature_list features;
} review_screen;

/* Recalls what is being looked for, by the first examples' texts if they have any. */
void show_examples(const review_screen *screen, const kin_result *result);

/* Shows the row, the `status` and the keys, and leaves the cursor after those. Unless it is wanted `whole`, the row is
 * cut so that all of this fits the terminal. */
void show_question(const review_screen *screen, size_t row, const char *status, bool whole);

/* Writes a sentence of ours, wrapped to the terminal. */
void show_message(const review_screen *screen, const char *message);

/* Shows the `kinscan search` command that prints the set under review. */
void show_search_command(const review_screen *screen, const invocation *call);

#endif
