/* Building a query from rows and vectors. select.c finds rows by their text. */
#include "search/query.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

kin_status kin_query_create(const kin_data *data, kin_query **query, kin_error *error) {
    *query = NULL;
    KIN_CLEANUP(kin_query_free_at) kin_query *made = calloc(1, sizeof *made);
    if (!made)
        return KIN_FAIL_MEMORY(error);
    made->data = data;
    made->marks = kin_allocate_zeros(data->table.rows, 1);
    made->background = kin_allocate(data->tiles, sizeof(kin_plane));
    made->candidates = kin_allocate(data->tiles, sizeof(kin_plane));
    if (!made->marks || !made->background || !made->candidates)
        return KIN_FAIL_MEMORY(error);
    const size_t begin = data->table.first_row - data->origin, end = begin + data->table.row_count;
    memset(made->background, 0xFF, data->tiles * sizeof(kin_plane));
    for (size_t offset = 0; data->tiles > 0 && offset < begin; offset++)
        kin_mask_clear(made->background, offset);
    for (size_t offset = end; offset < data->tiles * KIN_TILE_ROWS; offset++)
        kin_mask_clear(made->background, offset);
    memcpy(made->candidates, made->background, data->tiles * sizeof(kin_plane));
    *query = kin_take(&made);
    return KIN_OK;
}

void kin_query_free(kin_query *query) {
    if (!query)
        return;
    free(query->examples.values);
    free(query->negatives.values);
    free(query->example_rows.items);
    free(query->absent.items);
    kin_words_free(&query->notes);
    free(query->marks);
    free(query->background);
    free(query->candidates);
    free(query);
}

static bool reserve_rows(kin_rows *rows, size_t extra) {
    return kin_reserve(&rows->items, &rows->capacity, rows->count + extra + 1, sizeof *rows->items);
}

static bool reserve_vectors(kin_vectors *vectors, size_t extra, size_t dimensions) {
    return kin_reserve(&vectors->values, &vectors->capacity, (vectors->count + extra + 1) * dimensions, sizeof(float));
}

static kin_status check_rows(const kin_query *query, unsigned marks, const size_t *rows, size_t count,
                             kin_error *error) {
    const unsigned both = KIN_MARK_EXAMPLE | KIN_MARK_NEGATIVE;
    if (marks & KIN_MARK_ABSENT && kin_group_size(query->data->group) > 1)
        return KIN_FAIL(error, KIN_ERROR_CALL, "rows cannot be absent from data that is spread over processes");
    for (size_t i = 0; i < count; i++) {
        if (rows[i] >= query->data->table.rows)
            return KIN_FAIL(error, KIN_ERROR_INPUT, "there is no row %zu: the %zu rows count from 0 to %zu", rows[i],
                            query->data->table.rows, query->data->table.rows - 1);
        if (((query->marks[rows[i]] | marks) & both) == both)
            return KIN_FAIL(error, KIN_ERROR_CALL, "row %zu is both an example and a negative one", rows[i]);
    }
    return KIN_OK;
}

static int compare_sizes(const void *a, const void *b) {
    return (*(const size_t *)a > *(const size_t *)b) - (*(const size_t *)a < *(const size_t *)b);
}

kin_status kin_query_add_rows(kin_query *query, kin_role role, const size_t *rows, size_t count, kin_error *error) {
    static const unsigned char marks_of[] = {[KIN_EXAMPLE] = KIN_MARK_EXAMPLE,
                                             [KIN_NEGATIVE] = KIN_MARK_NEGATIVE,
                                             [KIN_EXCLUDED] = 0,
                                             [KIN_ABSENT] = KIN_MARK_ABSENT,
                                             [KIN_HELD_OUT] = KIN_MARK_EXAMPLE | KIN_MARK_ABSENT};
    if ((size_t)role >= KIN_COUNT(marks_of))
        return KIN_FAIL(error, KIN_ERROR_CALL, "there is no role %d", (int)role);
    const kin_data *data = query->data;
    const unsigned marks = marks_of[role], with_vector = marks & (KIN_MARK_EXAMPLE | KIN_MARK_NEGATIVE);
    KIN_TRY(check_rows(query, marks, rows, count, error));
    kin_vectors *vectors = role == KIN_NEGATIVE ? &query->negatives : &query->examples;
    KIN_OWNED size_t *wanted = kin_allocate(count, sizeof *wanted);
    if (!wanted || !reserve_rows(&query->example_rows, count) || !reserve_rows(&query->absent, count) ||
        !reserve_vectors(vectors, with_vector ? count : 0, data->table.dimensions))
        return KIN_FAIL_MEMORY(error);

    size_t wanted_count = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t row = rows[i];
        const unsigned fresh = marks & ~query->marks[row]; /* a row that is named twice counts once */
        query->marks[row] |= marks;
        if (fresh & with_vector)
            wanted[wanted_count++] = row;
        if (fresh & KIN_MARK_EXAMPLE)
            query->example_rows.items[query->example_rows.count++] = row;
        if (fresh & KIN_MARK_ABSENT)
            query->absent.items[query->absent.count++] = row;
        if (kin_data_owns(data, row))
            kin_mask_clear(query->candidates, row - data->origin);
        if (kin_data_owns(data, row) && marks)
            kin_mask_clear(query->background, row - data->origin);
    }
    qsort(query->absent.items, query->absent.count, sizeof(size_t), compare_sizes);
    float *end = vectors->values + vectors->count * data->table.dimensions;
    vectors->count += wanted_count;
    return kin_data_fetch(data, wanted, wanted_count, end, error);
}

kin_status kin_query_add_vectors(kin_query *query, kin_role role, const float *values, size_t count, size_t dimensions,
                                 kin_error *error) {
    if (role != KIN_EXAMPLE && role != KIN_NEGATIVE)
        return KIN_FAIL(error, KIN_ERROR_CALL, "a vector can only be an example or a negative one");
    if (dimensions != query->data->table.dimensions)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "the examples have %zu dimensions, but the data has %zu", dimensions,
                        query->data->table.dimensions);
    if (count == 0)
        return KIN_OK;
    KIN_TRY(kin_require_finite(values, count, dimensions, error));
    kin_vectors *vectors = role == KIN_NEGATIVE ? &query->negatives : &query->examples;
    if (!reserve_vectors(vectors, count, dimensions) || !reserve_rows(&query->example_rows, count))
        return KIN_FAIL_MEMORY(error);
    memcpy(vectors->values + vectors->count * dimensions, values, count * dimensions * sizeof *values);
    vectors->count += count;
    while (query->example_rows.count < query->examples.count)
        query->example_rows.items[query->example_rows.count++] = KIN_NO_ROW;
    return KIN_OK;
}

kin_status kin_query_pose(const kin_query *query, const kin_options *options, kin_posed *posed, kin_error *error) {
    const kin_data *data = query->data;
    *posed = (kin_posed){.options = *kin_options_or_defaults(options)};
    posed->options.threads = (size_t)kin_thread_count(&posed->options, SIZE_MAX);
    posed->problem = (kin_problem){
        .data = data,
        .options = &posed->options,
        .dimensions = data->table.dimensions,
        .examples = query->examples,
        .negatives = query->negatives,
        .absent = query->absent.items,
        .absent_count = query->absent.count,
        .moments = data->moments,
        .background = query->background,
        .candidates = query->candidates,
    };
    if (query->examples.count == 0)
        return KIN_FAIL(error, KIN_ERROR_CALL, "a search needs at least one example");
    for (size_t i = 0; i < query->absent.count; i++)
        posed->problem.held_out_count += (query->marks[query->absent.items[i]] & KIN_MARK_EXAMPLE) != 0;
    KIN_TRY(kin_mask_count(data, query->background, &posed->problem.background_count, error));
    KIN_TRY(kin_mask_count(data, query->candidates, &posed->problem.candidate_count, error));
    if (query->absent.count == 0 || query->absent.count == data->table.rows)
        return KIN_OK;
    posed->moments = kin_allocate(data->table.dimensions, sizeof *posed->moments);
    if (!posed->moments)
        return KIN_FAIL_MEMORY(error);
    memcpy(posed->moments, data->moments, data->table.dimensions * sizeof *posed->moments);
    kin_moments_remove(&data->table, query->absent.items, query->absent.count, posed->moments);
    posed->problem.moments = posed->moments;
    return KIN_OK;
}

void kin_posed_free(kin_posed *posed) {
    free(posed->moments);
}
