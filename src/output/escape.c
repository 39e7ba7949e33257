#include "output/escape.h"

#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include "base/words.h"

typedef struct {
    const char *bytes;
    size_t length;
    uint32_t code; /* 0 for a byte that is not UTF-8 */
} character;

static character read_character(const char *text) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    const character broken = {text, 1, 0};
    if (bytes[0] < 0x80)
        return (character){text, 1, bytes[0]};
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4)
        return broken;
    const size_t length = bytes[0] >= 0xF0 ? 4 : bytes[0] >= 0xE0 ? 3 : 2;
    uint32_t code = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return broken;
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    const bool valid = code >= least[length] && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
    return valid ? (character){text, length, code} : broken;
}

static void write_character(FILE *stream, character next) {
    const uint32_t code = next.code;
    const bool turns_direction = (code >= 0x202A && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    if (code == '\t' || code == '\n' || code == '\r')
        fputc(' ', stream);
    else if (code < 0x20 || (code >= 0x7F && code < 0xA0) || turns_direction)
        fputs("\xEF\xBF\xBD", stream);
    else
        fwrite(next.bytes, 1, next.length, stream);
}

void write_csv_cell(FILE *stream, const char *text) {
    double number = 0;
    const char first = text[strspn(text, " \n")];
    const bool formula = first && strchr("=+-@\t\r", first) && !kin_parse_real(text, &number);
    const bool quoted = formula || strpbrk(text, ",;\"\t\r\n") || *text == ' ';
    fputs(formula ? "\"'" : quoted ? "\"" : "", stream);
    while (*text) {
        const character next = read_character(text);
        if (*text == '"')
            fputs("\"\"", stream);
        else if (*text == '\t' || *text == '\n' || (*text == '\r' && text[1] == '\n'))
            fputc(*text, stream); /* data, inside the quotes */
        else
            write_character(stream, next);
        text += next.length;
    }
    if (quoted)
        fputc('"', stream);
}

size_t write_printable(FILE *stream, const char *text, size_t limit) {
    size_t written = 0;
    for (; *text && written < limit; written++) {
        const character next = read_character(text);
        text += next.length;
        if (stream && *text && written + 1 == limit)
            fputs("…", stream);
        else if (stream)
            write_character(stream, next);
    }
    return written;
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
        const unsigned code = next.code ? next.code : 0xFFFD;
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
    /* Standard error has no buffer, so the line is put together first. One byte may become a replacement of three. */
    char line[3 * sizeof note + 16] = "";
    FILE *buffer = fmemopen(line, sizeof line, "w"), *stream = buffer ? buffer : stderr;
    fputs("kinscan: ", stream);
    write_printable(stream, note, SIZE_MAX);
    fputc('\n', stream);
    if (buffer && fclose(buffer) == 0)
        fputs(line, stderr);
}
