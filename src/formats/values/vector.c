/* A whole vector in one cell, as JSON, Python, NumPy, PyTorch and PostgreSQL print one, or with no brackets at all. */
#include "formats/values/vector.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "formats/values/base64.h"
#include "formats/values/number.h"
#include "formats/values/sparse.h"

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

static kin_vector_shape parse_list(const char *text, float *values, size_t room) {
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

kin_vector_shape kin_vector_parse(const char *text, float *values, size_t room) {
    const size_t width = kin_sparse_vector_parse(text, values, room);
    if (width > 0)
        return (kin_vector_shape){.length = width, .bracketed = true, .fraction = true};
    const kin_vector_shape list = parse_list(text, values, room);
    if (!list.fault || list.bracketed)
        return list;
    const size_t length = kin_base64_vector_parse(text, values, room) ? room : kin_base64_vector_length(text);
    return length > 0 ? (kin_vector_shape){.length = length, .fraction = true} : list;
}

/* Indices and then values, as a sparse vector from JSON is spelled in its cell. */
static bool is_pair_of_lists(const char *text) {
    return text[0] == '(' && text[1] == '[' && strstr(text, "],[");
}

size_t kin_vector_length(const char *text) {
    const kin_vector_shape shape = kin_vector_parse(text, NULL, 0);
    if (shape.quoted && !shape.fraction) /* a list of tags or years */
        return 0;
    if (shape.fault && is_pair_of_lists(text))
        return 0;
    if (shape.bracketed)
        return shape.length > 1 ? shape.length : 0;
    return !shape.fault && shape.length >= (shape.fraction ? SHORTEST_BARE : SHORTEST_BARE_WHOLE) ? shape.length : 0;
}

/* As in {3: 0.5} and {"3": 0.5}. */
static bool is_map_of_indices(const char *text) {
    if (*text != '{')
        return false;
    const char *index = text + 1 + strspn(text + 1, " \t\n\"'"), *colon = index + strspn(index, "0123456789");
    if (colon == index)
        return false;
    colon += strspn(colon, "\"' ");
    kin_number number;
    return *colon == ':' && kin_number_scan(skip_spaces(colon + 1), '.', &number) &&
           (number.fraction || strstr(text, "}/"));
}

/* As in 1:0.5 7:0.25. Lap times such as 1:02.5 have a leading zero or an index that does not rise. */
static bool is_libsvm_pairs(const char *text) {
    kin_number first_index, value, second_index;
    const char *at = kin_number_scan(text, '.', &first_index);
    if (!at || *at != ':' || (at[1] == '0' && at[2] != '.'))
        return false;
    at = kin_number_scan(at + 1, '.', &value);
    if (!at || *at != ' ')
        return false;
    at = kin_number_scan(at + 1, '.', &second_index);
    return at && *at == ':' && value.fraction && second_index.value > first_index.value;
}

/* Whether an object that a program has printed into a cell has a list of numbers under this key. */
static bool has_numbers_under(const char *text, const char *key) {
    for (const char *at = strstr(text, key); at; at = strstr(at + 1, key)) {
        const char *value = at + strlen(key);
        const size_t between = strspn(value, "s\"':= \n");
        if (between == 0 || value[between] != '[')
            continue;
        const char first = *skip_spaces(value + between + 1);
        if (first && strchr("-0123456789[", first))
            return true;
    }
    return false;
}

static bool encloses_vector(const char *text) {
    return has_numbers_under(text, "embedding") || has_numbers_under(text, "vector") ||
           (has_numbers_under(text, "indices") && has_numbers_under(text, "values"));
}

bool kin_is_unreadable_vector(const char *text) {
    if (kin_sparse_vector_parse(text, NULL, 0) > 0)
        return false;
    if (strncmp(text, "SparseVector(", strlen("SparseVector(")) == 0 || (*text == '<' && strstr(text, "sparse matrix")))
        return true;
    if (!*text || !strchr("[{(", *text))
        return is_libsvm_pairs(text) || kin_base64_holds_float16(text);
    return (*text == '(' && strstr(text, "],[")) || is_map_of_indices(text) || encloses_vector(text);
}
