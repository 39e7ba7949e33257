/* JSON Lines and whole documents. */
#include "readers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    run_reader(kin_read_records, "data.json", data, size);
    return 0;
}
