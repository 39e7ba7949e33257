/* Small jobs on the words that users type. */
#ifndef KIN_BASE_WORDS_H
#define KIN_BASE_WORDS_H

#include "base/error.h"

/* A new string for free(), or NULL. */
char *kin_format(const char *format, ...) KIN_PRINTF(1, 2);

/* Both take the whole of `text` or nothing. A real is finite and has a decimal point whatever the locale. */
bool kin_parse_size(const char *text, size_t *value);
bool kin_parse_real(const char *text, double *value);

/* Whether `word` is among the `count` words, in any letter case. */
bool kin_is_one_of(const char *word, const char *const *words, size_t count);

/* Levenshtein's distance between the first 64 bytes of each, ignoring letter case. */
size_t kin_edit_distance(const char *a, const char *b);
/* The index of the name that is fewest edits from `word`, ignoring letter case. `count` is at least 1. */
size_t kin_nearest_word(const char *word, const char *const *names, size_t count);

/* The form in which spellings that look alike are the same bytes: Unicode's composed form (NFC), with a plain space for
 * each no-break or other space, without zero-width spaces, and without spaces at either end. Letter case is kept. Text
 * that is not UTF-8 only loses the spaces at its ends. Returns a new string for free(), or NULL if memory runs out. */
char *kin_normalize_spelling(const char *text);
/* Whether the text is ASCII that kin_normalize_spelling would not change. Loops ask this first, to spare the copy. */
bool kin_is_plain_spelling(const char *text);

typedef struct {
    char **items;
    size_t count, capacity;
} kin_words;

/* Adds a copy of the first `length` bytes of `text`. */
kin_status kin_words_add(kin_words *words, const char *text, size_t length, kin_error *error);
/* Adds a sentence, such as a note. It is cut at the length of an error's message. */
kin_status kin_words_add_format(kin_words *words, kin_error *error, const char *format, ...) KIN_PRINTF(3, 4);
/* Adds the trimmed items of a list with commas. An item in double quotes may hold commas, as in CSV. */
kin_status kin_words_split(kin_words *words, const char *list, kin_error *error);
void kin_words_free(kin_words *words);

#endif
