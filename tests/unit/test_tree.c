/* The k-d tree against brute force. */
#include <math.h>
#include <stdio.h>

#include "base/handles.h"
#include "base/hits.h"
#include "support.h"

static int compare_hits(const void *a, const void *b) {
    const kin_hit *first = a, *second = b;
    return first->score != second->score ? (first->score < second->score ? -1 : 1) : kin_hits_compare_rows(a, b);
}

static double distance_to(const float *values, size_t dimensions, size_t row, size_t first, size_t count) {
    double squares = 0;
    for (size_t i = 0; i < dimensions; i++) {
        double centre = 0;
        for (size_t example = first; example < first + count; example++)
            centre += values[example * dimensions + i];
        const double gap = values[row * dimensions + i] - centre / (double)count;
        squares += gap * gap;
    }
    return squares;
}

/* The first rows are the examples. */
static void check(const float *values, size_t rows, size_t dimensions, size_t examples, size_t k) {
    KIN_CLEANUP(kin_data_free_at) kin_data *data = NULL;
    KIN_CLEANUP(kin_query_free_at) kin_query *query = NULL;
    assert_ok(kin_data_wrap(values, rows, dimensions, NULL, &data, NULL));
    assert_ok(kin_query_create(data, &query, NULL));
    for (size_t row = 0; row < examples; row++)
        assert_ok(kin_query_add_rows(query, KIN_HELD_OUT, &row, 1, NULL));
    KIN_OWNED kin_hit *expected = must_allocate(rows, sizeof *expected);
    char depth[32];
    snprintf(depth, sizeof depth, "%zu", k);
    for (int post = 0; post < 2; post++) {
        for (size_t row = examples; row < rows; row++) {
            double least = post ? INFINITY : distance_to(values, dimensions, row, 0, examples);
            for (size_t example = 0; post && example < examples; example++)
                least = fmin(least, distance_to(values, dimensions, row, example, 1));
            expected[row - examples] = (kin_hit){least, row};
        }
        qsort(expected, rows - examples, sizeof *expected, compare_hits);
        KIN_CLEANUP(kin_options_free_at)
        kin_options *options = OPTIONS("method", post ? "kdtree-post" : "kdtree-pre", "k", depth);
        KIN_CLEANUP(kin_result_free_at) kin_result *result = NULL;
        assert_ok(kin_search(query, options, &result, NULL));
        assert_int_equal(result->count, kin_min(k, rows - examples));
        for (size_t i = 0; i < result->count; i++) {
            assert_int_equal(result->rows[i], expected[i].row);
            assert_true(result->scores[i] == -sqrt(expected[i].score));
        }
    }
}

static void random_shapes_with_and_without_ties(void **state) {
    (void)state;
    unsigned short seed[3] = {8};
    for (size_t trial = 0; trial < 300; trial++) {
        const size_t examples = 1 + random_below(seed, 9), dimensions = 1 + random_below(seed, 12);
        const size_t rows = examples + 1 + random_below(seed, trial % 2 ? 70 : 2000);
        KIN_OWNED float *values = random_values(seed, rows * dimensions);
        for (size_t i = 0; trial % 3 == 0 && i < rows * dimensions; i++)
            values[i] = roundf(values[i]);
        check(values, rows, dimensions, examples, 1 + random_below(seed, trial % 5 ? rows / 4 + 1 : 2 * rows));
    }
}

static void many_copies_of_two_points(void **state) {
    (void)state;
    enum { ROWS = 200000 };
    KIN_OWNED float *values = must_allocate(ROWS, 2 * sizeof *values);
    for (size_t i = 0; i < (size_t)ROWS * 2; i++)
        values[i] = (float)(i / 2 % 2);
    check(values, ROWS, 2, 1, 1000);
    check(values, ROWS, 2, 3, 150000);
}

static void many_dimensions(void **state) {
    (void)state;
    unsigned short seed[3] = {9};
    KIN_OWNED float *values = random_values(seed, (size_t)300 * 4096);
    check(values, 300, 4096, 4, 70);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(random_shapes_with_and_without_ties),
                                       cmocka_unit_test(many_copies_of_two_points), cmocka_unit_test(many_dimensions)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
