/* A whole file of any format, gzip included. A group's members must stream just what one process reads alone. */
#include <string.h>

#include "readers.h"

static kin_status compare(void *context, const float *values, size_t rows, size_t dimensions, kin_error *error) {
    (void)error;
    const float **expected = context;
    require(memcmp(*expected, (const void *)values, rows * dimensions * sizeof *values) == 0);
    *expected += rows * dimensions;
    return KIN_OK;
}

static void read_in_slices(const char *path, const kin_table *whole) {
    const float *expected = whole->values;
    for (kin_group group = {.size = 2}; group.rank < group.size; group.rank++) {
        const kin_read_options options = {.group = &group, .sink = compare, .sink_context = &expected};
        kin_table slice;
        require(kin_table_read(path, &options, &slice, NULL) == KIN_OK && slice.rows == whole->rows);
        kin_table_free(&slice);
    }
    require(expected == whole->values + whole->rows * whole->dimensions);
}

static void read_as_examples(const char *path, const kin_table *whole) {
    const kin_read_options options = {.like = whole};
    kin_table examples;
    if (kin_table_read(path, &options, &examples, NULL) == KIN_OK) {
        require_sound(&examples);
        require(examples.dimensions == whole->dimensions);
    }
    kin_table_free(&examples);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const ENDINGS[] = {"", ".fvecs.gz"};
    for (size_t i = 0; i < KIN_COUNT(ENDINGS); i++) {
        char *path = write_input(ENDINGS[i], data, size);
        kin_table whole;
        kin_error error;
        if (kin_table_read(path, NULL, &whole, &error) == KIN_OK) {
            require_sound(&whole);
            read_in_slices(path, &whole);
            read_as_examples(path, &whole);
        }
        kin_table_free(&whole);
        remove_input(path);
    }
    return 0;
}
