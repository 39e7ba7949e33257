/* fbin, u8bin and i8bin, the formats of DiskANN and the Big ANN benchmarks: two 32-bit counts, then the rows. */
#include "formats/matrices/matrix.h"

static kin_status read_bin(kin_reading *reading, kin_element element, size_t size, kin_error *error) {
    kin_source *source = &reading->source;
    if (source->size < 8)
        return KIN_REFUSE(error, "is cut short in its header");
    kin_matrix matrix = {.element = element, .element_size = size, .axes = 2};
    for (size_t axis = 0; axis < 2; axis++) {
        matrix.shape[axis] = kin_load_unsigned(source->bytes, 4, false);
        kin_source_advance(source, 4);
    }
    return kin_matrix_read_sole(reading, &matrix, error);
}

kin_status kin_read_fbin(kin_reading *reading, kin_error *error) {
    return read_bin(reading, KIN_FLOAT, 4, error);
}

kin_status kin_read_u8bin(kin_reading *reading, kin_error *error) {
    return read_bin(reading, KIN_UNSIGNED, 1, error);
}

kin_status kin_read_i8bin(kin_reading *reading, kin_error *error) {
    return read_bin(reading, KIN_SIGNED, 1, error);
}
