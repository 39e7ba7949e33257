#include "formats/values/sparse.h"

#include <string.h>

#include "base/memory.h"
#include "formats/values/number.h"

static bool pass(const char **at, char letter) {
    *at += strspn(*at, " \t\n");
    if (**at != letter)
        return false;
    *at += letter != '\0';
    return true;
}

static bool pass_number(const char **at, double *value) {
    kin_number number;
    const char *end = kin_number_scan(*at + strspn(*at, " \t\n"), '.', &number);
    if (!end)
        return false;
    *at = end;
    *value = number.value;
    return true;
}

/* A whole number from 0 to the limit. */
static bool pass_index(const char **at, size_t *index) {
    double value = 0;
    if (!pass_number(at, &value) || value < 0 || value > KIN_MAX_SPARSE_WIDTH)
        return false;
    *index = (size_t)value;
    return (double)*index == value;
}

static void clear(float *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        values[i] = 0;
}

static size_t parse_pgvector(const char *at, float *values, size_t room) {
    const char *end = strrchr(at, '/');
    size_t width = 0;
    if (!end || !pass(&end, '/') || !pass_index(&end, &width) || !pass(&end, '\0'))
        return 0;
    clear(values, kin_min(width, room));
    for (bool first = true; !pass(&at, '}'); first = false) {
        size_t index = 0;
        double value = 0;
        if ((!first && !pass(&at, ',')) || !pass_index(&at, &index) || index < 1 || index > width || !pass(&at, ':') ||
            !pass_number(&at, &value))
            return 0;
        if (index <= room)
            values[index - 1] = (float)value;
    }
    return *at == '/' ? width : 0;
}

static size_t parse_spark(const char *indices, float *values, size_t room) {
    size_t width = 0;
    if (!pass_index(&indices, &width) || !pass(&indices, ',') || !pass(&indices, '['))
        return 0;
    const char *numbers = strchr(indices, ']');
    if (!numbers || !pass(&numbers, ']') || !pass(&numbers, ',') || !pass(&numbers, '['))
        return 0;
    clear(values, kin_min(width, room));
    for (bool first = true; !pass(&indices, ']'); first = false) {
        size_t index = 0;
        double value = 0;
        if ((!first && (!pass(&indices, ',') || !pass(&numbers, ','))) || !pass_index(&indices, &index) ||
            index >= width || !pass_number(&numbers, &value))
            return 0;
        if (index < room)
            values[index] = (float)value;
    }
    return pass(&numbers, ']') && pass(&numbers, ')') && pass(&numbers, '\0') ? width : 0;
}

size_t kin_sparse_vector_parse(const char *text, float *values, size_t room) {
    if (*text == '{')
        return parse_pgvector(text + 1, values, room);
    return *text == '(' ? parse_spark(text + 1, values, room) : 0;
}
