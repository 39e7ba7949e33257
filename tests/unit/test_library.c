/* What the header promises that the command line cannot show. */
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/handles.h"
#include "support.h"

enum { ROWS = 3000, DIMENSIONS = 20, PLANTED = 200, THREADS = 4 };
static const size_t examples[] = {0, 1, 2, 3, 4, 5};

static float *planted_values(void) {
    unsigned short seed[3] = {10};
    float *values = random_values(seed, (size_t)ROWS * DIMENSIONS);
    for (size_t i = 0; i < (size_t)PLANTED * DIMENSIONS; i++)
        values[i] += i % 2 ? 2 : -2;
    return values;
}

/* NULL on a failure, since cmocka cannot assert on another thread. */
static kin_result *search(const kin_data *data, kin_role role, const kin_options *options) {
    KIN_CLEANUP(kin_query_free_at) kin_query *query = NULL;
    kin_result *result = NULL;
    if (kin_query_create(data, &query, NULL) == KIN_OK &&
        kin_query_add_rows(query, role, examples, KIN_COUNT(examples), NULL) == KIN_OK)
        kin_search(query, options, &result, NULL);
    return result;
}

typedef struct {
    const kin_data *data;
    const kin_options *options;
} task;

static void *search_on_thread(void *context) {
    return search(((const task *)context)->data, KIN_EXAMPLE, ((const task *)context)->options);
}

static void one_index_serves_many_threads(void **state) {
    (void)state;
    KIN_OWNED float *values = planted_values();
    KIN_CLEANUP(kin_data_free_at) kin_data *plain = NULL;
    KIN_CLEANUP(kin_data_free_at) kin_data *index = NULL;
    char path[] = "/tmp/kinscan-test-XXXXXX";
    close(mkstemp(path));
    assert_ok(kin_data_wrap(values, ROWS, DIMENSIONS, NULL, &plain, NULL));
    assert_ok(kin_index_save(plain, path, NULL, NULL));
    assert_ok(kin_data_open(path, NULL, &index, NULL));
    unlink(path);
    for (size_t method = 0; kin_method_at(method); method++) {
        KIN_CLEANUP(kin_options_free_at)
        kin_options *options = OPTIONS("method", kin_method_at(method)->name, "k", "150");
        KIN_CLEANUP(kin_result_free_at) kin_result *expected = search(plain, KIN_EXAMPLE, options);
        task shared = {index, options};
        pthread_t threads[THREADS];
        for (size_t i = 0; i < THREADS; i++)
            assert_int_equal(pthread_create(&threads[i], NULL, search_on_thread, &shared), 0);
        for (size_t i = 0; i < THREADS; i++) {
            KIN_CLEANUP(kin_result_free_at) kin_result *result = NULL;
            pthread_join(threads[i], (void **)&result);
            assert_true(result && expected && result->count == expected->count && result->count > 0 &&
                        memcmp(result->rows, expected->rows, result->count * sizeof(size_t)) == 0);
        }
    }
}

static void holding_out_equals_deleting_and_ranking_all_keeps_the_matches(void **state) {
    (void)state;
    const size_t count = KIN_COUNT(examples);
    KIN_OWNED float *values = planted_values();
    KIN_CLEANUP(kin_data_free_at) kin_data *whole = NULL;
    KIN_CLEANUP(kin_data_free_at) kin_data *rest = NULL;
    KIN_CLEANUP(kin_query_free_at) kin_query *query = NULL;
    assert_ok(kin_data_wrap(values, ROWS, DIMENSIONS, NULL, &whole, NULL));
    assert_ok(kin_data_wrap(values + count * DIMENSIONS, ROWS - count, DIMENSIONS, NULL, &rest, NULL));
    assert_ok(kin_query_create(rest, &query, NULL));
    assert_ok(kin_query_add_vectors(query, KIN_EXAMPLE, values, count, DIMENSIONS, NULL));
    static const char *const methods[] = {"scan", "scan-both", "kdtree-pre-z", "kdtree-post-z", "rrf", "autocut"};
    for (size_t method = 0; method < KIN_COUNT(methods); method++) {
        KIN_CLEANUP(kin_options_free_at) kin_options *options = OPTIONS("method", methods[method], "k", "900");
        KIN_CLEANUP(kin_result_free_at) kin_result *deleted = NULL;
        assert_ok(kin_search(query, options, &deleted, NULL));
        assert_ok(kin_options_set(options, "rank_all", "yes", NULL));
        KIN_CLEANUP(kin_result_free_at) kin_result *held = search(whole, KIN_HELD_OUT, options);
        assert_true(held && held->count == deleted->count && held->ranked == ROWS - count);
        for (size_t i = 0; held && i < held->count; i++)
            assert_int_equal(held->rows[i], deleted->rows[i] + count);
    }
}

/* On so few rows nothing is sampled, so the rows' numbers do not matter. The first search leaves a graph of all rows
 * behind, which the second must not use. */
static void absent_rows_leave_no_trace_in_contrast(void **state) {
    (void)state;
    enum { FIRST = PLANTED - 30, KEPT = 200, ALL = 900 };
    KIN_OWNED float *values = planted_values();
    KIN_CLEANUP(kin_data_free_at) kin_data *whole = NULL;
    KIN_CLEANUP(kin_data_free_at) kin_data *part = NULL;
    assert_ok(kin_data_wrap(values, ALL, DIMENSIONS, NULL, &whole, NULL));
    assert_ok(kin_data_wrap(values + (size_t)FIRST * DIMENSIONS, KEPT, DIMENSIONS, NULL, &part, NULL));
    kin_result_free(search(whole, KIN_EXAMPLE, NULL));
    kin_result *results[2] = {NULL};
    for (size_t i = 0; i < 2; i++) {
        KIN_CLEANUP(kin_query_free_at) kin_query *query = NULL;
        assert_ok(kin_query_create(i ? part : whole, &query, NULL));
        assert_ok(kin_query_add_vectors(query, KIN_EXAMPLE, values, 5, DIMENSIONS, NULL));
        for (size_t row = 0; i == 0 && row < ALL; row++)
            if (row < FIRST || row >= FIRST + KEPT)
                assert_ok(kin_query_add_rows(query, KIN_ABSENT, &row, 1, NULL));
        assert_ok(kin_search(query, NULL, &results[i], NULL));
    }
    assert_int_equal(results[0]->count, 30);
    assert_int_equal(results[1]->count, 30);
    for (size_t i = 0; i < 30; i++) {
        assert_int_equal(results[0]->rows[i], FIRST + results[1]->rows[i]);
        assert_true(fabs(results[0]->scores[i] - results[1]->scores[i]) < 1e-4);
    }
    kin_result_free(results[0]);
    kin_result_free(results[1]);
}

static void wrong_calls_fail_and_change_nothing(void **state) {
    (void)state;
    const float values[] = {1, 2, 3, 5, 8, NAN};
    kin_error error;
    KIN_CLEANUP(kin_data_free_at) kin_data *data = NULL;
    KIN_CLEANUP(kin_query_free_at) kin_query *query = NULL;
    KIN_CLEANUP(kin_result_free_at) kin_result *result = NULL;
    assert_int_equal(kin_data_wrap(values, 3, 2, NULL, &data, &error), KIN_ERROR_INPUT);
    assert_non_null(strstr(error.message, "row 2, column 1"));
    assert_ok(kin_data_wrap(values, 5, 1, NULL, &data, NULL));
    assert_ok(kin_query_create(data, &query, NULL));
    assert_int_equal(kin_query_add_rows(query, KIN_EXAMPLE, (size_t[]){1, 5}, 2, &error), KIN_ERROR_INPUT);
    assert_int_equal(kin_query_add_vectors(query, KIN_EXAMPLE, values, 1, 2, &error), KIN_ERROR_INPUT);
    assert_int_equal(kin_query_add_vectors(query, KIN_EXCLUDED, values, 1, 1, &error), KIN_ERROR_CALL);
    assert_int_equal(kin_search(query, NULL, &result, &error), KIN_ERROR_CALL);
    assert_ok(kin_query_add_rows(query, KIN_EXAMPLE, (size_t[]){0, 0}, 2, NULL));
    assert_int_equal(kin_query_add_rows(query, KIN_NEGATIVE, (size_t[]){4, 0}, 2, &error), KIN_ERROR_CALL);
    assert_ok(kin_query_add_rows(query, KIN_EXCLUDED, (size_t[]){2}, 1, NULL));
    KIN_CLEANUP(kin_options_free_at) kin_options *options = OPTIONS("method", "kdtree-pre", "k", "9");
    assert_int_equal(kin_options_set(options, "metod", "scan", &error), KIN_ERROR_CALL);
    assert_non_null(strstr(error.message, "the nearest is 'method'"));
    assert_ok(kin_search(query, options, &result, NULL));
    assert_int_equal(result->example_count, 1);
    assert_int_equal(result->count, 3);
    assert_memory_equal(result->rows, ((size_t[]){1, 3, 4}), 3 * sizeof(size_t));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_index_serves_many_threads),
        cmocka_unit_test(holding_out_equals_deleting_and_ranking_all_keeps_the_matches),
        cmocka_unit_test(absent_rows_leave_no_trace_in_contrast),
        cmocka_unit_test(wrong_calls_fail_and_change_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
