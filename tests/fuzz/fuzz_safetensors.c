/* The safetensors header and its offsets. */
#include "readers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    run_reader(kin_read_safetensors, "data.safetensors", data, size);
    return 0;
}
