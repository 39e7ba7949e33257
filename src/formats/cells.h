/* A text column while it grows. */
#ifndef KIN_FORMATS_CELLS_H
#define KIN_FORMATS_CELLS_H

#include "formats/table.h"

typedef struct {
    uint64_t *starts;
    char *bytes;
    size_t count, size, starts_capacity, bytes_capacity;
} kin_cells;

kin_status kin_cells_add(kin_cells *cells, const char *text, size_t length, kin_error *error);
void kin_cells_free(kin_cells *cells);

static inline const char *kin_cells_at(const kin_cells *cells, size_t index) {
    return cells->bytes + cells->starts[index];
}

/* Moves `cells` into the table as its last text column. */
kin_status kin_table_take_cells(kin_table *table, const char *name, kin_cells *cells, kin_error *error);

#endif
