#include "formats/matrices/npy.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum { VERSION_AT = 6, LENGTH_AT = 8, CODE_POINT_SIZE = 4 };

bool kin_is_npy(const kin_source *source) {
    return kin_source_starts_with(source, "\x93NUMPY");
}

/* The header is a Python dict. This finds the value of a key in either kind of quotes. */
static const char *find_value(const char *header, const char *key) {
    for (const char *at = strstr(header, key); at; at = strstr(at + 1, key)) {
        const char *after = at + strlen(key);
        if (*after != '\'' && *after != '"')
            continue;
        after += 1 + strspn(after + 1, " ");
        if (*after == ':')
            return after + 1 + strspn(after + 1, " ");
    }
    return NULL;
}

static bool parse_length(const char **at, size_t *length) {
    char *end = NULL;
    if (**at < '0' || **at > '9')
        return false;
    *length = strtoull(*at, &end, 10);
    *at = end;
    return *length < KIN_UNKNOWN_ROWS;
}

static bool parse_shape(const char *at, kin_matrix *matrix) {
    if (*at++ != '(')
        return false;
    for (;;) {
        at += strspn(at, "L, "); /* Python 2 wrote long integers as 40L */
        if (*at == ')')
            return true;
        if (matrix->axes == KIN_MAX_AXES || !parse_length(&at, &matrix->shape[matrix->axes++]))
            return false;
    }
}

/* A type reads like '<f4'. Any other leaves the element KIN_UNREADABLE. */
static void parse_type(const char *at, kin_matrix *matrix) {
    if (*at != '\'' && *at != '"')
        return;
    matrix->big_endian = *++at == '>';
    at += strspn(at, "<>|=");
    const char letter = *at;
    size_t size = 0;
    if (letter == 'O')
        matrix->element = KIN_PICKLED;
    if (letter == '\0' || (at++, !parse_length(&at, &size)) || size == 0 || size > KIN_MAX_RECORD / CODE_POINT_SIZE)
        return;
    const bool machine_size = size == 1 || size == 2 || size == 4 || size == 8;
    matrix->element_size = letter == 'U' ? size * CODE_POINT_SIZE : size;
    if (letter == 'U' || letter == 'S')
        matrix->element = letter == 'U' ? KIN_WIDE_STRING : KIN_BYTE_STRING;
    else if (machine_size && (letter == 'i' || letter == 'u'))
        matrix->element = letter == 'i' ? KIN_SIGNED : KIN_UNSIGNED;
    else if (machine_size && letter == (size == 1 ? 'b' : 'f'))
        matrix->element = size == 1 ? KIN_BOOLEAN : KIN_FLOAT;
}

kin_status kin_npy_read_header(kin_source *source, kin_matrix *matrix, kin_error *error) {
    *matrix = (kin_matrix){0};
    KIN_TRY(kin_source_peek(source, LENGTH_AT + 4, error));
    if (!kin_is_npy(source))
        return KIN_REFUSE(error, "does not begin as a .npy file does; write it with numpy.save, not tofile or memmap");
    if (source->size < LENGTH_AT + 4)
        return KIN_REFUSE(error, "is cut short in its header");
    const unsigned version = source->bytes[VERSION_AT];
    if (version < 1 || version > 3)
        return KIN_REFUSE(error, "has .npy version %u; versions 1 to 3 are read", version);
    const size_t start = LENGTH_AT + (version == 1 ? 2 : 4);
    const size_t length = kin_load_unsigned(source->bytes + LENGTH_AT, start - LENGTH_AT, false);
    if (length > KIN_MAX_HEADER)
        return KIN_REFUSE(error, "has a header of %zu bytes; the limit is %zu", length, KIN_MAX_HEADER);
    KIN_TRY(kin_source_peek(source, start + length, error));
    if (source->size < start + length)
        return KIN_REFUSE(error, "is cut short in its header");
    KIN_OWNED char *header = strndup((const char *)source->bytes + start, length);
    if (!header)
        return KIN_FAIL_MEMORY(error);
    kin_source_advance(source, start + length);

    const char *type = find_value(header, "descr"), *order = find_value(header, "fortran_order");
    const char *shape = find_value(header, "shape");
    matrix->column_major = order && strncmp(order, "True", 4) == 0;
    if (!type || !order || !shape || !parse_shape(shape, matrix) ||
        (!matrix->column_major && strncmp(order, "False", 5) != 0))
        return KIN_REFUSE(error, "the .npy header is damaged");
    parse_type(type, matrix);
    return KIN_OK;
}

kin_status kin_read_npy(kin_reading *reading, kin_error *error) {
    kin_matrix matrix;
    KIN_TRY(kin_npy_read_header(&reading->source, &matrix, error));
    return kin_matrix_read_sole(reading, &matrix, error);
}

bool kin_npy_is_column(const kin_matrix *matrix) {
    return matrix->element != KIN_UNREADABLE && matrix->element != KIN_PICKLED &&
           (matrix->axes == 1 || (matrix->axes == 2 && matrix->shape[1] == 1));
}

static char *put_utf8(char *to, uint32_t code) {
    static const unsigned char LEADS[] = {0, 0xC0, 0xE0, 0xF0};
    if (code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
        code = 0xFFFD;
    int following = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *to++ = (char)(LEADS[following] | code >> 6 * following);
    while (following-- > 0)
        *to++ = (char)(0x80 | (code >> 6 * following & 0x3F));
    return to;
}

/* Strings are padded with zeros. Bytes outside ASCII are taken as Latin-1, so the result is always valid UTF-8. */
static void spell_string(const kin_matrix *matrix, const unsigned char *bytes, char *to) {
    const size_t unit = matrix->element == KIN_WIDE_STRING ? CODE_POINT_SIZE : 1;
    for (size_t i = 0; i < matrix->element_size; i += unit)
        to = put_utf8(to, (uint32_t)kin_load_unsigned(bytes + i, unit, matrix->big_endian));
    *to = '\0';
}

static void spell_number(const kin_matrix *matrix, const unsigned char *bytes, char *to, size_t room) {
    const size_t size = matrix->element_size;
    const double value = kin_load_number(matrix, bytes);
    if (matrix->element == KIN_BOOLEAN)
        snprintf(to, room, "%s", value != 0 ? "True" : "False");
    else if (matrix->element == KIN_SIGNED)
        snprintf(to, room, "%lld", (long long)kin_load_signed(bytes, size, matrix->big_endian));
    else if (matrix->element == KIN_UNSIGNED)
        snprintf(to, room, "%llu", (unsigned long long)kin_load_unsigned(bytes, size, matrix->big_endian));
    else
        snprintf(to, room, "%.*g", size == sizeof(double) || value == floor(value) ? 16 : 7, value);
    char *comma = strchr(to, ','); /* the caller's locale may have one */
    if (comma)
        *comma = '.';
}

kin_status kin_npy_read_column(kin_source *source, const kin_matrix *matrix, kin_cells *cells, kin_error *error) {
    const size_t room = 2 * matrix->element_size + 32;
    KIN_OWNED char *text = malloc(room);
    if (!text)
        return KIN_FAIL_MEMORY(error);
    for (size_t row = 0; row < matrix->shape[0]; row++) {
        KIN_TRY(kin_source_peek(source, matrix->element_size, error));
        if (source->size < matrix->element_size)
            return KIN_REFUSE(error, "is cut short: the header promises %zu values, but there are %zu",
                              matrix->shape[0], row);
        if (kin_matrix_is_numeric(matrix))
            spell_number(matrix, source->bytes, text, room);
        else
            spell_string(matrix, source->bytes, text);
        KIN_TRY(kin_cells_add(cells, text, strlen(text), error));
        kin_source_advance(source, matrix->element_size);
    }
    return kin_source_skip(source, UINT64_MAX, error); /* to reach an archive's checksum */
}
