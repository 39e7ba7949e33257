/* The binary formats that begin with counts. */
#include "readers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    kin_format_reader *const readers[] = {kin_read_fvecs, kin_read_bvecs, kin_read_ivecs,
                                          kin_read_fbin,  kin_read_u8bin, kin_read_i8bin};
    for (size_t i = 0; i < KIN_COUNT(readers); i++)
        run_reader(readers[i], "data", data, size);
    return 0;
}
