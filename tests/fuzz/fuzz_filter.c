/* Conditions of a filter, one a line. The last line is also a cell that they are compared with. */
#include <stdlib.h>
#include <string.h>

#include "readers.h"
#include "search/query.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const float VALUES[] = {0.1F, 1, 0.2F, 2, 3e30F, -3};
    static const char *const NAMES[] = {"x", "a<b"};
    KIN_OWNED char *text = strndup((const char *)data, size);
    const char *conditions[8] = {""};
    size_t count = 0;
    char *rest = NULL;
    require(text != NULL);
    for (char *line = strtok_r(text, "\n", &rest); line && count < KIN_COUNT(conditions);
         line = strtok_r(NULL, "\n", &rest))
        conditions[count++] = line;
    const char *cell = count > 1 ? conditions[--count] : "";
    const char *const shops[] = {"north", "NA", cell}, *const prices[] = {"1,5", "18446744073709551615", cell};
    const char *const days[] = {"2020-02-29", "2021-01-05 10:00:00.5+02:00", cell};

    KIN_CLEANUP(kin_data_free_at) kin_data *points = NULL;
    KIN_CLEANUP(kin_query_free_at) kin_query *query = NULL;
    require(kin_data_wrap(VALUES, KIN_COUNT(shops), KIN_COUNT(NAMES), NULL, &points, NULL) == KIN_OK);
    require(kin_data_set_names(points, NAMES, NULL) == KIN_OK);
    require(kin_data_add_text(points, "shop", shops, false, NULL) == KIN_OK);
    require(kin_data_add_text(points, "price", prices, false, NULL) == KIN_OK);
    require(kin_data_add_text(points, "day", days, false, NULL) == KIN_OK);
    require(kin_query_create(points, &query, NULL) == KIN_OK);
    kin_error error = {0};
    if (kin_query_filter(query, conditions, count, &error) != KIN_OK) {
        require(error.message[0] != '\0' && query->notes.count == 0);
        require(memcmp(query->candidates, query->background, sizeof *query->candidates) == 0);
    }
    return 0;
}
