/* A number in a cell of text, as programs and people write it. */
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

#endif
