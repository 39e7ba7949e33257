/* Finds the rows of a file that are like the given ones, and says why.
 *
 *   cc search.c $(pkg-config --cflags --libs kinscan) -o search
 *   ./search DATA ROW...
 */
#include <kinscan.h>
#include <stdio.h>
#include <stdlib.h>

static void print(const kin_data *data, const kin_result *result, const kin_explanation *why) {
    for (size_t i = 0; i < result->count; i++) {
        const char *id = kin_data_id(data, result->rows[i]);
        printf("%zu\t%g\t%s\n", result->rows[i], result->scores[i], id ? id : "");
    }
    for (size_t i = 0; i < why->reason_count && i < 3; i++) {
        const kin_reason *reason = &why->reasons[i];
        fprintf(stderr, "dimension %zu: %g in the examples, %g overall\n", reason->dimension.index,
                reason->example_mean, reason->data_mean);
    }
    for (size_t i = 0; i < result->note_count; i++)
        fprintf(stderr, "%s\n", result->notes[i]);
}

int main(int argc, char **argv) {
    if (argc < 3) {
        fprintf(stderr, "usage: %s DATA ROW...\n", argv[0]);
        return 2;
    }
    kin_error error;
    kin_options *options = NULL;
    kin_data *data = NULL;
    kin_query *query = NULL;
    kin_result *result = NULL;
    kin_explanation *why = NULL;

    /* KIN_OK is 0, so each chain stops at its first failure. */
    bool failed = kin_options_create(&options, &error) || kin_options_set(options, "method", "scan", &error) ||
                  kin_data_open(argv[1], options, &data, &error) || kin_query_create(data, &query, &error);
    for (int i = 2; i < argc && !failed; i++) {
        char *end = NULL;
        const size_t row = strtoull(argv[i], &end, 10);
        /* What is no row number may be an id. */
        failed = *end || end == argv[i] ? kin_query_add_ids(query, KIN_EXAMPLE, (const char **)&argv[i], 1, &error)
                                        : kin_query_add_rows(query, KIN_EXAMPLE, &row, 1, &error);
    }
    failed = failed || kin_search(query, options, &result, &error) || kin_explain(query, options, result, &why, &error);
    if (failed)
        fprintf(stderr, "%s\n", error.message);
    else
        print(data, result, why);

    kin_explanation_free(why);
    kin_result_free(result);
    kin_query_free(query);
    kin_data_free(data);
    kin_options_free(options);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
