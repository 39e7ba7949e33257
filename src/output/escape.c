#include "output/escape.h"

#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include "base/words.h"
#include "output/character.h"

static void write_character(FILE *stream, character next) {
    fwrite(next.bytes, 1, next.length, stream);
}

/* Writes the printable ASCII at the start of `text`, up to a double quote, and returns its length. Most text is such,
 * and one call for all of it is much faster than one for each character. */
static size_t write_plain_run(FILE *stream, const char *text) {
    size_t length = 0;
    while (text[length] >= ' ' && text[length] <= '~' && text[length] != '"')
        length++;
    fwrite(text, 1, length, stream);
    return length;
}

bool is_formula(const char *text) {
    double number = 0;
    const char first = text[strspn(text, " \n")];
    return first && strchr("=+-@\t\r", first) && !kin_parse_real(text, &number);
}

void write_csv_cell(FILE *stream, const char *text) {
    const bool formula = is_formula(text);
    const bool quoted = formula || strpbrk(text, ",;\"\t\r\n") || *text == ' ';
    fputs(formula ? "\"'" : quoted ? "\"" : "", stream);
    while (*(text += write_plain_run(stream, text))) {
        const character next = read_character(text);
        if (*text == '"')
            fputs("\"\"", stream);
        else if (*text == '\t' || *text == '\n' || (*text == '\r' && text[1] == '\n'))
            fputc(*text, stream); /* data, inside the quotes */
        else
            write_character(stream, without_controls(next));
        text += next.length;
    }
    if (quoted)
        fputc('"', stream);
}

size_t write_printable(FILE *stream, const char *text, size_t limit) {
    /* `end` passes the characters that fit. `cut` stays behind it, where there is still room for an ellipsis. */
    const char *end = text, *cut = text;
    size_t width = 0, cut_width = 0;
    while (*end) {
        const character next = read_character(end);
        width += character_width(as_printable(next));
        if (width > limit)
            break;
        end += next.length;
        if (width < limit) {
            cut = end;
            cut_width = width;
        }
    }
    const bool is_cut = *end != '\0', has_ellipsis = is_cut && limit > 0;
    while (stream && text < (is_cut ? cut : end)) {
        const character next = read_character(text);
        write_character(stream, as_printable(next));
        text += next.length;
    }
    if (stream && has_ellipsis)
        fputs("…", stream);
    return is_cut ? cut_width + has_ellipsis : width;
}

void write_padded(FILE *stream, const char *text, size_t width) {
    fprintf(stream, "%*s", (int)(width - write_printable(stream, text, width)), "");
}

void write_size(FILE *stream, size_t value) {
    char digits[24], *first = digits + sizeof digits;
    do
        *--first = (char)('0' + value % 10);
    while ((value /= 10) > 0);
    while (first < digits + sizeof digits)
        putc_unlocked(*first++, stream);
}

void write_json_string(FILE *stream, const char *text) {
    fputs(text ? "\"" : "null", stream);
    for (const char *rest = text; rest && *rest;) {
        const character next = read_character(rest);
        const unsigned code = (unsigned)next.code;
        if (code == '"' || code == '\\')
            fprintf(stream, "\\%c", *rest);
        else if (code >= 0x20 && code < 0x7F)
            fputc(*rest, stream);
        else if (code < 0x10000)
            fprintf(stream, "\\u%04x", code);
        else
            fprintf(stream, "\\u%04x\\u%04x", 0xD7C0 + (code >> 10), 0xDC00 + (code & 0x3FF));
        rest += next.length;
    }
    fputs(text ? "\"" : "", stream);
}

void write_json_number(FILE *stream, double value) {
    if (value >= 0 && value < 1e15 && value == (double)(int64_t)value)
        write_size(stream, (size_t)value);
    else if (isfinite(value))
        fprintf(stream, "%.15g", value);
    else
        fputs("null", stream);
}

void print_note(const char *format, ...) {
    char note[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(note, sizeof note, format, arguments);
    va_end(arguments);
    fputs("kinscan: ", stderr);
    write_printable(stderr, note, SIZE_MAX);
    fputc('\n', stderr);
}
