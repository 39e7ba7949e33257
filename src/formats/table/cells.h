/* A growing sequence of strings: a text column, or the cells of one record. */
#ifndef KIN_FORMATS_CELLS_H
#define KIN_FORMATS_CELLS_H

#include <string.h>

#include "formats/table/table.h"

typedef struct {
    uint64_t *starts;
    char *bytes;
    size_t count, size, starts_capacity, bytes_capacity;
} kin_cells;

/* Makes room for one more cell of this length. */
kin_status kin_cells_grow(kin_cells *cells, size_t length, kin_error *error);
void kin_cells_free(kin_cells *cells);

static inline kin_status kin_cells_add(kin_cells *cells, const char *text, size_t length, kin_error *error) {
    if (cells->count == cells->starts_capacity || cells->size + length >= cells->bytes_capacity)
        KIN_TRY(kin_cells_grow(cells, length, error));
    cells->starts[cells->count++] = cells->size;
    memcpy(cells->bytes + cells->size, text, length);
    cells->size += length;
    cells->bytes[cells->size++] = '\0';
    return KIN_OK;
}

/* Leaves out the spaces, tabs and no-break spaces around the text. */
kin_status kin_cells_add_trimmed(kin_cells *cells, const char *text, size_t length, kin_error *error);

/* Cells past the last are empty. */
static inline const char *kin_cells_at(const kin_cells *cells, size_t index) {
    return index < cells->count ? cells->bytes + cells->starts[index] : "";
}

static inline void kin_cells_keep_first(kin_cells *cells, size_t count) {
    if (count < cells->count) {
        cells->size = cells->starts[count];
        cells->count = count;
    }
}

/* The count without the empty cells at the end. */
size_t kin_cells_used(const kin_cells *cells);
/* These two shift all cells by one place. */
void kin_cells_drop_first(kin_cells *cells);
kin_status kin_cells_add_empty_first(kin_cells *cells, kin_error *error);

/* Moves `cells` into the table as its last text column. */
kin_status kin_table_take_cells(kin_table *table, const char *name, kin_cells *cells, kin_error *error);
/* The table's column of ids if it has one, else the text column named id or ids, else KIN_NO_COLUMN. */
size_t kin_table_usual_ids(const kin_table *table);

#endif
