#include "data/data.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

kin_status kin_data_create(const kin_options *options, kin_data **data, kin_error *error) {
    const kin_kernels *kernels = kin_kernels_choose(error);
    if (!kernels)
        return KIN_ERROR_CALL;
    KIN_OWNED kin_data *made = malloc(sizeof *made);
    KIN_OWNED kin_cache *cache = calloc(1, sizeof *cache);
    if (!made || !cache)
        return KIN_FAIL_MEMORY(error);
    *made = (kin_data){
        .table.id_column = KIN_NO_COLUMN, .kernels = kernels, .group = options->group, .cache = kin_take(&cache)};
    *data = kin_take(&made);
    return KIN_OK;
}

kin_status kin_data_complete(kin_data *data, const kin_options *options, kin_error *error) {
    const kin_table *table = &data->table;
    data->origin = table->first_row - (data->codes ? table->first_row % KIN_TILE_ROWS : 0);
    data->tiles =
        table->row_count ? kin_divide_up(table->first_row + table->row_count - data->origin, KIN_TILE_ROWS) : 0;
    if (data->moments)
        return KIN_OK;
    data->moments = kin_allocate(table->dimensions, sizeof *data->moments);
    if (!data->moments)
        return KIN_FAIL_MEMORY(error);
    return kin_moments_compute(table, data->kernels, options, NULL, data->moments, error);
}

void kin_data_free(kin_data *data) {
    if (!data)
        return;
    for (size_t slot = 0; slot < KIN_CACHE_SLOTS; slot++)
        free(data->cache->items[slot]);
    free(data->cache);
    free(data->moments);
    kin_table_free(&data->table);
    free(data);
}

static bool is_in_large_index(const kin_data *data) {
    enum { SMALL_INDEX = 256 << 20 };
    return data->in_index && data->table.mapping.size > SMALL_INDEX;
}

bool kin_data_prefers_copies(const kin_data *data) {
    enum { FEW_SEARCHES = 8 };
    return is_in_large_index(data) && __atomic_fetch_add(&data->cache->searches, 1, __ATOMIC_RELAXED) < FEW_SEARCHES;
}

void kin_data_copy(const kin_data *data, size_t row, float *vector) {
    const size_t size = data->table.dimensions * sizeof *vector;
    if (is_in_large_index(data))
        kin_mapping_copy(&data->table.mapping, kin_data_local(data, row), size, vector);
    else
        memcpy(vector, kin_data_local(data, row), size);
}

void kin_data_release(const kin_data *data, size_t first_row, size_t count) {
    const kin_mapping *mapping = &data->table.mapping;
    if (data->in_index)
        kin_mapping_release(mapping, (size_t)((const unsigned char *)kin_data_local(data, first_row) - mapping->bytes),
                            count * data->table.dimensions * sizeof(float));
}

kin_status kin_data_fetch(const kin_data *data, const size_t *rows, size_t count, float *vectors, kin_error *error) {
    const size_t dimensions = data->table.dimensions;
    for (size_t i = 0; i < count; i++) {
        if (kin_data_owns(data, rows[i]))
            kin_data_copy(data, rows[i], vectors + i * dimensions);
        else
            memset(vectors + i * dimensions, 0, dimensions * sizeof *vectors);
    }
    return kin_group_reduce(data->group, vectors, count * dimensions, KIN_SUM_UINT32, error);
}

const void *kin_data_cached(const kin_data *data, kin_cache_slot slot, kin_cache_builder *build, const int *stop_flag) {
    kin_lock_take(&data->cache->filling);
    if (!data->cache->items[slot])
        data->cache->items[slot] = build(data, stop_flag);
    const void *item = data->cache->items[slot];
    kin_lock_release(&data->cache->filling);
    return item;
}

kin_status kin_data_unchanged(const kin_data *data, kin_error *error) {
    return kin_mapping_unchanged(&data->table.mapping, error);
}

size_t kin_data_rows(const kin_data *data) {
    return data->table.rows;
}

size_t kin_data_dimensions(const kin_data *data) {
    return data->table.dimensions;
}

const char *kin_data_summary(const kin_data *data) {
    return data->table.summary ? data->table.summary : "";
}

const float *kin_data_vector(const kin_data *data, size_t row) {
    return kin_data_owns(data, row) ? kin_data_local(data, row) : NULL;
}

const char *kin_data_name(const kin_data *data, size_t dimension) {
    return dimension < data->table.names.count ? data->table.names.items[dimension] : NULL;
}

bool kin_data_is_category(const kin_data *data, size_t dimension) {
    return data->table.category_of && dimension < data->table.dimensions && data->table.category_of[dimension] > 0;
}

double kin_data_mean(const kin_data *data, size_t dimension) {
    return dimension < data->table.dimensions ? data->moments[dimension].mean : NAN;
}

double kin_data_std(const kin_data *data, size_t dimension) {
    return dimension < data->table.dimensions ? data->moments[dimension].std : NAN;
}

const char *kin_data_id(const kin_data *data, size_t row) {
    return kin_data_text(data, data->table.id_column, row);
}

const char *kin_data_text_name(const kin_data *data, size_t column) {
    return column < data->table.text_count ? data->table.texts[column].name : NULL;
}

const char *kin_data_text(const kin_data *data, size_t column, size_t row) {
    if (column >= data->table.text_count || row >= data->table.rows)
        return NULL;
    /* An index's offsets are not checked when it is opened, so a damaged one must not lead outside the column. */
    const kin_text_column *text = &data->table.texts[column];
    return text->starts[row] < text->size ? text->bytes + text->starts[row] : "\xEF\xBF\xBD";
}

kin_status kin_data_find_text(const kin_data *data, const char *name, size_t *column, kin_error *error) {
    return kin_table_find_text(&data->table, name, column, error);
}
