#include "formats/columns/text_columns.h"

#include <stdlib.h>

#include "base/memory.h"
#include "formats/table/bounds.h"
#include "formats/table/message.h"

/* After some empty cells, the stored cell number `cell` belongs to `row`, and those after it to the next rows. */
typedef struct {
    size_t cell, row;
} jump;

struct kin_sparse_column {
    kin_cells cells;
    jump *jumps;
    size_t jump_count, jump_capacity;
    size_t next_row; /* the one after the last stored cell's */
};

static void free_column(kin_sparse_column *column) {
    kin_cells_free(&column->cells);
    free(column->jumps);
    *column = (kin_sparse_column){0};
}

void kin_text_columns_free(kin_text_columns *texts) {
    for (size_t i = 0; i < texts->count; i++)
        free_column(&texts->columns[i]);
    free(texts->columns);
    *texts = (kin_text_columns){0};
}

static kin_status make_room_for(kin_text_columns *texts, size_t column, kin_error *error) {
    if (column >= texts->count && !kin_reserve(&texts->columns, &texts->capacity, column + 1, sizeof *texts->columns))
        return KIN_FAIL_MEMORY(error);
    while (texts->count <= column)
        texts->columns[texts->count++] = (kin_sparse_column){0};
    return KIN_OK;
}

kin_status kin_text_columns_add(kin_text_columns *texts, size_t column, size_t row, const char *text,
                                kin_error *error) {
    if (!*text)
        return KIN_OK;
    KIN_TRY(make_room_for(texts, column, error));
    kin_sparse_column *sparse = &texts->columns[column];
    if (row != sparse->next_row) {
        if (!kin_reserve(&sparse->jumps, &sparse->jump_capacity, sparse->jump_count + 1, sizeof *sparse->jumps))
            return KIN_FAIL_MEMORY(error);
        sparse->jumps[sparse->jump_count++] = (jump){sparse->cells.count, row};
    }
    sparse->next_row = row + 1;
    return kin_cells_add(&sparse->cells, text, strlen(text), error);
}

static kin_status pad(kin_cells *cells, size_t count, kin_error *error) {
    while (cells->count < count)
        KIN_TRY(kin_cells_add(cells, "", 0, error));
    return KIN_OK;
}

kin_status kin_text_columns_move(kin_text_columns *texts, size_t column, const char *name, kin_table *table,
                                 kin_error *error) {
    if (table->text_count == KIN_MAX_TEXT_COLUMNS)
        return KIN_REFUSE(error, "has more text columns than the limit of %zu", KIN_MAX_TEXT_COLUMNS);
    KIN_TRY(make_room_for(texts, column, error));
    kin_sparse_column *sparse = &texts->columns[column];
    KIN_CLEANUP(kin_cells_free) kin_cells dense = {0};
    if (sparse->jump_count == 0) {
        dense = sparse->cells;
        sparse->cells = (kin_cells){0};
    }
    for (size_t cell = 0, jumps_made = 0; cell < sparse->cells.count; cell++) {
        if (jumps_made < sparse->jump_count && sparse->jumps[jumps_made].cell == cell)
            KIN_TRY(pad(&dense, sparse->jumps[jumps_made++].row, error));
        const char *text = kin_cells_at(&sparse->cells, cell);
        KIN_TRY(kin_cells_add(&dense, text, strlen(text), error));
    }
    free_column(sparse);
    KIN_TRY(pad(&dense, table->rows, error));
    return kin_table_take_cells(table, name, &dense, error);
}

size_t kin_text_columns_filled(const kin_text_columns *texts, size_t column) {
    return column < texts->count ? texts->columns[column].cells.count : 0;
}

size_t kin_text_columns_fewest_kept(const kin_text_columns *texts, size_t width, size_t rows) {
    enum { MOST_RARE_KEYS = 1024, ROOM_FOR_RARE_CELLS = 1 << 20 };
    const size_t room = kin_min(kin_max(ROOM_FOR_RARE_CELLS / kin_max(rows, 1), KIN_FEW_RARE_KEYS), MOST_RARE_KEYS);
    const size_t fewest_of_common_key = kin_divide_up(rows, KIN_RARE_KEY_ROWS);
    for (size_t fewest = 0; fewest < fewest_of_common_key; fewest = kin_max(1, 2 * fewest)) {
        size_t kept = 0;
        for (size_t column = 0; column < width; column++) {
            const size_t filled = kin_text_columns_filled(texts, column);
            kept += filled >= fewest && filled < fewest_of_common_key;
        }
        if (kept <= room)
            return fewest;
    }
    return fewest_of_common_key;
}
