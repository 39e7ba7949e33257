/* Columns of text while a table is being read. Only the cells that are not empty take room, so a JSON key that few
 * records have costs little until it is known whether the table will keep it. */
#ifndef KIN_FORMATS_TEXT_COLUMNS_H
#define KIN_FORMATS_TEXT_COLUMNS_H

#include "formats/table/cells.h"

/* A JSON key is rare if fewer than one record in KIN_RARE_KEY_ROWS has it. A few such keys do no harm. */
enum { KIN_RARE_KEY_ROWS = 20, KIN_FEW_RARE_KEYS = 64 };

typedef struct kin_sparse_column kin_sparse_column;

typedef struct {
    kin_sparse_column *columns;
    size_t count, capacity;
} kin_text_columns;

/* A column's cells must come in the order of their rows. */
kin_status kin_text_columns_add(kin_text_columns *texts, size_t column, size_t row, const char *text, kin_error *error);
/* Moves a column into the table, with a cell for each of `table->rows`. */
kin_status kin_text_columns_move(kin_text_columns *texts, size_t column, const char *name, kin_table *table,
                                 kin_error *error);
/* How many of a column's cells are not empty. */
size_t kin_text_columns_filled(const kin_text_columns *texts, size_t column);
/* In a table a column takes room in every row, so many rare keys would take memory out of all proportion to the file.
 * This gives the filled cells that one of `width` keys must have to be kept: 0 if there is room for all. */
size_t kin_text_columns_fewest_kept(const kin_text_columns *texts, size_t width, size_t rows);
void kin_text_columns_free(kin_text_columns *texts);

#endif
