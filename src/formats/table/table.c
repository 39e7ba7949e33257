#include "formats/table/table.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "formats/table/cells.h"
#include "formats/table/message.h"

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
    size_t found = KIN_NO_COLUMN;
    kin_list all = {0};
    for (size_t i = 0; i < table->text_count; i++) {
        const char *candidate = table->texts[i].name;
        if (strcmp(candidate, name) == 0) {
            found = i;
            break;
        }
        if (found == KIN_NO_COLUMN && strcasecmp(candidate, name) == 0)
            found = i;
        kin_list_add(&all, "'%s'", KIN_SHOW(candidate));
    }
    if (found != KIN_NO_COLUMN) {
        *column = found;
        return KIN_OK;
    }
    for (size_t i = 0; i < table->names.count; i++)
        if (strcasecmp(table->names.items[i], name) == 0)
            return KIN_REFUSE(error, "'%s' is a feature, not a text column; --ignore sets it aside as text",
                              KIN_SHOW(name));
    if (all.count == 0)
        return KIN_REFUSE(error, "there is no text column '%s', nor any other; --metadata adds some", KIN_SHOW(name));
    return KIN_REFUSE(error, "there is no text column '%s'; the text columns are %s", KIN_SHOW(name), all.text);
}

bool kin_table_has_text(const kin_table *table, const char *name) {
    for (size_t i = 0; i < table->text_count; i++)
        if (strcasecmp(table->texts[i].name, name) == 0)
            return true;
    return false;
}

size_t kin_table_usual_ids(const kin_table *table) {
    size_t column = table->id_column;
    if (column == KIN_NO_COLUMN && kin_table_find_text(table, "id", &column, NULL) != KIN_OK)
        kin_table_find_text(table, "ids", &column, NULL);
    return column;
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
    free(table->category_of);
    free(table->owned_values);
    kin_mapping_close(&table->mapping);
    *table = (kin_table){.id_column = KIN_NO_COLUMN};
}
