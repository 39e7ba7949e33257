/* safetensors: the length of a JSON header as 64 bits, that header, then the tensors' bytes, little-endian. */
#include <string.h>

#include "base/json.h"
#include "base/memory.h"
#include "formats/matrices/npy.h"

enum { LENGTH_SIZE = 8, MOST_SIDE_ARRAYS = 64 };

static const struct {
    const char *name;
    kin_element element;
    size_t size;
} TYPES[] = {{"F16", KIN_FLOAT, 2},   {"BF16", KIN_BFLOAT, 2},  {"F32", KIN_FLOAT, 4},    {"F64", KIN_FLOAT, 8},
             {"I8", KIN_SIGNED, 1},   {"I16", KIN_SIGNED, 2},   {"I32", KIN_SIGNED, 4},   {"I64", KIN_SIGNED, 8},
             {"U8", KIN_UNSIGNED, 1}, {"U16", KIN_UNSIGNED, 2}, {"U32", KIN_UNSIGNED, 4}, {"U64", KIN_UNSIGNED, 8},
             {"BOOL", KIN_BOOLEAN, 1}};

/* False if the entry is malformed or its offsets disagree with its shape. */
static bool parse_tensor(json_t *tensor, kin_matrix *matrix, json_int_t *begin) {
    const char *type = json_string_value(json_object_get(tensor, "dtype"));
    const json_t *shape = json_object_get(tensor, "shape"), *offsets = json_object_get(tensor, "data_offsets");
    const json_t *first = json_array_get(offsets, 0), *last = json_array_get(offsets, 1);
    const json_int_t end = json_integer_value(last);
    *begin = json_integer_value(first);
    if (!type || !json_is_array(shape) || json_array_size(shape) > KIN_MAX_AXES || !json_is_integer(first) ||
        !json_is_integer(last) || *begin < 0 || end < *begin)
        return false;
    *matrix = (kin_matrix){.axes = json_array_size(shape), .more_follows = true};
    for (size_t i = 0; i < KIN_COUNT(TYPES); i++) {
        if (strcmp(type, TYPES[i].name) == 0) {
            matrix->element = TYPES[i].element;
            matrix->element_size = TYPES[i].size;
        }
    }
    size_t bytes = matrix->element_size;
    for (size_t axis = 0; axis < matrix->axes; axis++) {
        const json_t *length = json_array_get(shape, axis);
        matrix->shape[axis] = (size_t)json_integer_value(length);
        if (!json_is_integer(length) || json_integer_value(length) < 0 ||
            __builtin_mul_overflow(bytes, matrix->shape[axis], &bytes))
            return false;
    }
    return matrix->element == KIN_UNREADABLE || bytes == (size_t)(end - *begin);
}

static kin_status read_header(kin_source *source, json_t **header, kin_error *error) {
    if (source->size < LENGTH_SIZE)
        return KIN_REFUSE(error, "is cut short in its header");
    const size_t length = kin_load_unsigned(source->bytes, LENGTH_SIZE, false);
    if (length > KIN_MAX_HEADER)
        return KIN_REFUSE(error, "claims a safetensors header of %zu bytes; the limit is %zu", length, KIN_MAX_HEADER);
    KIN_TRY(kin_source_peek(source, LENGTH_SIZE + length, error));
    if (source->size < LENGTH_SIZE + length)
        return KIN_REFUSE(error, "is cut short in its header");
    json_error_t cause;
    KIN_TRY(kin_json_parse(source->bytes + LENGTH_SIZE, length, JSON_REJECT_DUPLICATES, header, &cause, error));
    if (!*header)
        return KIN_REFUSE(error, "the safetensors header is damaged (%s)", KIN_SHOW(cause.text));
    kin_source_advance(source, LENGTH_SIZE + length);
    return KIN_OK;
}

/* Tensors of whole numbers with one value for each row, such as ids and labels, become text columns. */
static kin_status read_side_arrays(kin_reading *reading, json_t *header, size_t rows, kin_error *error) {
    kin_source *file = &reading->source;
    const char *name = NULL;
    json_t *tensor = NULL;
    json_object_foreach(header, name, tensor) {
        kin_matrix matrix;
        json_int_t begin = 0;
        if (!parse_tensor(tensor, &matrix, &begin) || !kin_is_side_array(&matrix, rows) ||
            (matrix.element != KIN_SIGNED && matrix.element != KIN_UNSIGNED) ||
            reading->table->text_count == MOST_SIDE_ARRAYS)
            continue;
        KIN_TRY(kin_source_gather(file, error));
        const size_t start = kin_min((size_t)begin, file->size);
        kin_source values = {.bytes = file->bytes + start, .size = file->size - start, .ended = true};
        KIN_CLEANUP(kin_cells_free) kin_cells cells = {0};
        KIN_TRY(kin_npy_read_column(&values, &matrix, &cells, error));
        KIN_TRY(kin_table_take_cells(reading->table, name, &cells, error));
    }
    return KIN_OK;
}

kin_status kin_read_safetensors(kin_reading *reading, kin_error *error) {
    json_auto_t *header = NULL;
    KIN_TRY(read_header(&reading->source, &header, error));
    json_object_del(header, "__metadata__");
    KIN_CLEANUP(kin_arrays_free) kin_arrays arrays = {0};
    kin_matrix matrix;
    json_int_t begin = 0;
    const char *name = NULL;
    json_t *tensor = NULL;
    json_object_foreach(header, name, tensor) {
        if (!parse_tensor(tensor, &matrix, &begin))
            return KIN_REFUSE(error, "the header's type, shape and offsets for '%s' do not agree", KIN_SHOW(name));
        KIN_TRY(kin_arrays_add(&arrays, name, strlen(name), &matrix, error));
    }
    if (arrays.names.count == 0)
        return KIN_REFUSE(error, "holds no tensors");
    size_t chosen = 0;
    KIN_TRY(kin_arrays_choose(&arrays, reading, &chosen, error));
    parse_tensor(json_object_get(header, arrays.names.items[chosen]), &matrix, &begin);
    if (matrix.axes > 1) {
        json_object_del(header, arrays.names.items[chosen]);
        KIN_TRY(read_side_arrays(reading, header, matrix.shape[0], error));
    }
    KIN_TRY(kin_source_skip(&reading->source, (uint64_t)begin, error));
    return kin_matrix_read(reading, &reading->source, &matrix, error);
}
