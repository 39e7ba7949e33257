#include "cli/text_style.h"

#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "base/memory.h"

enum { BYTE_ORDER_MARK = 0xFEFF, WIDEST_UNIT = 4 };

/* An encoding's code units. ASCII characters take one unit each in all of these. */
typedef struct {
    const char *name;
    size_t size;
    bool is_big_endian;
} encoding;

static const encoding wide_encodings[] = {
    {"UTF-32LE", 4, false}, {"UTF-32BE", 4, true}, {"UTF-16LE", 2, false}, {"UTF-16BE", 2, true}};
static const encoding utf_8 = {"UTF-8", 1, false}, windows_1252 = {"WINDOWS-1252", 1, false};

void byte_string_free(byte_string *string) {
    free(string->bytes);
    *string = (byte_string){0};
}

/* Gives 0 past the end. */
static uint32_t unit_at(const byte_string *content, const encoding *units, size_t index) {
    uint32_t unit = 0;
    for (size_t i = 0; i < units->size && index < content->size / units->size; i++)
        unit = unit << 8 | content->bytes[index * units->size + (units->is_big_endian ? i : units->size - 1 - i)];
    return unit;
}

static bool is_utf_8(const byte_string *content) {
    for (size_t at = 0; at < content->size;) {
        int32_t code = 0;
        const utf8proc_ssize_t length =
            utf8proc_iterate(content->bytes + at, (utf8proc_ssize_t)(content->size - at), &code);
        if (length <= 0)
            return false;
        at += (size_t)length;
    }
    return true;
}

/* Wide text begins with a byte-order mark, or else with an ASCII character, whose other bytes are zero. */
static const encoding *encoding_of(const byte_string *content) {
    for (const encoding *wide = wide_encodings; wide < wide_encodings + KIN_COUNT(wide_encodings); wide++) {
        const uint32_t first = unit_at(content, wide, 0);
        if (first == BYTE_ORDER_MARK || (first > 0 && first < 0x80))
            return wide;
    }
    return is_utf_8(content) ? &utf_8 : &windows_1252;
}

static bool is_line_end(uint32_t unit) {
    return unit == '\n' || unit == '\r';
}

text_style text_style_of(const byte_string *content) {
    const encoding *units = encoding_of(content);
    const size_t count = content->size / units->size;
    size_t first_end = 0;
    while (first_end < count && !is_line_end(unit_at(content, units, first_end)))
        first_end++;
    text_style style = {units->name, "\n", count > 0 && !is_line_end(unit_at(content, units, count - 1))};
    size_t after_returns = first_end;
    while (unit_at(content, units, after_returns) == '\r')
        after_returns++;
    if (after_returns > first_end)
        style.line_end = unit_at(content, units, after_returns) == '\n' ? "\r\n" : "\r";
    return style;
}

kin_status text_style_encode(const text_style *style, const char *text, byte_string *encoded, kin_error *error) {
    size_t in_left = strlen(text), out_left = WIDEST_UNIT * in_left;
    *encoded = (byte_string){kin_allocate(out_left, 1), out_left};
    if (!encoded->bytes)
        return KIN_FAIL_MEMORY(error);
    iconv_t converter = iconv_open(style->encoding, "UTF-8");
    if ((intptr_t)converter == -1)
        return KIN_FAIL_SYSTEM(error, style->encoding, "convert");
    char *in = (char *)text, *out = (char *)encoded->bytes;
    const bool converted = iconv(converter, &in, &in_left, &out, &out_left) == 0;
    iconv_close(converter);
    encoded->size -= out_left;
    if (!converted)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s lacks one of its characters; save the file as UTF-8",
                        style->encoding);
    return KIN_OK;
}
