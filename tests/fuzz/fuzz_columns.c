/* The choice of columns, with categories. A table that can be read is also read as examples for itself. */
#include "readers.h"

static bool read_text(const uint8_t *data, size_t size, const kin_read_options *options, kin_table *table) {
    kin_error error = {0};
    *table = (kin_table){.id_column = KIN_NO_COLUMN};
    kin_reading reading = {
        .path = "data", .options = options, .table = table, .source = {.bytes = data, .size = size, .ended = true}};
    if (kin_reading_end(&reading, kin_read_records(&reading, &error), &error) != KIN_OK)
        return false;
    require_sound(table);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char automatic[] = "auto", *categories[] = {automatic};
    kin_table table, examples = {0};
    if (read_text(data, size, &(kin_read_options){.categories = {.items = categories, .count = 1}}, &table)) {
        require(!table.category_of || table.names.count == table.dimensions);
        read_text(data, size, &(kin_read_options){.like = &table}, &examples);
    }
    kin_table_free(&examples);
    kin_table_free(&table);
    return 0;
}
