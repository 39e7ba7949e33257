#include "formats/table/cells.h"

#include <stdlib.h>

#include "base/memory.h"

kin_status kin_cells_grow(kin_cells *cells, size_t length, kin_error *error) {
    if (!kin_reserve(&cells->starts, &cells->starts_capacity, cells->count + 1, sizeof *cells->starts) ||
        !kin_reserve(&cells->bytes, &cells->bytes_capacity, cells->size + length + 1, 1))
        return KIN_FAIL_MEMORY(error);
    return KIN_OK;
}

void kin_cells_free(kin_cells *cells) {
    free(cells->starts);
    free(cells->bytes);
    *cells = (kin_cells){0};
}

static bool is_no_break_space(const char *text) {
    return text[0] == '\xC2' && text[1] == '\xA0';
}

kin_status kin_cells_add_trimmed(kin_cells *cells, const char *text, size_t length, kin_error *error) {
    const char *end = text + length;
    while (text < end) {
        if (*text == ' ' || *text == '\t')
            text++;
        else if (end[-1] == ' ' || end[-1] == '\t')
            end--;
        else if (end - text >= 2 && is_no_break_space(text))
            text += 2;
        else if (end - text >= 2 && is_no_break_space(end - 2))
            end -= 2;
        else
            break;
    }
    return kin_cells_add(cells, text, (size_t)(end - text), error);
}

size_t kin_cells_used(const kin_cells *cells) {
    size_t count = cells->count;
    while (count > 0 && !*kin_cells_at(cells, count - 1))
        count--;
    return count;
}

void kin_cells_drop_first(kin_cells *cells) {
    const size_t dropped = cells->count > 1 ? cells->starts[1] : cells->size;
    cells->size -= dropped;
    cells->count--;
    memmove(cells->bytes, cells->bytes + dropped, cells->size);
    for (size_t i = 0; i < cells->count; i++)
        cells->starts[i] = cells->starts[i + 1] - dropped;
}

kin_status kin_cells_add_empty_first(kin_cells *cells, kin_error *error) {
    KIN_TRY(kin_cells_grow(cells, 0, error));
    memmove(cells->bytes + 1, cells->bytes, cells->size++);
    for (size_t i = cells->count++; i > 0; i--)
        cells->starts[i] = cells->starts[i - 1] + 1;
    cells->starts[0] = 0;
    cells->bytes[0] = '\0';
    return KIN_OK;
}
