/* Picks the data among the named arrays of an .npz or safetensors file. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "formats/matrices/matrix.h"

kin_status kin_arrays_add(kin_arrays *arrays, const char *name, size_t length, const kin_matrix *matrix,
                          kin_error *error) {
    const size_t count = arrays->names.count;
    if (count == KIN_MAX_ARRAYS)
        return KIN_REFUSE(error, "has more arrays than the limit of %zu", KIN_MAX_ARRAYS);
    if (!kin_reserve(&arrays->matrices, &arrays->capacity, count + 1, sizeof *matrix))
        return KIN_FAIL_MEMORY(error);
    arrays->matrices[count] = *matrix;
    return kin_words_add(&arrays->names, name, length, error);
}

void kin_arrays_free(kin_arrays *arrays) {
    kin_words_free(&arrays->names);
    free(arrays->matrices);
}

/* How likely an array is to be the data, from least to most. MATCHING has the width that examples must have. */
typedef enum { OTHER, VECTOR, UNUSABLE, MATRIX, MATCHING } fitness;

/* An array that looks like the data but cannot be read outranks a vector, so that labels are never taken instead. */
static fitness fitness_of(const kin_matrix *matrix, const kin_table *like) {
    size_t rows = 0, dimensions = 0;
    const bool usable = kin_matrix_shape(matrix, &rows, &dimensions) && kin_matrix_is_numeric(matrix);
    if (!usable)
        return matrix->axes > 1 || matrix->element == KIN_PICKLED ? UNUSABLE : OTHER;
    if (like && dimensions == like->dimensions)
        return MATCHING;
    return matrix->axes > 1 && dimensions > 1 ? MATRIX : VECTOR;
}

kin_status kin_arrays_choose(const kin_arrays *arrays, kin_reading *reading, size_t *chosen, kin_error *error) {
    const kin_read_options *options = reading->options;
    const size_t count = arrays->names.count;
    if (count == 0)
        return KIN_REFUSE(error, "holds no arrays");
    fitness best = OTHER;
    kin_list all = {0}, fitting = {0};
    for (size_t i = 0; i < count; i++) {
        const kin_matrix *matrix = &arrays->matrices[i];
        const char *name = arrays->names.items[i];
        if (options->array && strcmp(options->array, name) == 0) {
            *chosen = i;
            return KIN_OK;
        }
        const fitness fit = fitness_of(matrix, options->like);
        if (fit > best)
            fitting = (kin_list){0};
        if (fit >= best) {
            best = fit;
            *chosen = i;
            kin_list_add(&fitting, "'%s' (%s)", KIN_SHOW(name), kin_matrix_shape_text(matrix).text);
        }
        kin_list_add(&all, "'%s'", KIN_SHOW(name));
    }
    if (options->array && !options->like)
        return KIN_REFUSE(error, "has no array '%s'; --array takes one of %s", KIN_SHOW(options->array), all.text);
    if (fitting.count > 1 && best != UNUSABLE && best != OTHER)
        return KIN_REFUSE(error, "several arrays fit: %s; pick one with --array NAME", fitting.text);
    if (count == 1)
        return KIN_OK;
    return kin_table_note(reading->table, error, "using the array '%s' out of %s",
                          KIN_SHOW(arrays->names.items[*chosen]), all.text);
}
