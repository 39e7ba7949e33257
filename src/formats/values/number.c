#include "formats/values/number.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

#define MINUS_SIGN "\xE2\x88\x92"
#define NO_BREAK_SPACE "\xC2\xA0"
#define NARROW_SPACE "\xE2\x80\xAF"

enum { GROUP_DIGITS = 3, HUGE_EXPONENT = 1 << 28 };

static const char *const UNITS[] = {"%", "$", "\xE2\x82\xAC", "\xC2\xA3", "\xC2\xA5"};
static const char *const SPACES[] = {" ", NO_BREAK_SPACE, NARROW_SPACE};
static const char *const GROUP_MARKS[] = {",", ".", "'", "\xE2\x80\x99", " ", NO_BREAK_SPACE, NARROW_SPACE};
static const char *const OTHER_MINUS_SIGNS[] = {MINUS_SIGN, "\xE2\x80\x93"};

/* digits x 10^exponent */
typedef struct {
    uint64_t digits;
    int exponent;
} decimal;

static bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

/* Passes and returns the choice that the text begins with, or NULL. */
static const char *pass_one_of(const char **at, const char *const *choices, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (**at == choices[i][0] && strncmp(*at, choices[i], strlen(choices[i])) == 0) {
            *at += strlen(choices[i]);
            return choices[i];
        }
    }
    return NULL;
}

/* True for a minus. */
static bool pass_sign(const char **at) {
    if (is_digit(**at))
        return false;
    if (**at == '-' || **at == '+')
        return *(*at)++ == '-';
    return pass_one_of(at, OTHER_MINUS_SIGNS, KIN_COUNT(OTHER_MINUS_SIGNS)) != NULL;
}

/* Keeps 19 digits, which is more than a double holds. */
static size_t pass_digits(const char **at, decimal *number, bool after_mark) {
    const char *const start = *at, *next = start;
    decimal sum = *number;
    for (; is_digit(*next); next++) {
        const bool fits = sum.digits < UINT64_C(1000000000000000000);
        sum.digits = fits ? sum.digits * 10 + (uint64_t)(*next - '0') : sum.digits;
        sum.exponent += !fits - after_mark;
    }
    *number = sum;
    *at = next;
    return (size_t)(next - start);
}

/* Fortran writes 1.5D+03. */
static void pass_exponent(const char **at, decimal *number) {
    const char *next = *at;
    if (*next != 'e' && *next != 'E' && !(*next == 'D' && (next[1] == '+' || next[1] == '-')))
        return;
    next++;
    const bool negative = pass_sign(&next);
    if (!is_digit(*next))
        return;
    int exponent = 0;
    for (; is_digit(*next); next++)
        exponent = exponent < HUGE_EXPONENT / 10 ? exponent * 10 + (*next - '0') : HUGE_EXPONENT;
    number->exponent += negative ? -exponent : exponent;
    *at = next;
}

/* A double that rounds to the same float as strtod's does. One product or quotient is within a few units in the last
 * place of that, which is enough unless it lies next to the midpoint of two floats. */
static double value_of(decimal number) {
    static const double POWERS[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11, 1e12,
                                    1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22, 1e23, 1e24, 1e25,
                                    1e26, 1e27, 1e28, 1e29, 1e30, 1e31, 1e32, 1e33, 1e34, 1e35, 1e36, 1e37};
    enum { MIDPOINT = 1 << 28, MARGIN = 8 };
    const size_t power = (size_t)abs(number.exponent);
    if (power < KIN_COUNT(POWERS)) {
        const double digits = (double)number.digits;
        const double value = number.exponent < 0 ? digits / POWERS[power] : digits * POWERS[power];
        uint64_t bits = 0;
        memcpy(&bits, &value, sizeof bits);
        if (abs((int)(bits % (2 * MIDPOINT)) - MIDPOINT) > MARGIN)
            return value;
    }
    char text[48]; /* no decimal mark, so the locale does not matter */
    snprintf(text, sizeof text, "%llue%d", (unsigned long long)number.digits, number.exponent);
    return strtod(text, NULL);
}

const char *kin_number_scan(const char *text, char decimal_mark, kin_number *number) {
    decimal parsed = {0};
    const bool negative = pass_sign(&text);
    size_t digits = pass_digits(&text, &parsed, false);
    *number = (kin_number){.fraction = *text == decimal_mark};
    if (number->fraction) {
        text++;
        digits += pass_digits(&text, &parsed, true);
    }
    if (digits == 0)
        return NULL;
    pass_exponent(&text, &parsed);
    number->value = negative ? -value_of(parsed) : value_of(parsed);
    return text;
}

/* Passes ",234,567" after the leading digits. */
static void pass_groups(const char **at, char decimal_mark, decimal *parsed, kin_number *number) {
    const char *first = NULL;
    for (const char *next = *at; *next != decimal_mark; *at = next) {
        const char *mark = pass_one_of(&next, GROUP_MARKS, KIN_COUNT(GROUP_MARKS));
        if (!mark || (first && mark != first) || strspn(next, "0123456789") != GROUP_DIGITS)
            return;
        pass_digits(&next, parsed, false);
        number->doubtful = !first && (*mark == ',' || *mark == '.');
        number->grouped = true;
        first = mark;
    }
}

static bool parse_formatted(const char *at, char decimal_mark, kin_number *number) {
    *number = (kin_number){0};
    const bool bracketed = *at == '(';
    at += bracketed;
    bool negative = bracketed || pass_sign(&at);
    number->unit = pass_one_of(&at, UNITS, KIN_COUNT(UNITS));
    if (number->unit) {
        pass_one_of(&at, SPACES, KIN_COUNT(SPACES));
        negative = negative || pass_sign(&at);
    }
    decimal parsed = {0};
    const bool leading_zero = *at == '0';
    size_t digits = pass_digits(&at, &parsed, false);
    if (digits > 0 && digits <= GROUP_DIGITS && !leading_zero)
        pass_groups(&at, decimal_mark, &parsed, number);
    if (*at == decimal_mark) {
        at++;
        digits += pass_digits(&at, &parsed, true);
        number->fraction = true;
        number->doubtful = false;
    }
    if (!number->unit) {
        pass_one_of(&at, SPACES, KIN_COUNT(SPACES));
        number->unit = pass_one_of(&at, UNITS, KIN_COUNT(UNITS));
    }
    if (digits == 0 || strcmp(at, bracketed ? ")" : "") != 0)
        return false;
    parsed.exponent -= number->unit == UNITS[0] ? 2 : 0;
    number->value = negative ? -value_of(parsed) : value_of(parsed);
    return true;
}

bool kin_number_parse(const char *text, char decimal_mark, kin_number *number) {
    const char *end = kin_number_scan(text, decimal_mark, number);
    return (end && *end == '\0') || parse_formatted(text, decimal_mark, number);
}

bool kin_is_number(const char *text) {
    kin_number number;
    return kin_number_parse(text, '.', &number) || kin_number_parse(text, ',', &number);
}
