/* A whole vector in one cell of text. */
#ifndef KIN_FORMATS_VECTOR_H
#define KIN_FORMATS_VECTOR_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    size_t length;     /* of the numbers before any fault */
    const char *fault; /* where the text stops being a vector; NULL if it is one */
    bool bracketed, fraction, quoted;
} kin_vector_shape;

/* Reads a list of numbers, a sparse vector or base64. Stores the first `room` numbers, or for base64 all or none.
 * NaN and infinity count as numbers here, so that the caller can name them. */
kin_vector_shape kin_vector_parse(const char *text, float *values, size_t room);
/* 0 unless the text is meant as a vector, whole or damaged. */
size_t kin_vector_length(const char *text);
/* Whether the text is a vector in a form that cannot be read, such as a sparse one that does not give its width. */
bool kin_is_unreadable_vector(const char *text);

#endif
