/* The stop flag in the scan, the baselines, explanations, and building and verifying an index. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/handles.h"
#include "support.h"

enum { ROWS = 600, DIMENSIONS = 40 };
static const size_t examples[] = {0, 1, 2};

static kin_data *wrap(const float *values) {
    kin_data *data = NULL;
    assert_ok(kin_data_wrap(values, ROWS, DIMENSIONS, NULL, &data, NULL));
    return data;
}

/* A search that was stopped must leave nothing half built for the next. */
static void check_method(const float *values, const char *method, const char *p_values) {
    int stop = 1;
    KIN_CLEANUP(kin_options_free_at) kin_options *options = OPTIONS("method", method, "k", "9", "p_values", p_values);
    KIN_CLEANUP(kin_data_free_at) kin_data *data = wrap(values);
    KIN_CLEANUP(kin_query_free_at) kin_query *query = NULL;
    KIN_CLEANUP(kin_result_free_at) kin_result *result = NULL;
    kin_explanation *explanation = NULL;
    kin_options_set_stop_flag(options, &stop);
    assert_ok(kin_query_create(data, &query, NULL));
    assert_ok(kin_query_add_rows(query, KIN_EXAMPLE, examples, KIN_COUNT(examples), NULL));
    assert_int_equal(kin_search(query, options, &result, NULL), KIN_ERROR_STOPPED);
    stop = 0;
    assert_ok(kin_search(query, options, &result, NULL));
    assert_int_equal(result->count, 9);
    stop = 1;
    assert_int_equal(kin_explain(query, options, result, &explanation, NULL), KIN_ERROR_STOPPED);
    assert_null(explanation);
}

static void opening_searching_and_explaining_stop(void **state) {
    (void)state;
    static const char *const methods[] = {"scan", "kdtree-post", "cosine-mean", "rrf", "linear-svm"};
    unsigned short seed[3] = {1};
    KIN_OWNED float *values = random_values(seed, (size_t)ROWS * DIMENSIONS);
    for (size_t i = 0; i < KIN_COUNT(methods); i++)
        check_method(values, methods[i], "normal");
    check_method(values, "scan", "rank");

    const int stop = 1;
    KIN_CLEANUP(kin_options_free_at) kin_options *options = OPTIONS("threads", "1");
    kin_options_set_stop_flag(options, &stop);
    kin_data *data = NULL;
    assert_int_equal(kin_data_wrap(values, ROWS, DIMENSIONS, options, &data, NULL), KIN_ERROR_STOPPED);
}

typedef struct {
    const char *stage;
    int stop;
} interruption;

static void stop_at_stage(void *context, const char *stage, size_t done, size_t total) {
    (void)done, (void)total;
    interruption *planned = context;
    planned->stop |= strcmp(stage, planned->stage) == 0;
}

static void an_index_that_is_stopped_at_any_stage_leaves_no_file(void **state) {
    (void)state;
    static const char *const stages[] = {"reading", "ranges", "moments", "codes", "landmarks", "ties", "checksums"};
    char folder[] = "/tmp/kinscan-stopping-XXXXXX", source[64], target[64];
    assert_non_null(mkdtemp(folder));
    snprintf(source, sizeof source, "%s/source.kin", folder);
    snprintf(target, sizeof target, "%s/target.kin", folder);
    unsigned short seed[3] = {2};
    KIN_OWNED float *values = random_values(seed, (size_t)ROWS * DIMENSIONS);
    KIN_CLEANUP(kin_data_free_at) kin_data *data = wrap(values);
    KIN_CLEANUP(kin_options_free_at) kin_options *options = OPTIONS("threads", "1");
    assert_ok(kin_index_save(data, source, options, NULL));
    interruption planned = {0};
    kin_options_set_stop_flag(options, &planned.stop);
    for (size_t i = 0; i < KIN_COUNT(stages); i++) {
        planned = (interruption){stages[i], 0};
        assert_int_equal(kin_index_build(source, target, options, stop_at_stage, &planned, NULL), KIN_ERROR_STOPPED);
    }
    assert_int_equal(kin_index_verify_with(source, options, NULL), KIN_ERROR_STOPPED);
    assert_ok(kin_index_verify(source, NULL));
    assert_int_equal(unlink(source), 0);
    assert_int_equal(rmdir(folder), 0); /* fails if anything else is there */
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(opening_searching_and_explaining_stop),
                                       cmocka_unit_test(an_index_that_is_stopped_at_any_stage_leaves_no_file)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
