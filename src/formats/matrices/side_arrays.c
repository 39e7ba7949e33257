/* Arrays with one value for each row, such as ids and labels, read as text. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "base/memory.h"
#include "formats/matrices/npy.h"

enum { CODE_POINT_SIZE = 4, REPLACEMENT_CHARACTER = 0xFFFD };

bool kin_npy_is_column(const kin_matrix *matrix) {
    return matrix->element != KIN_UNREADABLE && matrix->element != KIN_PICKLED &&
           (matrix->axes == 1 || (matrix->axes == 2 && matrix->shape[1] == 1));
}

static bool is_utf8(const unsigned char *bytes, size_t size) {
    for (size_t at = 0; at < size;) {
        utf8proc_int32_t code = 0;
        const utf8proc_ssize_t length = utf8proc_iterate(bytes + at, (utf8proc_ssize_t)(size - at), &code);
        if (length <= 0)
            return false;
        at += (size_t)length;
    }
    return true;
}

/* Strings are padded with zeros. A byte string that is not UTF-8 is taken as Latin-1, so the result always is. */
static void spell_string(const kin_matrix *matrix, const unsigned char *bytes, char *to) {
    const size_t unit = matrix->element == KIN_WIDE_STRING ? CODE_POINT_SIZE : 1;
    const size_t length = strnlen((const char *)bytes, matrix->element_size);
    if (unit == 1 && is_utf8(bytes, length)) {
        memcpy(to, bytes, length);
        to[length] = '\0';
        return;
    }
    for (size_t i = 0; i < matrix->element_size; i += unit) {
        const utf8proc_int32_t code = (utf8proc_int32_t)kin_load_unsigned(bytes + i, unit, matrix->big_endian);
        if (code == 0)
            break;
        to += utf8proc_encode_char(utf8proc_codepoint_valid(code) ? code : REPLACEMENT_CHARACTER, (unsigned char *)to);
    }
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
    return kin_source_peek(source, 1, error); /* to reach an archive's checksum */
}

bool kin_is_side_array(const kin_matrix *matrix, size_t rows) {
    return kin_npy_is_column(matrix) && matrix->shape[0] == rows;
}

kin_status kin_note_side_array_left_out(kin_table *table, const char *name, const kin_matrix *matrix,
                                        kin_error *error) {
    if (matrix->element == KIN_PICKLED)
        return kin_table_note(
            table, error, "left out '%s', which holds pickled Python objects (save array.astype(str))", KIN_SHOW(name));
    if (matrix->axes == 0 || (matrix->axes > 1 && matrix->shape[0] > 1 && matrix->shape[1] > 1))
        return KIN_OK;
    if (matrix->element == KIN_UNREADABLE)
        return kin_table_note(table, error, "left out '%s', whose type is not read (save array.astype(str))",
                              KIN_SHOW(name));
    return kin_table_note(table, error, "left out '%s', whose shape (%s) is not one value for each of the %zu rows",
                          KIN_SHOW(name), kin_matrix_shape_text(matrix).text, table->rows);
}
