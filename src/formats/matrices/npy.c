#include "formats/matrices/npy.h"

#include <stdio.h>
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

/* numpy.save writes a type as a letter and a size, but numpy.load takes these spellings too, and other writers use
 * them. Each list has a space on either side of every word. */
static const struct {
    const char *spellings;
    kin_element element;
    size_t size;
} TYPES[] = {
    {" f2 e float16 half ", KIN_FLOAT, 2},         {" f4 f float32 single ", KIN_FLOAT, 4},
    {" f8 d float64 double float ", KIN_FLOAT, 8}, {" bfloat16 ", KIN_BFLOAT, 2},
    {" i1 b int8 byte ", KIN_SIGNED, 1},           {" i2 h int16 short ", KIN_SIGNED, 2},
    {" i4 i int32 intc ", KIN_SIGNED, 4},          {" i8 l q p int64 int int_ intp long longlong ", KIN_SIGNED, 8},
    {" u1 B uint8 ubyte ", KIN_UNSIGNED, 1},       {" u2 H uint16 ushort ", KIN_UNSIGNED, 2},
    {" u4 I uint32 uintc ", KIN_UNSIGNED, 4},      {" u8 L Q P uint64 uint uintp ulong ulonglong ", KIN_UNSIGNED, 8},
    {" b1 ? bool bool_ ", KIN_BOOLEAN, 1},         {" O O4 O8 object object_ ", KIN_PICKLED, 0}};

/* A type reads like '<f4'. An unknown one leaves the element KIN_UNREADABLE. */
static void parse_type(const char *at, kin_matrix *matrix) {
    if (*at != '\'' && *at != '"')
        return;
    matrix->big_endian = *++at == '>';
    at += strspn(at, "<>|=");
    char word[16];
    snprintf(word, sizeof word, " %.*s ", (int)strcspn(at, "'\" "), at);
    for (size_t i = 0; i < KIN_COUNT(TYPES); i++) {
        if (strstr(TYPES[i].spellings, word)) {
            matrix->element = TYPES[i].element;
            matrix->element_size = TYPES[i].size;
        }
    }
    if (*at != 'U' && *at != 'S' && *at != 'a')
        return;
    const bool wide = *at++ == 'U';
    size_t length = 0;
    if (!parse_length(&at, &length) || length == 0 || length > KIN_MAX_RECORD / CODE_POINT_SIZE)
        return;
    matrix->element = wide ? KIN_WIDE_STRING : KIN_BYTE_STRING;
    matrix->element_size = wide ? length * CODE_POINT_SIZE : length;
}

kin_status kin_npy_read_header(kin_source *source, kin_matrix *matrix, kin_error *error) {
    *matrix = (kin_matrix){0};
    KIN_TRY(kin_source_peek(source, LENGTH_AT + 4, error));
    if (!kin_is_npy(source))
        return KIN_REFUSE(error, "does not begin as a .npy file does; raw binary from tofile or memmap has no shape, "
                                 "so write it with numpy.save");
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
