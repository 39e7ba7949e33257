#include "formats/matrices/matrix.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/options.h"
#include "base/threads.h"

enum { COUNT_SIZE = 4, COLUMNS_PER_RELEASE = 16, BLOCKS_PER_STOP_CHECK = 128 };
/* A stream is read this far past its promised end, to say how long it is, and no further. */
enum { EXCESS_COUNTED = 1 << 20 };
static const bool HOST_IS_BIG_ENDIAN = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__;

uint64_t kin_load_unsigned(const unsigned char *bytes, size_t size, bool big_endian) {
    uint64_t bits = 0;
    switch (size) { /* constant sizes make each copy one instruction */
    case 1:
        return bytes[0];
    case 2:
        memcpy(&bits, bytes, 2);
        break;
    case 4:
        memcpy(&bits, bytes, 4);
        break;
    default:
        memcpy(&bits, bytes, 8);
    }
    if (big_endian != HOST_IS_BIG_ENDIAN)
        bits = __builtin_bswap64(bits);
    return big_endian ? bits >> (64 - 8 * size) : bits;
}

int64_t kin_load_signed(const unsigned char *bytes, size_t size, bool big_endian) {
    const uint64_t sign = (uint64_t)1 << (8 * size - 1);
    return (int64_t)((kin_load_unsigned(bytes, size, big_endian) ^ sign) - sign);
}

static float float_from_bits(uint32_t bits) {
    float value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* IEEE 754 binary16: a sign, 5 bits of exponent with a bias of 15, and 10 of fraction. */
static float float_from_half(uint32_t bits) {
    const uint32_t sign = (bits & 0x8000) << 16, rest = bits & 0x7FFF;
    if (rest < 0x400)
        return (float)rest * (sign ? -0x1p-24F : 0x1p-24F);
    return float_from_bits(sign | ((rest << 13) + ((rest >= 0x7C00 ? 255U - 31 : 127U - 15) << 23)));
}

static inline double load_number(const kin_matrix *matrix, const unsigned char *bytes) {
    const size_t size = matrix->element_size;
    if (matrix->element == KIN_SIGNED)
        return (double)kin_load_signed(bytes, size, matrix->big_endian);
    const uint64_t bits = kin_load_unsigned(bytes, size, matrix->big_endian);
    if (matrix->element == KIN_BFLOAT)
        return float_from_bits((uint32_t)bits << 16);
    if (matrix->element != KIN_FLOAT)
        return matrix->element == KIN_BOOLEAN ? bits != 0 : (double)bits;
    if (size < sizeof(double))
        return size == sizeof(float) ? float_from_bits((uint32_t)bits) : float_from_half((uint32_t)bits);
    double value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

double kin_load_number(const kin_matrix *matrix, const unsigned char *bytes) {
    return load_number(matrix, bytes);
}

bool kin_matrix_shape(const kin_matrix *matrix, size_t *rows, size_t *dimensions) {
    *rows = matrix->axes > 1 ? matrix->shape[0] : 1;
    *dimensions = 1;
    for (size_t axis = matrix->axes > 1; axis < matrix->axes; axis++) {
        if (matrix->shape[axis] == 1)
            continue;
        if (*dimensions != 1)
            return false;
        *dimensions = matrix->shape[axis];
    }
    return matrix->axes > 0;
}

kin_excerpt kin_matrix_shape_text(const kin_matrix *matrix) {
    kin_list lengths = {0};
    for (size_t axis = 0; axis < matrix->axes; axis++)
        kin_list_add(&lengths, "%zu", matrix->shape[axis]);
    return kin_excerpt_of(lengths.text, lengths.length);
}

/* Where the numbers of some consecutive rows lie. */
typedef struct {
    const kin_matrix *matrix;
    const unsigned char *bytes;
    size_t row_step, column_step;
    size_t first_row, rows, dimensions;
} block;

/* The index of the first value that is not finite, or else `count`. The inner loop has no branch, so it vectorises. */
static size_t find_not_finite(const float *values, size_t count) {
    enum { RUN = 256, EXPONENT = 0x7F800000, EXPONENT_UNIT = 0x00800000 };
    size_t index = 0;
    for (; index + RUN <= count; index += RUN) {
        uint32_t carries = 0;
        for (size_t i = 0; i < RUN; i++) {
            uint32_t bits = 0;
            memcpy(&bits, &values[index + i], sizeof bits);
            carries |= (bits & EXPONENT) + EXPONENT_UNIT;
        }
        if (carries >> 31)
            break;
    }
    while (index < count && isfinite(values[index]))
        index++;
    return index;
}

/* The same on several threads: this is all the time that opening a mapped matrix takes. */
static size_t find_not_finite_together(const float *values, size_t count, size_t threads) {
    enum { TASK = 1 << 20 };
    const int team = (int)kin_min(threads, count / TASK);
    if (team < 2)
        return find_not_finite(values, count);
    size_t first = count;
#pragma omp parallel for num_threads(kin_threads_available((size_t)team)) schedule(static) reduction(min : first)
    for (size_t start = 0; start < count; start += TASK) {
        const size_t length = kin_min(TASK, count - start), found = find_not_finite(values + start, length);
        first = found < length ? kin_min(first, start + found) : first;
    }
    return first;
}

static kin_status check_finite(const block *part, const float *values, size_t threads, kin_error *error) {
    const size_t index = find_not_finite_together(values, part->rows * part->dimensions, threads);
    const size_t row = index / part->dimensions, column = index % part->dimensions;
    if (row == part->rows)
        return KIN_OK;
    const double value = load_number(part->matrix, part->bytes + row * part->row_step + column * part->column_step);
    if (isfinite(value))
        return KIN_REFUSE(error, "%g at row %zu, column %zu is beyond the range of 32-bit floats; rescale the data",
                          value, part->first_row + row, column);
    return KIN_REFUSE(error, "%s at row %zu, column %zu; remove the row or fill in the value",
                      isnan(value) ? "not a number" : "infinity", part->first_row + row, column);
}

static bool is_native(const kin_matrix *matrix) {
    return matrix->element == KIN_FLOAT && matrix->element_size == sizeof(float) &&
           matrix->big_endian == HOST_IS_BIG_ENDIAN;
}

static void convert(const kin_matrix *matrix, const unsigned char *bytes, size_t count, float *to, size_t step) {
    if (is_native(matrix) && step == 1) {
        memcpy(to, bytes, count * sizeof *to);
        return;
    }
    const kin_matrix local = *matrix;
    for (size_t i = 0; i < count; i++)
        to[i * step] = (float)load_number(&local, bytes + i * local.element_size);
}

static kin_status add_block(kin_reading *reading, const kin_source *source, const block *part, kin_error *error) {
    const kin_matrix *matrix = part->matrix;
    float *values = NULL;
    KIN_TRY(kin_rows_add(reading, part->rows, &values, error));
    for (size_t column = 0, released = 0; matrix->column_major && column < part->dimensions; column++) {
        convert(matrix, part->bytes + column * part->column_step, part->rows, values + column, part->dimensions);
        if (reading->options->sink && (column == released + COLUMNS_PER_RELEASE || column + 1 == part->dimensions)) {
            kin_source_release(source, source->bytes + released * part->column_step,
                               (column + 1 - released) * part->column_step);
            released = column + 1;
        }
    }
    for (size_t row = 0; !matrix->column_major && row < part->rows; row++) {
        const unsigned char *bytes = part->bytes + row * part->row_step;
        const int64_t length = matrix->counted_rows ? kin_load_signed(bytes - COUNT_SIZE, COUNT_SIZE, false) : 0;
        if (matrix->counted_rows && length != (int64_t)part->dimensions)
            return KIN_REFUSE(error, "row %zu says it has %lld values, but row 0 has %zu", part->first_row + row,
                              (long long)length, part->dimensions);
        convert(matrix, bytes, part->dimensions, values + row * part->dimensions, 1);
    }
    return check_finite(part, values, 1, error);
}

static kin_status check_size(const block *whole, size_t present, kin_error *error) {
    if (whole->rows == KIN_UNKNOWN_ROWS) {
        if (present % whole->row_step == 0)
            return KIN_OK;
        return KIN_REFUSE(error, "is cut short: row %zu needs %zu bytes, but there are %zu", present / whole->row_step,
                          whole->row_step, present % whole->row_step);
    }
    const kin_matrix *matrix = whole->matrix;
    const double promised = (double)whole->rows * (double)whole->dimensions * (double)matrix->element_size;
    if (promised == (double)present || (promised < (double)present && matrix->more_follows))
        return KIN_OK;
    return KIN_REFUSE(error, "the header promises %.0f bytes of data (%zu rows of %zu), but there are %zu; %s",
                      promised, whole->rows, whole->dimensions, present,
                      promised > (double)present ? "the file is cut short or damaged"
                                                 : "the file is damaged, or holds more than one array");
}

static kin_status refuse_excess(const block *whole, kin_error *error) {
    return KIN_REFUSE(error,
                      "goes on after the %zu rows of %zu that its header promises; the file is damaged, or holds more "
                      "than one array",
                      whole->rows, whole->dimensions);
}

/* Leaves the values where they are mapped, and hands the mapping to the table. */
static kin_status borrow(kin_reading *reading, kin_source *source, block part, kin_error *error) {
    kin_table *table = reading->table;
    const size_t end = table->first_row + table->row_count;
    for (part.first_row = table->first_row; part.first_row < end; part.first_row += part.rows) {
        KIN_TRY(kin_fail_if_stopped(reading->options->stop_flag, error));
        part.bytes = source->bytes + part.first_row * part.row_step;
        part.rows = kin_min(BLOCKS_PER_STOP_CHECK * kin_rows_per_block(part.dimensions), end - part.first_row);
        KIN_TRY(check_finite(&part, (const float *)part.bytes, reading->options->threads, error));
    }
    table->values = (const float *)(source->bytes + table->first_row * part.row_step);
    table->mapping = source->mapping;
    source->mapping = (kin_mapping){0};
    return KIN_OK;
}

static kin_status add_blocks(kin_reading *reading, kin_source *source, const block *whole, kin_error *error) {
    const kin_matrix *matrix = whole->matrix;
    const kin_table *table = reading->table;
    const uint64_t start = source->position;
    const size_t end = reading->rows_known ? table->first_row + table->row_count : KIN_UNKNOWN_ROWS;
    block part = *whole;
    if (!matrix->column_major)
        KIN_TRY(kin_source_skip(source, table->first_row * part.row_step, error));
    for (part.first_row = table->first_row; part.first_row < end; part.first_row += part.rows) {
        part.rows = kin_min(kin_rows_per_block(part.dimensions), end - part.first_row);
        if (matrix->column_major) {
            part.bytes = source->bytes + part.first_row * part.row_step;
            KIN_TRY(add_block(reading, source, &part, error));
            continue;
        }
        KIN_TRY(kin_source_peek(source, part.rows * part.row_step, error));
        part.rows = kin_min(part.rows, source->size / part.row_step);
        if (part.rows == 0)
            break;
        part.bytes = source->bytes + (matrix->counted_rows ? COUNT_SIZE : 0);
        KIN_TRY(add_block(reading, source, &part, error));
        kin_source_advance(source, part.rows * part.row_step);
    }
    /* A stream shows its length, and its checksum, only at its end. */
    const bool has_known_end = whole->rows != KIN_UNKNOWN_ROWS && !matrix->more_follows && !matrix->column_major;
    const uint64_t too_far = has_known_end ? start + whole->rows * whole->row_step + EXCESS_COUNTED : UINT64_MAX;
    KIN_TRY(kin_source_skip(source, too_far - source->position, error));
    if (source->position == too_far)
        return refuse_excess(whole, error);
    return check_size(whole, source->position - start, error);
}

/* The limits are checked by the header alone, so that no stream is unpacked only to be refused. Columns cannot be
 * streamed as rows, so they are gathered. */
static kin_status prepare_stream(kin_source *source, const block *whole, kin_error *error) {
    KIN_TRY(kin_rows_check_limits(whole->rows, whole->dimensions, error));
    const size_t promised = whole->rows * whole->dimensions * whole->matrix->element_size;
    if (promised > KIN_MAX_UNPACKED)
        return KIN_REFUSE(error, "unpacks to more than the limit of 4 TiB");
    if (!whole->matrix->column_major)
        return KIN_OK;
    KIN_TRY(kin_source_gather_up_to(source, promised + EXCESS_COUNTED, error));
    return source->size < promised + EXCESS_COUNTED ? KIN_OK : refuse_excess(whole, error);
}

kin_status kin_matrix_read(kin_reading *reading, kin_source *source, const kin_matrix *matrix, kin_error *error) {
    const kin_read_options *options = reading->options;
    if (!options->like && options->columns.count + options->ignore.count > 0)
        return KIN_REFUSE(error, "is a matrix without column names, so --columns and --ignore do not apply");
    if (!options->like && options->categories.count > 0 && strcmp(options->categories.items[0], "auto") != 0)
        return KIN_REFUSE(error, "is a matrix without column names, so --categories does not apply");
    if (matrix->element == KIN_PICKLED)
        return KIN_REFUSE(error, "holds pickled Python objects; save a plain array with "
                                 "numpy.save('data.npy', numpy.stack(vectors).astype('float32'))");
    if (!kin_matrix_is_numeric(matrix))
        return KIN_REFUSE(error, "the array's type is not float16, bfloat16, float32, float64, integer or bool; "
                                 "convert it to float32");
    block whole = {.matrix = matrix};
    if (!kin_matrix_shape(matrix, &whole.rows, &whole.dimensions))
        return KIN_REFUSE(error,
                          "the shape (%s) is not rows by dimensions; pool it, or save array.reshape(len(array), -1)",
                          kin_matrix_shape_text(matrix).text);
    const size_t size = matrix->element_size;
    whole.row_step = matrix->column_major ? size : whole.dimensions * size + (matrix->counted_rows ? COUNT_SIZE : 0);
    whole.column_step = matrix->column_major ? whole.rows * size : size;

    if (!source->ended && whole.rows != KIN_UNKNOWN_ROWS)
        KIN_TRY(prepare_stream(source, &whole, error));
    if (source->ended)
        KIN_TRY(check_size(&whole, source->size, error));
    size_t rows = reading->counted ? reading->counted : whole.rows;
    if (source->ended && rows == KIN_UNKNOWN_ROWS)
        rows = source->size / whole.row_step;
    KIN_TRY(kin_rows_begin(reading, rows, whole.dimensions, error));

    if (source->mapping.bytes && is_native(matrix) && !matrix->column_major && !matrix->counted_rows &&
        !options->sink && (uintptr_t)source->bytes % _Alignof(float) == 0)
        return borrow(reading, source, whole, error);
    KIN_TRY(add_blocks(reading, source, &whole, error));
    return kin_rows_end(reading, error);
}

kin_status kin_matrix_read_sole(kin_reading *reading, const kin_matrix *matrix, kin_error *error) {
    if (reading->options->array && !reading->options->like)
        return KIN_REFUSE(error, "holds one matrix without a name, so --array does not apply");
    return kin_matrix_read(reading, &reading->source, matrix, error);
}
