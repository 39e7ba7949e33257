/* Delimited text: its encoding, separator, heading and cells. */
#include "readers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    run_reader(kin_read_records, "data.csv", data, size);
    return 0;
}
