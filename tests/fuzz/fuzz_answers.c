/* Files of answers. */
#include "readers.h"
#include "search/answers_file.h"
#include "search/query.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const float VALUES[] = {1, 2, 3, 4, 5};
    static const char *const IDS[] = {"a", "007", "\xC3\xA9", "twin", "twin"};
    static const size_t EXAMPLE = 0;
    static kin_data *points;
    if (!points) {
        require(kin_data_wrap(VALUES, KIN_COUNT(VALUES), 1, NULL, &points, NULL) == KIN_OK);
        require(kin_data_add_text(points, "key", IDS, true, NULL) == KIN_OK);
    }
    char *path = write_input(".csv", data, size);
    KIN_CLEANUP(kin_answers_file_free) kin_answers_file file = {0};
    kin_error error = {0};
    if (kin_answers_file_read(path, points, &file, &error) == KIN_OK) {
        require(file.count <= KIN_COUNT(VALUES));
        for (size_t i = 0; i < file.count; i++)
            require(file.items[i].row < KIN_COUNT(VALUES) && file.items[i].role >= KIN_YES &&
                    (i == 0 || file.items[i].line > file.items[i - 1].line));
    } else {
        require(error.message[0] != '\0');
    }
    KIN_CLEANUP(kin_query_free_at) kin_query *query = NULL;
    require(kin_query_create(points, &query, NULL) == KIN_OK);
    require(kin_query_add_rows(query, KIN_EXAMPLE, &EXAMPLE, 1, NULL) == KIN_OK);
    if (kin_query_add_answers(query, path, NULL) != KIN_OK)
        require(query->answered.count == 0);
    remove_input(path);
    return 0;
}
