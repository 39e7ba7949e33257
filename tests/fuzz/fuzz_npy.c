/* The .npy header and every type of number. */
#include "readers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    run_reader(kin_read_npy, "data.npy", data, size);
    return 0;
}
