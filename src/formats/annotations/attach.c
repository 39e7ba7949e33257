/* Adds a file of metadata or labels to a table, row by row. */
#include <stdlib.h>
#include <strings.h>

#include "base/memory.h"
#include "formats/annotations/annotations.h"
#include "formats/matrices/npy.h"

static kin_status read_npy(kin_source *source, kin_table *notes, kin_error *error) {
    KIN_CLEANUP(kin_cells_free) kin_cells cells = {0};
    kin_matrix matrix;
    KIN_TRY(kin_npy_read_header(source, &matrix, error));
    if (matrix.element == KIN_PICKLED)
        return KIN_REFUSE(error, "holds pickled Python objects; save array.astype(str) instead");
    if (!kin_npy_is_column(&matrix))
        return KIN_REFUSE(error, "the shape (%s) is not one number or string for each row",
                          kin_matrix_shape_text(&matrix).text);
    if (matrix.shape[0] != notes->rows)
        return KIN_REFUSE(error, "has %zu values, but the data has %zu rows", matrix.shape[0], notes->rows);
    KIN_TRY(kin_npy_read_column(source, &matrix, &cells, error));
    return kin_table_take_cells(notes, "text", &cells, error);
}

/* Prose has commas and quotes of its own, so a file is a table only by its name or by a first line that says so. */
static bool holds_records(const kin_reading *reading) {
    static const char *const EXTENSIONS[] = {".csv", ".tsv", ".jsonl", ".ndjson", ".json"};
    for (size_t i = 0; i < KIN_COUNT(EXTENSIONS); i++)
        if (kin_has_extension(reading->path, EXTENSIONS[i]))
            return true;
    const kin_source *source = &reading->source;
    char line[256] = "", *rest = NULL;
    memcpy(line, source->bytes, kin_min(source->size, sizeof line - 1));
    line[strcspn(line, "\n")] = '\0';
    const char *tab = strchr(line, '\t'), *id_column = reading->options->id_column;
    if (kin_source_starts_with(source, "{\"") || (tab && tab[strspn(tab, "\t ")]))
        return true;
    if (!strpbrk(line, ",;|"))
        return false;
    for (const char *word = strtok_r(line, ",;|\"", &rest); word; word = strtok_r(NULL, ",;|\"", &rest))
        if (kin_is_usual_name(word) || (id_column && strcasecmp(word, id_column) == 0))
            return true;
    return false;
}

static kin_status read_annotations(kin_reading *reading, kin_table *notes, kin_error *error) {
    notes->rows = reading->table->rows;
    KIN_TRY(kin_reading_begin(reading, error));
    if (kin_is_npy(&reading->source))
        return read_npy(&reading->source, notes, error);
    KIN_TRY(kin_source_decode(&reading->source, error));
    KIN_TRY(kin_source_peek(&reading->source, KIN_MIB, error));
    return holds_records(reading) ? kin_annotations_read_records(reading, notes, error)
                                  : kin_annotations_read_lines(reading, notes, error);
}

static kin_status move_column(kin_table *table, const char *name, kin_text_column *from, kin_error *error) {
    KIN_CLEANUP(kin_cells_free)
    kin_cells cells = {.starts = kin_take(&from->starts), .bytes = kin_take(&from->bytes), .size = from->size};
    return kin_table_take_cells(table, name, &cells, error);
}

static const char *cell_at(const kin_text_column *column, size_t row) {
    return column->bytes + column->starts[row];
}

/* Sets `*place` to where the column ends up. One that the table has already is not added again. */
static kin_status merge_column(kin_table *table, kin_text_column *column, bool holds_ids, size_t *place,
                               kin_error *error) {
    size_t twin = 0, row = 0;
    while (twin < table->text_count && strcasecmp(table->texts[twin].name, column->name) != 0)
        twin++;
    *place = twin;
    if (twin == table->text_count)
        return move_column(table, column->name, column, error);
    while (row < table->rows && strcmp(cell_at(&table->texts[twin], row), cell_at(column, row)) == 0)
        row++;
    if (row == table->rows)
        return KIN_OK;
    if (holds_ids)
        return KIN_REFUSE(error, "row %zu has the id '%s', but in the data it has '%s'; the rows must be in one order",
                          row, KIN_SHOW(cell_at(column, row)), KIN_SHOW(cell_at(&table->texts[twin], row)));
    *place = table->text_count;
    KIN_OWNED char *name = kin_format("%s (metadata)", column->name);
    return name ? move_column(table, name, column, error) : KIN_FAIL_MEMORY(error);
}

static kin_status attach_all(kin_reading *reading, kin_error *error) {
    KIN_CLEANUP(kin_table_free) kin_table notes = {0};
    KIN_TRY(read_annotations(reading, &notes, error));
    kin_table *table = reading->table;
    const char *wanted = reading->options->id_column;
    size_t ids = wanted ? KIN_NO_COLUMN : kin_table_usual_ids(&notes), place = 0;
    if (wanted)
        kin_table_find_text(&notes, wanted, &ids, NULL);
    for (size_t i = 0; i < notes.text_count; i++) {
        KIN_TRY(merge_column(table, &notes.texts[i], i == ids, &place, error));
        table->id_column = i == ids ? place : table->id_column;
    }
    return wanted && ids == KIN_NO_COLUMN ? kin_table_find_text(table, wanted, &table->id_column, error) : KIN_OK;
}

kin_status kin_table_attach(kin_table *table, const char *path, const char *id_column, kin_error *error) {
    const kin_read_options options = {.id_column = id_column};
    kin_reading reading = {.path = path, .options = &options, .table = table};
    return kin_reading_end(&reading, attach_all(&reading, error), error);
}

static kin_status attach_labels(kin_reading *reading, const char *name, kin_error *error) {
    static const char *const NAMES[] = {"label", "labels", "class", "target"};
    KIN_CLEANUP(kin_table_free) kin_table notes = {0};
    KIN_TRY(read_annotations(reading, &notes, error));
    size_t column = notes.text_count == 1 ? 0 : KIN_NO_COLUMN;
    for (size_t i = 0; i < KIN_COUNT(NAMES) && column == KIN_NO_COLUMN; i++)
        kin_table_find_text(&notes, NAMES[i], &column, NULL);
    if (column == KIN_NO_COLUMN)
        return KIN_REFUSE(error, "has %zu columns and none is named label, class or target; give one label a line",
                          notes.text_count);
    return move_column(reading->table, name, &notes.texts[column], error);
}

kin_status kin_table_attach_labels(kin_table *table, const char *path, const char *name, kin_error *error) {
    const kin_read_options options = {0};
    kin_reading reading = {.path = path, .options = &options, .table = table};
    return kin_reading_end(&reading, attach_labels(&reading, name, error), error);
}
