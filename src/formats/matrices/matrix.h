/* A block of binary numbers whose shape a header has given. */
#ifndef KIN_FORMATS_MATRIX_H
#define KIN_FORMATS_MATRIX_H

#include "formats/matrices/readers.h"

enum { KIN_MAX_AXES = 8 };

typedef enum {
    KIN_UNREADABLE,
    KIN_FLOAT,
    KIN_BFLOAT,
    KIN_SIGNED,
    KIN_UNSIGNED,
    KIN_BOOLEAN,
    KIN_BYTE_STRING,
    KIN_WIDE_STRING,
    KIN_PICKLED
} kin_element;

typedef struct {
    kin_element element;
    size_t element_size;
    bool big_endian, column_major;
    size_t axes, shape[KIN_MAX_AXES]; /* shape[0] may be KIN_UNKNOWN_ROWS: up to the end of the file */
    bool counted_rows;                /* each row begins with its length as 32 bits */
    bool more_follows;                /* the file may go on after the block */
} kin_matrix;

static inline bool kin_matrix_is_numeric(const kin_matrix *matrix) {
    return matrix->element >= KIN_FLOAT && matrix->element <= KIN_BOOLEAN;
}

uint64_t kin_load_unsigned(const unsigned char *bytes, size_t size, bool big_endian);
int64_t kin_load_signed(const unsigned char *bytes, size_t size, bool big_endian);
double kin_load_number(const kin_matrix *matrix, const unsigned char *bytes);

/* False unless the shape is (L,), or (N, L) with any axes of length 1 beside those. */
bool kin_matrix_shape(const kin_matrix *matrix, size_t *rows, size_t *dimensions);
kin_excerpt kin_matrix_shape_text(const kin_matrix *matrix);

/* Reads the block at which `source` stands into the reading's table. */
kin_status kin_matrix_read(kin_reading *reading, kin_source *source, const kin_matrix *matrix, kin_error *error);
/* The same for a file that is one nameless matrix. */
kin_status kin_matrix_read_sole(kin_reading *reading, const kin_matrix *matrix, kin_error *error);

/* The named arrays of one file. */
typedef struct {
    kin_words names;
    kin_matrix *matrices;
    size_t capacity;
} kin_arrays;

kin_status kin_arrays_add(kin_arrays *arrays, const char *name, size_t length, const kin_matrix *matrix,
                          kin_error *error);
/* The one that the options name, or else the only one that can be the data. */
kin_status kin_arrays_choose(const kin_arrays *arrays, kin_reading *reading, size_t *chosen, kin_error *error);
void kin_arrays_free(kin_arrays *arrays);

#endif
