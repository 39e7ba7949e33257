#include "formats/table.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "formats/cells.h"

kin_status kin_cells_add(kin_cells *cells, const char *text, size_t length, kin_error *error) {
    if (!kin_reserve(&cells->starts, &cells->starts_capacity, cells->count + 1, sizeof *cells->starts) ||
        !kin_reserve(&cells->bytes, &cells->bytes_capacity, cells->size + length + 1, 1))
        return KIN_FAIL_MEMORY(error);
    cells->starts[cells->count++] = cells->size;
    memcpy(cells->bytes + cells->size, text, length);
    cells->size += length;
    cells->bytes[cells->size++] = '\0';
    return KIN_OK;
}

void kin_cells_free(kin_cells *cells) {
    free(cells->starts);
    free(cells->bytes);
    *cells = (kin_cells){0};
}

kin_status kin_table_take_cells(kin_table *table, const char *name, kin_cells *cells, kin_error *error) {
    kin_text_column *texts = realloc(table->texts, (table->text_count + 1) * sizeof *texts);
    if (!texts)
        return KIN_FAIL_MEMORY(error);
    table->texts = texts;
    char *copy = strdup(name);
    if (!copy)
        return KIN_FAIL_MEMORY(error);
    texts[table->text_count++] = (kin_text_column){copy, cells->starts, cells->bytes, cells->size, false};
    *cells = (kin_cells){0};
    return KIN_OK;
}

kin_status kin_table_add_text(kin_table *table, const char *name, const char *const *cells, kin_error *error) {
    KIN_CLEANUP(kin_cells_free) kin_cells column = {0};
    for (size_t row = 0; row < table->rows; row++)
        KIN_TRY(kin_cells_add(&column, cells[row], strlen(cells[row]), error));
    return kin_table_take_cells(table, name, &column, error);
}

kin_status kin_table_find_text(const kin_table *table, const char *name, size_t *column, kin_error *error) {
    for (*column = 0; *column < table->text_count; ++*column)
        if (strcasecmp(table->texts[*column].name, name) == 0)
            return KIN_OK;
    return KIN_FAIL(error, KIN_ERROR_INPUT, "there is no text column '%s'", name);
}

void kin_table_free(kin_table *table) {
    for (size_t i = 0; i < table->text_count; i++) {
        free(table->texts[i].name);
        if (!table->texts[i].borrowed) {
            free(table->texts[i].starts);
            free(table->texts[i].bytes);
        }
    }
    free(table->texts);
    kin_words_free(&table->names);
    free(table->summary);
    free(table->owned_values);
    kin_mapping_close(&table->mapping);
    *table = (kin_table){.id_column = KIN_NO_COLUMN};
}
