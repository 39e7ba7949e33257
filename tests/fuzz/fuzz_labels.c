/* Files of labels and of metadata, and whole text files. */
#include <stdlib.h>

#include "readers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const float VALUES[] = {1, 2, 3};
    static const char *const ENDINGS[] = {".txt", ".csv"};
    for (size_t i = 0; i < KIN_COUNT(ENDINGS); i++) {
        char *path = write_input(ENDINGS[i], data, size), *text = NULL;
        kin_table table = {.rows = 3, .row_count = 3, .dimensions = 1, .values = VALUES, .id_column = KIN_NO_COLUMN};
        kin_error error;
        if (kin_table_attach_labels(&table, path, "label", &error) == KIN_OK)
            require(table.text_count == 1);
        kin_table_attach(&table, path, NULL, &error);
        require_sound(&table);
        require((kin_text_read(path, &text, &error) == KIN_OK) == (text != NULL));
        free(text);
        kin_table_free(&table);
        remove_input(path);
    }
    return 0;
}
