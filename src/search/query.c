/* Building a query from rows and vectors. select.c finds rows by their text. */
#include "search/query.h"

#include <math.h>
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
    free(query->answered.items);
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

static int compare_sizes(const void *a, const void *b) {
    return (*(const size_t *)a > *(const size_t *)b) - (*(const size_t *)a < *(const size_t *)b);
}

kin_status kin_require_rows(const kin_data *data, const size_t *rows, size_t count, kin_error *error) {
    for (size_t i = 0; i < count; i++)
        if (rows[i] >= data->table.rows)
            return KIN_FAIL(error, KIN_ERROR_INPUT, "there is no row %zu: the %zu rows count from 0 to %zu", rows[i],
                            data->table.rows, data->table.rows - 1);
    return KIN_OK;
}

static kin_status check_rows(const kin_query *query, unsigned marks, const size_t *rows, size_t count,
                             kin_error *error) {
    static const struct {
        unsigned marks;
        const char *fault;
    } contradictions[] = {
        {KIN_MARK_EXAMPLE | KIN_MARK_NEGATIVE, "is both an example and a negative one"},
        {KIN_MARK_EXAMPLE | KIN_MARK_NO, "is an example, and cannot be answered no"},
        {KIN_MARK_NEGATIVE | KIN_MARK_YES, "is a negative example, and cannot be answered yes"},
    };
    if (marks & KIN_MARK_ABSENT && kin_group_size(query->data->group) > 1)
        return KIN_FAIL(error, KIN_ERROR_CALL, "rows cannot be absent from data that is spread over processes");
    KIN_TRY(kin_require_rows(query->data, rows, count, error));
    for (size_t i = 0; i < count; i++) {
        for (size_t each = 0; each < KIN_COUNT(contradictions); each++)
            if (((query->marks[rows[i]] | marks) & contradictions[each].marks) == contradictions[each].marks)
                return KIN_FAIL(error, KIN_ERROR_CALL, "row %zu %s", rows[i], contradictions[each].fault);
    }
    return KIN_OK;
}

static kin_status add_answers(kin_query *query, unsigned mark, const size_t *rows, size_t count, kin_error *error) {
    if (!reserve_rows(&query->answered, count))
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < count; i++) {
        unsigned char *marks = &query->marks[rows[i]];
        if (!(*marks & KIN_MARKS_OF_ANSWERS))
            query->answered.items[query->answered.count++] = rows[i];
        *marks = (*marks & ~KIN_MARKS_OF_ANSWERS) | mark;
    }
    return KIN_OK;
}

kin_status kin_query_add_rows(kin_query *query, kin_role role, const size_t *rows, size_t count, kin_error *error) {
    static const unsigned char marks_of[] = {[KIN_EXAMPLE] = KIN_MARK_EXAMPLE,
                                             [KIN_NEGATIVE] = KIN_MARK_NEGATIVE,
                                             [KIN_EXCLUDED] = 0,
                                             [KIN_ABSENT] = KIN_MARK_ABSENT,
                                             [KIN_HELD_OUT] = KIN_MARK_EXAMPLE | KIN_MARK_ABSENT,
                                             [KIN_YES] = KIN_MARK_YES,
                                             [KIN_NO] = KIN_MARK_NO,
                                             [KIN_SKIPPED] = KIN_MARK_SKIPPED};
    if ((size_t)role >= KIN_COUNT(marks_of))
        return KIN_FAIL(error, KIN_ERROR_CALL, "there is no role %d", (int)role);
    const kin_data *data = query->data;
    const unsigned marks = marks_of[role], with_vector = marks & (KIN_MARK_EXAMPLE | KIN_MARK_NEGATIVE);
    KIN_TRY(check_rows(query, marks, rows, count, error));
    if (marks & KIN_MARKS_OF_ANSWERS)
        return add_answers(query, marks, rows, count, error);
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
    KIN_TRY_READING(&data->table.mapping, kin_data_fetch(data, wanted, wanted_count, end, error), error);
    return KIN_OK;
}

kin_status kin_query_add_table_rows(kin_query *query, kin_role role, const float *values, size_t count,
                                    size_t dimensions, kin_error *error) {
    if (role != KIN_EXAMPLE && role != KIN_NEGATIVE)
        return KIN_FAIL(error, KIN_ERROR_CALL, "a vector can only be an example or a negative one");
    if (dimensions != query->data->table.dimensions)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "the examples have %zu dimensions, but the data has %zu", dimensions,
                        query->data->table.dimensions);
    if (count == 0)
        return KIN_OK;
    kin_vectors *vectors = role == KIN_NEGATIVE ? &query->negatives : &query->examples;
    if (!reserve_vectors(vectors, count, dimensions) || !reserve_rows(&query->example_rows, count))
        return KIN_FAIL_MEMORY(error);
    memcpy(vectors->values + vectors->count * dimensions, values, count * dimensions * sizeof *values);
    vectors->count += count;
    while (query->example_rows.count < query->examples.count)
        query->example_rows.items[query->example_rows.count++] = KIN_NO_ROW;
    return KIN_OK;
}

static bool lacks_infinities(const float *values, size_t count) {
    size_t i = 0;
    while (i < count && !isinf(values[i]))
        i++;
    return i == count;
}

kin_status kin_query_add_vectors(kin_query *query, kin_role role, const float *values, size_t count, size_t dimensions,
                                 kin_error *error) {
    if (dimensions == query->data->table.dimensions &&
        !(query->data->table.has_missing && lacks_infinities(values, count * dimensions)))
        KIN_TRY(kin_require_finite(values, count, dimensions, error));
    return kin_query_add_table_rows(query, role, values, count, dimensions, error);
}
