/* The members of an .npz, and the choice among them. */
#include "readers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    run_reader(kin_read_npz, "data.npz", data, size);
    return 0;
}
