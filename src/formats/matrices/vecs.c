/* fvecs, bvecs and ivecs, the formats of the SIFT and GIST benchmarks: each row is its length, then its values. */
#include "formats/matrices/matrix.h"

static kin_status read_vecs(kin_reading *reading, kin_element element, size_t size, kin_error *error) {
    if (reading->source.size < 4)
        return KIN_REFUSE(error, "is cut short in its first row");
    const kin_matrix matrix = {.element = element,
                               .element_size = size,
                               .axes = 2,
                               .shape = {KIN_UNKNOWN_ROWS, kin_load_unsigned(reading->source.bytes, 4, false)},
                               .counted_rows = true};
    return kin_matrix_read_sole(reading, &matrix, error);
}

kin_status kin_read_fvecs(kin_reading *reading, kin_error *error) {
    return read_vecs(reading, KIN_FLOAT, 4, error);
}

kin_status kin_read_bvecs(kin_reading *reading, kin_error *error) {
    return read_vecs(reading, KIN_UNSIGNED, 1, error);
}

kin_status kin_read_ivecs(kin_reading *reading, kin_error *error) {
    return read_vecs(reading, KIN_SIGNED, 4, error);
}
