/* Files of query sets, and the lists with commas inside them. */
#include "base/memory.h"
#include "cli/query_sets.h"
#include "readers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *name = "queries", *path = write_input(".jsonl", data, size);
    const invocation call = {.flags = {&name, 1, 1}, .values = {&path, 1, 1}};
    KIN_CLEANUP(query_sets_free) query_sets sets = {0};
    kin_error error = {0};
    const kin_status status = query_sets_read(&call, &sets, &error);
    require(status == KIN_OK ? sets.count > 0 && sets.items[0].name : error.message[0] != '\0');
    remove_input(path);
    return 0;
}
