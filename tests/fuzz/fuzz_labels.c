/* Files of labels and of metadata, for data with ids and without, and whole text files. */
#include <stdlib.h>

#include "formats/annotations/annotations.h"
#include "readers.h"

static void attach(const char *path, const char *const *ids) {
    static const float VALUES[] = {1, 2, 3, 4, 5};
    const size_t rows = KIN_COUNT(VALUES);
    kin_table table = {.rows = rows, .row_count = rows, .dimensions = 1, .values = VALUES, .id_column = KIN_NO_COLUMN};
    kin_error error;
    if (ids) {
        require(kin_table_add_text(&table, "id", ids, NULL) == KIN_OK);
        table.id_column = 0;
    }
    const size_t columns = table.text_count;
    const bool attached = kin_table_attach_labels(&table, path, "label", NULL, &error) == KIN_OK;
    require(table.text_count == columns + attached);
    kin_table_attach(&table, path, NULL, NULL, &error);
    require_sound(&table);
    kin_table_free(&table);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const ENDINGS[] = {".txt", ".csv"};
    static const char *const WORDS[] = {"a", "b", "c", "d", "e"}, *const NUMBERS[] = {"1", "0", "2", "3", "04"};
    for (size_t i = 0; i < KIN_COUNT(ENDINGS); i++) {
        char *path = write_input(ENDINGS[i], data, size), *text = NULL;
        kin_error error;
        attach(path, NULL);
        attach(path, size % 2 ? WORDS : NUMBERS);
        require((kin_text_read(path, &text, &error) == KIN_OK) == (text != NULL));
        free(text);
        kin_table table;
        if (kin_table_read_text(path, NULL, NULL, &table, &error) == KIN_OK)
            require(table.rows > 0 && table.text_count > 0);
        kin_table_free(&table);
        remove_input(path);
    }
    return 0;
}
