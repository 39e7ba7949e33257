/* The library as a guest in another program: forks, the host's threads and signals, and files that change. */
#include "support.h"

#include <cblas.h>
#include <fcntl.h>
#include <omp.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/file.h"
#include "base/handles.h"
#include "data/data.h"

enum { ROWS = 3000, DIMENSIONS = 16, PATIENCE_SECONDS = 60 };

static float *values;
static char folder[] = "/tmp/kinscan-test-XXXXXX";

static int set_up(void) {
    values = random_values((unsigned short[3]){1}, ROWS * DIMENSIONS);
    for (size_t i = 0; i < ROWS * DIMENSIONS / 10; i++)
        values[i] += 2;
    return !mkdtemp(folder) || chdir(folder);
}

static int tear_down(void **state) {
    (void)state;
    free(values);
    unlink("data");
    return rmdir(folder);
}

static kin_data *wrap_values(void) {
    kin_data *data = NULL;
    assert_ok(kin_data_wrap(values, ROWS, DIMENSIONS, NULL, &data, NULL));
    return data;
}

/* A digest of a search's matches, or 0 if it failed. It asserts nothing, so other threads and children may call it. */
static uint64_t search(const kin_data *data, const char *method, kin_error *error) {
    KIN_CLEANUP(kin_options_free_at) kin_options *options = NULL;
    KIN_CLEANUP(kin_query_free_at) kin_query *query = NULL;
    KIN_CLEANUP(kin_result_free_at) kin_result *result = NULL;
    if (kin_options_create(&options, error) || kin_options_set(options, "method", method, error) ||
        kin_options_set(options, "threads", "3", error) || kin_options_set(options, "k", "200", error) ||
        kin_query_create(data, &query, error) ||
        kin_query_add_rows(query, KIN_EXAMPLE, (const size_t[]){0, 1, 2}, 3, error) ||
        kin_search(query, options, &result, error))
        return 0;
    uint64_t digest = 1;
    for (size_t i = 0; i < result->count; i++)
        digest = digest * 31 + result->rows[i];
    return digest;
}

/* Runs `job` in a forked child, and returns the child's wait status. A child that hangs is ended by SIGALRM. */
static int in_child(bool (*job)(const void *), const void *argument) {
    const pid_t child = fork();
    if (child == 0) {
        alarm(PATIENCE_SECONDS);
        _exit(!job(argument));
    }
    int status = -1;
    assert_int_equal(waitpid(child, &status, 0), child);
    return status;
}

/* ---- Forks and threads ---- */

typedef struct {
    const kin_data *data;
    uint64_t digest;
} search_job;

static bool finds_the_same(const void *argument) {
    const search_job *job = argument;
    return search(job->data, "contrast", NULL) == job->digest && search(job->data, "kdtree-pre", NULL) != 0;
}

static void *search_on_a_thread(void *argument) {
    search_job *job = argument;
    job->digest = search(job->data, "contrast", NULL);
    return NULL;
}

static void a_child_searches_after_its_parent_has(void **state) {
    (void)state;
    KIN_CLEANUP(kin_data_free_at) kin_data *used = wrap_values(), *fresh = wrap_values();
    const search_job job = {fresh, search(used, "contrast", NULL)};
    assert_int_equal(in_child(finds_the_same, &job), 0);
    assert_true(finds_the_same(&job));
}

static void *take_cache_lock(void *data) {
    kin_lock_take(&((kin_data *)data)->cache->filling);
    return NULL;
}

static void a_child_searches_though_another_thread_was_filling_the_cache(void **state) {
    (void)state;
    KIN_CLEANUP(kin_data_free_at) kin_data *used = wrap_values(), *locked = wrap_values();
    const search_job job = {locked, search(used, "contrast", NULL)};
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, take_cache_lock, locked), 0);
    pthread_join(thread, NULL);
    assert_int_equal(in_child(finds_the_same, &job), 0);
    kin_lock_release(&locked->cache->filling);
}

static void threads_search_at_once_and_leave_the_hosts_settings(void **state) {
    (void)state;
    enum { THREADS = 4, HOSTS_THREADS = 3 };
    KIN_CLEANUP(kin_data_free_at) kin_data *alone = wrap_values(), *shared = wrap_values();
    openblas_set_num_threads(1);
    const uint64_t expected = search(alone, "contrast", NULL);
    openblas_set_num_threads(HOSTS_THREADS);
    omp_set_num_threads(HOSTS_THREADS);
    const int blas_threads = openblas_get_num_threads();
    pthread_t threads[THREADS];
    search_job jobs[THREADS];
    for (size_t i = 0; i < THREADS; i++) {
        jobs[i].data = shared;
        assert_int_equal(pthread_create(&threads[i], NULL, search_on_a_thread, &jobs[i]), 0);
    }
    assert_true(expected != 0 && search(shared, "contrast", NULL) == expected);
    for (size_t i = 0; i < THREADS; i++) {
        pthread_join(threads[i], NULL);
        assert_int_equal(jobs[i].digest, expected);
    }
    assert_int_equal(openblas_get_num_threads(), blas_threads);
    assert_int_equal(omp_get_max_threads(), HOSTS_THREADS);
}

/* ---- Files that change ---- */

enum { LARGE = KIN_LARGEST_COPIED_FILE + 5000 };

/* Rewrites the file "data" in place. */
static void write_bytes(unsigned char byte, size_t size) {
    KIN_OWNED unsigned char *bytes = must_allocate(size, 1);
    KIN_CLEANUP(kin_stream_close_at) FILE *file = fopen("data", "wb");
    assert_int_equal(fwrite(memset(bytes, byte, size), 1, size, file), size);
}

/* The file seems old, as a coarse clock could otherwise give its next version the same time. */
static kin_mapping map_ones(size_t size) {
    kin_mapping mapping;
    write_bytes(1, size);
    assert_int_equal(utimensat(AT_FDCWD, "data", (const struct timespec[2]){{1, 0}, {1, 0}}, 0), 0);
    assert_ok(kin_mapping_open("data", &mapping, NULL));
    return mapping;
}

static void a_small_file_keeps_its_old_bytes(void **state) {
    (void)state;
    KIN_CLEANUP(kin_mapping_close) kin_mapping mapping = map_ones(KIN_LARGEST_COPIED_FILE);
    write_bytes(2, 10);
    kin_mapping_release(&mapping, 0, mapping.size);
    assert_true(mapping.bytes[0] == 1 && mapping.bytes[mapping.size - 1] == 1);
    assert_ok(kin_mapping_unchanged(&mapping, NULL));
}

static void a_large_file_may_be_removed_but_not_rewritten(void **state) {
    (void)state;
    kin_error error;
    KIN_CLEANUP(kin_mapping_close) kin_mapping removed = map_ones(LARGE);
    unlink("data");
    KIN_CLEANUP(kin_mapping_close) kin_mapping rewritten = map_ones(LARGE);
    write_bytes(2, LARGE);
    assert_ok(kin_mapping_unchanged(&removed, NULL));
    assert_int_equal(removed.bytes[LARGE - 1], 1);
    assert_int_equal(kin_mapping_unchanged(&rewritten, &error), KIN_ERROR_INPUT);
    assert_non_null(strstr(error.message, "data: the file changed while it was open"));
}

/* cmocka has its own handler for SIGBUS during a test, so main runs the next two in children before any test. */
static bool reads_zeros_from_a_truncated_file(const void *unused) {
    (void)unused;
    const kin_mapping mapping = map_ones(LARGE);
    const volatile unsigned char *bytes = mapping.bytes;
    return truncate("data", 100) == 0 && bytes[LARGE - 1] == 0 && bytes[LARGE / 2] == 0 && bytes[0] == 1 &&
           kin_mapping_unchanged(&mapping, NULL) == KIN_ERROR_INPUT;
}

static void exit_with_success(int number) {
    (void)number;
    _exit(0);
}

static bool touches_a_lost_page_of_its_own(const void *with_handler) {
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    signal(SIGBUS, with_handler ? exit_with_success : SIG_DFL);
    const kin_mapping watched = map_ones(LARGE);
    const volatile char *own = mmap(NULL, LARGE, PROT_READ, MAP_SHARED, open("data", O_RDONLY), 0);
    if (watched.watch && truncate("data", 0) == 0)
        (void)own[0];
    return false;
}

static int truncated_status, handled_status, unhandled_status;

static void only_the_librarys_own_bus_errors_are_absorbed(void **state) {
    (void)state;
    assert_int_equal(truncated_status, 0);
    assert_int_equal(handled_status, 0);
    assert_true(WIFSIGNALED(unhandled_status) && WTERMSIG(unhandled_status) == SIGBUS);
}

static void every_call_refuses_data_whose_file_changed(void **state) {
    (void)state;
    enum { WIDTH = 512, LENGTH = LARGE / WIDTH / sizeof(float) };
    KIN_OWNED float *wide = random_values((unsigned short[3]){2}, LENGTH * WIDTH);
    FILE *file = fopen("data.fbin", "wb");
    fwrite((const uint32_t[]){LENGTH, WIDTH}, sizeof(uint32_t), 2, file);
    fwrite(wide, sizeof *wide, LENGTH * WIDTH, file);
    fclose(file);
    KIN_CLEANUP(kin_data_free_at) kin_data *data = NULL;
    KIN_CLEANUP(kin_query_free_at) kin_query *query = NULL;
    KIN_CLEANUP(kin_options_free_at) kin_options *options = OPTIONS("method", "scan");
    KIN_CLEANUP(kin_result_free_at) kin_result *result = NULL, *again = NULL;
    assert_ok(kin_data_open("data.fbin", NULL, &data, NULL));
    assert_ok(kin_query_create(data, &query, NULL));
    assert_ok(kin_query_add_rows(query, KIN_EXAMPLE, (const size_t[]){0, 1}, 2, NULL));
    assert_ok(kin_search(query, options, &result, NULL));
    assert_true(truncate("data.fbin", 0) == 0 && unlink("data.fbin") == 0);

    kin_explanation *explanation = NULL;
    assert_int_equal(kin_data_unchanged(data, NULL), KIN_ERROR_INPUT);
    assert_int_equal(kin_search(query, options, &again, NULL), KIN_ERROR_INPUT);
    assert_int_equal(kin_explain(query, options, result, &explanation, NULL), KIN_ERROR_INPUT);
    assert_int_equal(kin_query_add_rows(query, KIN_EXAMPLE, (const size_t[]){5}, 1, NULL), KIN_ERROR_INPUT);
    assert_int_equal(kin_index_save(data, "data.kin", NULL, NULL), KIN_ERROR_INPUT);
    assert_int_not_equal(access("data.kin", F_OK), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_child_searches_after_its_parent_has),
        cmocka_unit_test(a_child_searches_though_another_thread_was_filling_the_cache),
        cmocka_unit_test(threads_search_at_once_and_leave_the_hosts_settings),
        cmocka_unit_test(a_small_file_keeps_its_old_bytes),
        cmocka_unit_test(a_large_file_may_be_removed_but_not_rewritten),
        cmocka_unit_test(only_the_librarys_own_bus_errors_are_absorbed),
        cmocka_unit_test(every_call_refuses_data_whose_file_changed),
    };
    if (set_up() != 0)
        return EXIT_FAILURE;
    truncated_status = in_child(reads_zeros_from_a_truncated_file, NULL);
    handled_status = in_child(touches_a_lost_page_of_its_own, "with a handler");
    unhandled_status = in_child(touches_a_lost_page_of_its_own, NULL);
    return cmocka_run_group_tests(tests, NULL, tear_down);
}
