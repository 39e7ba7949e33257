/* Reads float32 .npy files, plain CSV files and label files. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "formats/cells.h"

kin_status kin_text_read(const char *path, char **text, kin_error *error) {
    KIN_CLEANUP(kin_mapping_close) kin_mapping file = {0};
    KIN_TRY(kin_mapping_open(path, &file, error));
    char *to = *text = malloc(file.size + 1);
    if (!to)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = file.size >= 3 && memcmp(file.bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0; i < file.size; i++)
        if (file.bytes[i] != '\r')
            *to++ = (char)file.bytes[i];
    *to = '\0';
    return KIN_OK;
}

static kin_status read_npy(const char *path, kin_table *table, kin_error *error) {
    const unsigned char *bytes = table->mapping.bytes;
    const size_t start = 10 + bytes[8] + 256 * (size_t)bytes[9];
    KIN_OWNED char *header = strndup((const char *)bytes + 10, kin_min(start, table->mapping.size) - 10);
    const char *shape = header ? strstr(header, "'<f4', 'fortran_order': False, 'shape': (") : NULL;
    table->rows = 1;
    const int axes = shape ? sscanf(strchr(shape, '('), "(%zu, %zu", &table->rows, &table->dimensions) : 0;
    if (axes != 2 || start + table->rows * table->dimensions * sizeof(float) != table->mapping.size)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: is not a float32 matrix", path);
    table->values = (const float *)(bytes + start);
    return KIN_OK;
}

static kin_status read_csv(const char *path, const kin_read_options *options, kin_table *table, kin_error *error) {
    KIN_OWNED char *text = NULL;
    KIN_TRY(kin_text_read(path, &text, error));
    KIN_CLEANUP(kin_words_free) kin_words cells = {0};
    size_t width = 0;
    for (char *rest = NULL, *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        KIN_TRY(kin_words_split(&cells, line, error));
        width = width ? width : cells.count;
    }
    if (width == 0 || cells.count == width || cells.count % width != 0)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: is not a table", path);
    table->rows = cells.count / width - 1;
    KIN_OWNED size_t *features = kin_allocate(width, sizeof *features);
    table->values = table->owned_values = kin_allocate(cells.count, sizeof(float));
    if (!features || !table->values)
        return KIN_FAIL_MEMORY(error);
    double value = 0;
    for (size_t column = 0; column < width; column++) {
        const char *name = cells.items[column];
        bool numeric = kin_parse_real(cells.items[width + column], &value) && strcmp(name, "label") != 0;
        for (size_t i = 0; i < options->keep_text.count; i++)
            numeric &= strcmp(name, options->keep_text.items[i]) != 0;
        if (strcmp(name, "id") == 0) {
            table->id_column = table->text_count;
        } else if (numeric) {
            features[table->dimensions++] = column;
            KIN_TRY(kin_words_add(&table->names, name, strlen(name), error));
            continue;
        }
        KIN_CLEANUP(kin_cells_free) kin_cells kept = {0};
        for (size_t i = width + column; i < cells.count; i += width)
            KIN_TRY(kin_cells_add(&kept, cells.items[i], strlen(cells.items[i]), error));
        KIN_TRY(kin_table_take_cells(table, name, &kept, error));
    }
    for (size_t i = 0; i < table->rows * table->dimensions; i++) {
        const char *cell = cells.items[(i / table->dimensions + 1) * width + features[i % table->dimensions]];
        if (!kin_parse_real(cell, &value))
            return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: '%s' is not a number", path, cell);
        table->owned_values[i] = (float)value;
    }
    return KIN_OK;
}

kin_status kin_table_read(const char *path, const kin_read_options *options, kin_table *table, kin_error *error) {
    const kin_read_options defaults = {0};
    options = options ? options : &defaults;
    *table = (kin_table){.id_column = KIN_NO_COLUMN};
    KIN_TRY(kin_mapping_open(path, &table->mapping, error));
    const bool is_npy = table->mapping.size > 10 && memcmp(table->mapping.bytes, "\x93NUMPY", 6) == 0;
    KIN_TRY(is_npy ? read_npy(path, table, error) : read_csv(path, options, table, error));
    const size_t rank = kin_group_rank(options->group);
    table->first_row = kin_group_slice_start(options->group, rank, table->rows);
    table->row_count = kin_group_slice_start(options->group, rank + 1, table->rows) - table->first_row;
    table->values += table->first_row * table->dimensions;
    if (options->sink)
        return options->sink(options->sink_context, kin_take(&table->values), table->row_count, table->dimensions,
                             error);
    return KIN_OK;
}

kin_status kin_table_attach_labels(kin_table *table, const char *path, const char *name, kin_error *error) {
    KIN_OWNED char *text = NULL;
    KIN_TRY(kin_text_read(path, &text, error));
    KIN_CLEANUP(kin_cells_free) kin_cells labels = {0};
    for (char *rest = NULL, *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
        KIN_TRY(kin_cells_add(&labels, line, strlen(line), error));
    if (labels.count != table->rows)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: has %zu lines for %zu rows", path, labels.count, table->rows);
    return kin_table_take_cells(table, name, &labels, error);
}

kin_status kin_table_attach(kin_table *table, const char *path, const char *id_column, kin_error *error) {
    KIN_TRY(kin_table_attach_labels(table, path, "text", error));
    return id_column ? kin_table_find_text(table, id_column, &table->id_column, error) : KIN_OK;
}
