/* timer DATA held-out|example [OPTION VALUE]...
 *
 * Reads queries of three lines: the examples, the rows answered yes and the rows answered no, each as a count and that
 * many rows. Replies to each at once with a line: the milliseconds from making the query to holding its result, the
 * scan's dimensions, the number of questions, the questions, and the rows found. The time of contrast includes its
 * explanation, which the command computes for the trust figures that it prints. */
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/handles.h"
#include "base/words.h"

enum { MOST_ROWS = 1024 };

typedef struct {
    kin_role role;
    size_t count, rows[MOST_ROWS];
} row_list;

enum { LISTS = 3 };

static bool read_size(size_t *value) {
    char word[32];
    return scanf("%31s", word) == 1 && kin_parse_size(word, value);
}

static bool read_list(row_list *list) {
    bool read = read_size(&list->count) && list->count <= MOST_ROWS;
    for (size_t i = 0; read && i < list->count; i++)
        read = read_size(&list->rows[i]);
    return read;
}

static kin_status time_query(const kin_data *data, const kin_options *options, const row_list *lists,
                             kin_error *error) {
    KIN_CLEANUP(kin_query_free_at) kin_query *query = NULL;
    KIN_CLEANUP(kin_result_free_at) kin_result *result = NULL;
    const double start = omp_get_wtime();
    KIN_TRY(kin_query_create(data, &query, error));
    for (const row_list *list = lists; list < lists + LISTS; list++)
        KIN_TRY(kin_query_add_rows(query, list->role, list->rows, list->count, error));
    KIN_TRY(kin_search(query, options, &result, error));
    if (strcmp(result->method, "contrast") == 0) {
        kin_explanation *explanation = NULL;
        KIN_TRY(kin_explain(query, options, result, &explanation, error));
        kin_explanation_free(explanation);
    }
    printf("%.6f %zu %zu", 1000 * (omp_get_wtime() - start), result->dimension_count, result->ask_count);
    for (size_t i = 0; i < result->ask_count; i++)
        printf(" %zu", result->ask[i]);
    for (size_t i = 0; i < result->count; i++)
        printf(" %zu", result->rows[i]);
    putchar('\n');
    fflush(stdout);
    return KIN_OK;
}

static kin_status time_queries(int argc, char **argv, kin_error *error) {
    if (argc < 3 || argc % 2 == 0)
        return KIN_FAIL(error, KIN_ERROR_CALL, "usage: timer DATA held-out|example [OPTION VALUE]...");
    KIN_CLEANUP(kin_options_free_at) kin_options *options = NULL;
    KIN_CLEANUP(kin_data_free_at) kin_data *data = NULL;
    KIN_TRY(kin_options_create(&options, error));
    for (int i = 3; i < argc; i += 2)
        KIN_TRY(kin_options_set(options, argv[i], argv[i + 1], error));
    KIN_TRY(kin_data_open(argv[1], options, &data, error));
    const kin_role role = strcmp(argv[2], "held-out") == 0 ? KIN_HELD_OUT : KIN_EXAMPLE;
    row_list lists[LISTS] = {{.role = role}, {.role = KIN_YES}, {.role = KIN_NO}};
    for (size_t next = 0; read_list(&lists[next]); next = (next + 1) % LISTS)
        if (next == LISTS - 1)
            KIN_TRY(time_query(data, options, lists, error));
    if (!feof(stdin))
        return KIN_FAIL(error, KIN_ERROR_INPUT, "a list must hold its count of rows, up to %d", MOST_ROWS);
    return KIN_OK;
}

int main(int argc, char **argv) {
    kin_error error;
    if (time_queries(argc, argv, &error) == KIN_OK)
        return EXIT_SUCCESS;
    fprintf(stderr, "timer: %s\n", error.message);
    return EXIT_FAILURE;
}
