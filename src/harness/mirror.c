#include "harness/mirror.h"

#include "base/words.h"
#include "data/data.h"
#include "harness/random.h"

bool *mirror_axes(const kin_data *original, size_t seed, size_t number) {
    const size_t dimensions = kin_data_dimensions(original);
    KIN_OWNED char *purpose = kin_format("mirror %zu", number);
    KIN_OWNED bool *flipped = kin_allocate(dimensions, sizeof *flipped);
    KIN_CLEANUP(kin_random_close) gsl_rng generator = {0};
    if (!purpose || !flipped || !random_open(&generator, seed, purpose))
        return NULL;
    for (size_t axis = 0; axis < dimensions; axis++)
        flipped[axis] = gsl_rng_uniform_int(&generator, 2) && !kin_data_is_category(original, axis);
    return kin_take(&flipped);
}

/* The copy has the vectors, their missing cells and their categories, but no names or text. */
static kin_status copy_flipped(const kin_data *original, const bool *flipped, kin_table *copy, kin_error *error) {
    const kin_table *table = &original->table;
    const size_t dimensions = table->dimensions;
    copy->rows = copy->row_count = table->rows;
    copy->dimensions = dimensions;
    copy->has_missing = table->has_missing;
    copy->values = copy->owned_values = kin_allocate(table->rows, dimensions * sizeof(float));
    copy->category_of = table->category_of ? kin_allocate(dimensions, sizeof *copy->category_of) : NULL;
    if (!copy->values || (table->category_of && !copy->category_of))
        return KIN_FAIL_MEMORY(error);
    if (table->category_of)
        memcpy(copy->category_of, table->category_of, dimensions * sizeof *copy->category_of);
    for (size_t row = 0; row < table->rows; row++) {
        const float *vector = kin_data_vector(original, row);
        for (size_t axis = 0; axis < dimensions; axis++)
            copy->owned_values[row * dimensions + axis] = flipped[axis] ? -vector[axis] : vector[axis];
    }
    return KIN_OK;
}

kin_status mirror_open(const kin_data *original, size_t seed, size_t number, kin_data **mirror, kin_error *error) {
    KIN_OWNED bool *flipped = mirror_axes(original, seed, number);
    if (!flipped)
        return KIN_FAIL_MEMORY(error);
    KIN_CLEANUP(kin_options_free_at) kin_options *options = NULL;
    KIN_TRY(kin_options_create(&options, error));
    KIN_TRY(kin_options_set(options, "threads", "1", error));
    KIN_TRY(kin_data_create(options, mirror, error));
    KIN_TRY(copy_flipped(original, flipped, &(*mirror)->table, error));
    return kin_data_complete(*mirror, options, error);
}
