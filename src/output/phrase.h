/* Short texts that are passed by value, so that making one cannot fail. */
#ifndef KIN_OUTPUT_PHRASE_H
#define KIN_OUTPUT_PHRASE_H

#include "base/error.h"

/* Has room for a dimension's name, a number or a short list of reasons. What does not fit is left out. */
typedef struct {
    char text[512];
} phrase;

phrase format_phrase(const char *format, ...) KIN_PRINTF(1, 2);
void append_to_phrase(phrase *words, const char *format, ...) KIN_PRINTF(2, 3);

/* The dimension's name, or "dimension 7" if it has none. */
phrase dimension_phrase(const kin_data *data, size_t dimension);
/* A whole number in full, and any other with six digits. */
phrase number_phrase(double number);

#endif
