/* How a text file was saved, so that a line can be added to it in the same way. */
#ifndef KIN_CLI_TEXT_STYLE_H
#define KIN_CLI_TEXT_STYLE_H

#include "base/error.h"

typedef struct {
    unsigned char *bytes; /* for free() */
    size_t size;
} byte_string;

void byte_string_free(byte_string *string);

typedef struct {
    const char *encoding; /* as iconv names it */
    const char *line_end;
    bool ends_mid_line; /* the last line has no line end */
} text_style;

text_style text_style_of(const byte_string *content);

/* Converts UTF-8 text. A character that the encoding lacks is a KIN_ERROR_INPUT. */
kin_status text_style_encode(const text_style *style, const char *text, byte_string *encoded, kin_error *error);

#endif
