/* Labels, titles and other text that comes with the results. */
#ifndef KIN_RESULTS_TEXT_H
#define KIN_RESULTS_TEXT_H

#include "base/words.h"

/* At most `limit` characters of the text, made printable, for free(). NULL if memory ran out. */
char *shortened(const char *text, size_t limit);
/* Adds a copy of the word unless the list has it. */
kin_status add_once(kin_words *words, const char *word, kin_error *error);

#endif
