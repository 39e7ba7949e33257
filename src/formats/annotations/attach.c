/* Adds a file of metadata or labels to a table as columns of text. */
#include <stdlib.h>
#include <strings.h>

#include "base/memory.h"
#include "formats/annotations/annotations.h"
#include "formats/values/name_hints.h"

static void free_join(kin_join *join) {
    free(join->file_rows);
}

static const char *joined_cell(const kin_text_column *column, const kin_join *join, size_t row) {
    return kin_column_cell(column, join->file_rows ? join->file_rows[row] : row);
}

/* Gives the table the file's column, in the order of the table's rows. The file loses it. */
static kin_status move_column(kin_table *table, const char *name, kin_text_column *from, const kin_join *join,
                              kin_error *error) {
    KIN_CLEANUP(kin_cells_free) kin_cells cells = {0};
    if (!join->file_rows)
        cells = (kin_cells){.starts = kin_take(&from->starts), .bytes = kin_take(&from->bytes), .size = from->size};
    for (size_t row = 0; join->file_rows && row < table->rows; row++) {
        const char *text = joined_cell(from, join, row);
        KIN_TRY(kin_cells_add(&cells, text, strlen(text), error));
    }
    free(kin_take(&from->starts));
    free(kin_take(&from->bytes));
    return kin_table_take_cells(table, name, &cells, error);
}

/* Sets `*place` to the table's column of the same name. A column that the table has already is not added again, and
 * one that differs from its namesake is added under another name. */
static kin_status merge_column(kin_table *table, kin_table *text, size_t column, const kin_join *join, size_t *place,
                               kin_error *error) {
    kin_text_column *from = &text->texts[column];
    *place = 0;
    while (*place < table->text_count && strcasecmp(table->texts[*place].name, from->name) != 0)
        ++*place;
    if (*place == table->text_count)
        return move_column(table, from->name, from, join, error);
    size_t row = 0;
    while (row < table->rows && strcmp(kin_column_cell(&table->texts[*place], row), joined_cell(from, join, row)) == 0)
        row++;
    if (row == table->rows || (join->file_rows && column == join->file_column && *place == join->data_column))
        return KIN_OK;
    KIN_OWNED char *name = kin_format("%s (metadata)", from->name);
    return name ? move_column(table, name, from, join, error) : KIN_FAIL_MEMORY(error);
}

static size_t declared_ids(const kin_annotations *file) {
    const char *asked_for = file->reading.options->id_column;
    size_t column = KIN_NO_COLUMN;
    if (asked_for)
        kin_table_find_text(&file->text, asked_for, &column, NULL);
    else if (kin_table_find_text(&file->text, "id", &column, NULL) != KIN_OK)
        kin_table_find_text(&file->text, "ids", &column, NULL);
    return column;
}

/* Data without ids gets those that the file's format has, or those in a column such as "doc_id" if they all differ. */
static kin_status guess_ids(const kin_table *text, size_t *ids, kin_error *error) {
    *ids = text->id_column;
    for (size_t column = 0, unique = 0; column < text->text_count && *ids == KIN_NO_COLUMN; column++) {
        if (!kin_name_suggests_ids(text->texts[column].name))
            continue;
        KIN_TRY(kin_count_unique_cells(&text->texts[column], text->rows, &unique, error));
        *ids = unique == text->rows ? column : KIN_NO_COLUMN;
    }
    return KIN_OK;
}

static kin_status attach_metadata(kin_annotations *file, kin_error *error) {
    KIN_CLEANUP(free_join) kin_join join = {0};
    kin_table *table = file->reading.table;
    const char *asked_for = file->reading.options->id_column;
    KIN_TRY(kin_annotations_read(file, error));
    size_t ids = declared_ids(file);
    KIN_TRY(kin_annotations_join(file, ids, &join, error));
    if (ids == KIN_NO_COLUMN && !asked_for && table->id_column == KIN_NO_COLUMN)
        KIN_TRY(guess_ids(&file->text, &ids, error));
    for (size_t column = 0, place = 0; column < file->text.text_count; column++) {
        KIN_TRY(merge_column(table, &file->text, column, &join, &place, error));
        if (column == ids)
            table->id_column = place;
    }
    return asked_for && ids == KIN_NO_COLUMN ? kin_table_find_text(table, asked_for, &table->id_column, error) : KIN_OK;
}

kin_status kin_table_attach(kin_table *table, const char *path, const char *id_column, const int *stop_flag,
                            kin_error *error) {
    const kin_read_options options = {.id_column = id_column, .stop_flag = stop_flag};
    kin_annotations file = {.reading = {.path = path, .options = &options, .table = table},
                            .text.id_column = KIN_NO_COLUMN};
    const kin_status status = attach_metadata(&file, error);
    kin_table_free(&file.text);
    return kin_reading_end(&file.reading, status, error);
}

/* The labels are the column that is named so, or else the only one that does not identify the rows. */
static kin_status choose_labels(const kin_table *text, const kin_join *join, size_t *chosen, kin_error *error) {
    static const char *const NAMES[] = {"label", "labels", "class", "target"};
    for (size_t i = 0; i < KIN_COUNT(NAMES); i++)
        if (kin_table_find_text(text, NAMES[i], chosen, NULL) == KIN_OK)
            return KIN_OK;
    kin_list candidates = {0};
    *chosen = 0;
    for (size_t column = 0; column < text->text_count && text->text_count > 1; column++) {
        if (column == join->file_column)
            continue;
        size_t unique = 0;
        KIN_TRY(kin_count_unique_cells(&text->texts[column], text->rows, &unique, error));
        const char *name = text->texts[column].name;
        /* Ids stand before the labels and nearly all differ. The last column must be surer to count as ids. */
        const bool may_identify = column + 1 < text->text_count || kin_names_ids(name) || kin_names_index(name);
        const bool identifies = may_identify ? 2 * unique > text->rows : unique == text->rows && candidates.count > 0;
        if (!identifies) {
            kin_list_add(&candidates, "'%s'", KIN_SHOW(name));
            *chosen = column;
        }
    }
    if (candidates.count == 1 || text->text_count == 1)
        return KIN_OK;
    if (candidates.count == 0)
        return KIN_REFUSE(error, "has %zu columns and none is named label, class or target; give one label a line",
                          text->text_count);
    return KIN_REFUSE(error, "the labels could be any of %s; name their column label, class or target",
                      candidates.text);
}

static kin_status attach_labels(kin_annotations *file, const char *name, kin_error *error) {
    KIN_CLEANUP(free_join) kin_join join = {0};
    size_t column = 0;
    KIN_TRY(kin_annotations_read(file, error));
    KIN_TRY(kin_annotations_join(file, declared_ids(file), &join, error));
    KIN_TRY(choose_labels(&file->text, &join, &column, error));
    return move_column(file->reading.table, name, &file->text.texts[column], &join, error);
}

kin_status kin_table_attach_labels(kin_table *table, const char *path, const char *name, const int *stop_flag,
                                   kin_error *error) {
    const kin_read_options options = {.stop_flag = stop_flag};
    kin_annotations file = {.reading = {.path = path, .options = &options, .table = table},
                            .holds_labels = true,
                            .text.id_column = KIN_NO_COLUMN};
    const kin_status status = attach_labels(&file, name, error);
    kin_table_free(&file.text);
    return kin_reading_end(&file.reading, status, error);
}
