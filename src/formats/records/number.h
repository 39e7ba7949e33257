/* What one cell of text holds: a number as people write them, a whole vector, a gap, or a word. */
#ifndef KIN_FORMATS_NUMBER_H
#define KIN_FORMATS_NUMBER_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double value;
    const char *unit; /* a currency or percent sign, comparable by address; or NULL */
    bool fraction;    /* has a decimal mark */
    bool grouped;     /* has thousands separators */
    bool doubtful;    /* like 1,234: a number under the other decimal mark too */
} kin_number;

/* Reads a sign, digits and an exponent, whatever the locale. Returns their end, or NULL. */
const char *kin_number_scan(const char *text, char decimal_mark, kin_number *number);
/* Takes the whole text, which may also have thousands separators, a unit, or brackets for a minus. */
bool kin_number_parse(const char *text, char decimal_mark, kin_number *number);
/* Under either decimal mark. */
bool kin_is_number(const char *text);
/* Empty, or a word for a missing value such as NA. */
bool kin_is_gap(const char *text);

typedef struct {
    size_t length;     /* of the numbers before any fault */
    const char *fault; /* where the text stops being a vector; NULL if it is one */
    bool bracketed, fraction, quoted;
} kin_vector_shape;

/* Stores the first `room` numbers. NaN and infinity count as numbers here, so that the caller can name them. */
kin_vector_shape kin_vector_parse(const char *text, float *values, size_t room);
/* 0 unless the text is meant as a vector, whole or damaged. */
size_t kin_vector_length(const char *text);

typedef enum { KIN_CELL_GAP, KIN_CELL_NUMBER, KIN_CELL_VECTOR, KIN_CELL_WORD, KIN_CELL_KINDS } kin_cell_kind;
kin_cell_kind kin_cell_kind_of(const char *text);

#endif
