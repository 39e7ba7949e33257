/* A vector as the base64 of its bytes, as embedding APIs and databases give it. */
#ifndef KIN_FORMATS_BASE64_H
#define KIN_FORMATS_BASE64_H

#include <stdbool.h>
#include <stddef.h>

/* How many numbers the text holds, or 0 unless it is base64 whose bytes are clearly floating-point numbers. */
size_t kin_base64_vector_length(const char *text);
/* Decodes a vector of `length` numbers, whatever their values. False unless the text is base64 of such a size. */
bool kin_base64_vector_parse(const char *text, float *values, size_t length);
/* Whether the text is base64 of a long vector of float16, which is not read. */
bool kin_base64_holds_float16(const char *text);

#endif
