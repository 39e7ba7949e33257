#include "readers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void require(bool condition) {
    if (!condition)
        abort();
}

void require_sound(const kin_table *table) {
    require(table->rows > 0 && table->dimensions > 0 && table->first_row + table->row_count <= table->rows);
    require(table->names.count == 0 || table->names.count == table->dimensions);
    require(table->id_column == KIN_NO_COLUMN || table->id_column < table->text_count);
    for (size_t i = 0; i < table->row_count * table->dimensions; i++)
        require(isfinite(table->values[i]) || (table->has_missing && isnan(table->values[i])));
    for (size_t i = 0; i < table->text_count; i++) {
        const kin_text_column *text = &table->texts[i];
        size_t end = 0;
        for (size_t row = 0; row < table->rows; row++) {
            require(text->starts[row] == end);
            end += strlen(text->bytes + end) + 1;
        }
        require(end == text->size);
    }
}

void run_reader(kin_format_reader *reader, const char *name, const uint8_t *data, size_t size) {
    const kin_read_options options = {0};
    kin_table table = {.id_column = KIN_NO_COLUMN};
    kin_error error = {0};
    kin_reading reading = {
        .path = name, .options = &options, .table = &table, .source = {.bytes = data, .size = size, .ended = true}};
    if (kin_reading_end(&reading, reader(&reading, &error), &error) == KIN_OK)
        require_sound(&table);
    else
        require(error.status != KIN_OK && strncmp(error.message, name, strlen(name)) == 0);
    kin_table_free(&table);
}

char *write_input(const char *ending, const uint8_t *data, size_t size) {
    const char *folder = getenv("TMPDIR");
    char *path = kin_format("%s/kinscan-fuzz-XXXXXX%s", folder ? folder : "/tmp", ending);
    require(path != NULL);
    const int descriptor = mkstemps(path, (int)strlen(ending));
    require(descriptor >= 0 && write(descriptor, data, size) == (ssize_t)size && close(descriptor) == 0);
    return path;
}

void remove_input(char *path) {
    unlink(path);
    free(path);
}
