#include "harness/mirror.h"

#include "base/handles.h"
#include "base/words.h"
#include "harness/random.h"

bool *mirror_axes(size_t seed, size_t number, size_t dimensions) {
    KIN_OWNED char *purpose = kin_format("mirror %zu", number);
    KIN_OWNED bool *flipped = kin_allocate(dimensions, sizeof *flipped);
    KIN_CLEANUP(kin_random_close) gsl_rng generator = {0};
    if (!purpose || !flipped || !random_open(&generator, seed, purpose))
        return NULL;
    for (size_t axis = 0; axis < dimensions; axis++)
        flipped[axis] = gsl_rng_uniform_int(&generator, 2);
    return kin_take(&flipped);
}

kin_status mirror_open(const kin_data *original, size_t seed, size_t number, mirrored_data *mirror, kin_error *error) {
    const size_t rows = kin_data_rows(original), dimensions = kin_data_dimensions(original);
    KIN_OWNED bool *flipped = mirror_axes(seed, number, dimensions);
    *mirror = (mirrored_data){.values = kin_allocate(rows, dimensions * sizeof(float))};
    if (!flipped || !mirror->values)
        return KIN_FAIL_MEMORY(error);
    for (size_t row = 0; row < rows; row++) {
        const float *vector = kin_data_vector(original, row);
        for (size_t axis = 0; axis < dimensions; axis++)
            mirror->values[row * dimensions + axis] = flipped[axis] ? -vector[axis] : vector[axis];
    }
    KIN_CLEANUP(kin_options_free_at) kin_options *options = NULL;
    KIN_TRY(kin_options_create(&options, error));
    KIN_TRY(kin_options_set(options, "threads", "1", error));
    return kin_data_wrap(mirror->values, rows, dimensions, options, &mirror->data, error);
}

void mirror_close(mirrored_data *mirror) {
    kin_data_free(mirror->data);
    free(mirror->values);
    *mirror = (mirrored_data){0};
}
