/* A whole vector in one cell, as JSON, Python, NumPy, PyTorch and PostgreSQL print one, or with no brackets at all. */
#include "formats/values/vector.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "formats/values/number.h"

/* Without brackets, a few whole numbers are more likely a date or a telephone number. */
enum { SHORTEST_BARE = 3, SHORTEST_BARE_WHOLE = 16 };

static const char *skip_spaces(const char *at) {
    while (*at == ' ' || *at == '\n' || *at == '\t')
        at++;
    return at;
}

/* Passes "array(" or "np.float32(". */
static bool pass_call(const char **at) {
    if (**at < 'a' || **at > 'z')
        return false;
    const size_t length = strspn(*at, "abcdefghijklmnopqrstuvwxyz0123456789._");
    if ((*at)[length] != '(')
        return false;
    *at += length + 1;
    return true;
}

static const char *scan_not_finite(const char *at, kin_number *number) {
    static const char *const WORDS[] = {"nan", "null", "none", "infinity", "inf"};
    at += *at == '-';
    for (size_t i = 0; i < sizeof WORDS / sizeof *WORDS; i++) {
        if (strncasecmp(at, WORDS[i], strlen(WORDS[i])) == 0) {
            *number = (kin_number){.value = *WORDS[i] == 'i' ? INFINITY : NAN};
            return at + strlen(WORDS[i]);
        }
    }
    return NULL;
}

static const char *scan_quoted(const char *at, kin_number *number) {
    const char *end = kin_number_scan(at + 1, '.', number);
    return end && *end == *at ? end + 1 : NULL;
}

static const char *scan_item(const char *at, kin_number *number) {
    if (*at == '"' || *at == '\'')
        return scan_quoted(at, number);
    const bool called = pass_call(&at);
    const char *end = kin_number_scan(at, '.', number);
    end = end ? end : scan_not_finite(at, number);
    if (!end || !called)
        return end;
    return *end == ')' ? end + 1 : NULL;
}

static bool ends_items(char letter) {
    return letter == '\0' || letter == ']' || letter == ')' || letter == '}';
}

/* One kind of separator throughout, so that "0,5; 1,5" is not taken for four numbers. */
static const char *scan_items(const char *at, float *values, size_t room, kin_vector_shape *shape) {
    for (char first = '\0'; !ends_items(*at);) {
        kin_number number;
        const char *end = scan_item(at, &number);
        if (!end)
            return at;
        shape->quoted |= *at == '"' || *at == '\'';
        if (shape->length < room)
            values[shape->length] = (float)number.value;
        shape->length++;
        shape->fraction |= number.fraction;
        at = skip_spaces(end);
        char separator = ' ';
        if (*at == ',' || *at == ';')
            separator = *at;
        else if (at == end || ends_items(*at))
            return at;
        if (first && separator != first)
            return at;
        first = separator;
        at = skip_spaces(at + (separator != ' '));
    }
    return at;
}

kin_vector_shape kin_vector_parse(const char *text, float *values, size_t room) {
    const char *at = text;
    const bool called = pass_call(&at);
    size_t depth = 0;
    for (; *at == '[' || *at == '(' || *at == '{'; at = skip_spaces(at + 1))
        depth++;
    kin_vector_shape shape = {.bracketed = depth > 0};
    at = scan_items(at, values, room, &shape);
    for (; depth > 0 && *at && ends_items(*at); at = skip_spaces(at + 1))
        depth--;
    const char *rest = called ? strchr(at, ')') : NULL; /* ", dtype=float32)" */
    const bool closed = called ? rest && rest[1] == '\0' && shape.bracketed : *at == '\0';
    shape.fault = depth == 0 && closed ? NULL : at;
    return shape;
}

size_t kin_vector_length(const char *text) {
    const kin_vector_shape shape = kin_vector_parse(text, NULL, 0);
    if (shape.quoted && !shape.fraction) /* a list of tags or years */
        return 0;
    if (shape.bracketed)
        return shape.length > 1 ? shape.length : 0;
    return !shape.fault && shape.length >= (shape.fraction ? SHORTEST_BARE : SHORTEST_BARE_WHOLE) ? shape.length : 0;
}

bool kin_is_unreadable_vector(const char *text) {
    const kin_vector_shape shape = kin_vector_parse(text, NULL, 0);
    return shape.bracketed && shape.fault && shape.length == 1 && *shape.fault == ':';
}
