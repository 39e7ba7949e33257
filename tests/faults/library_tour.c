#include "library_tour.h"

#include <math.h>
#include <stdio.h>

#include "base/error.h"
#include "base/handles.h"

enum { ROWS = 12, DIMENSIONS = 2 };

static const float values[ROWS][DIMENSIONS] = {{1, 1}, {9, 8}, {8, 9}, {1, 2}, {9, 9}, {2, 1},
                                               {8, 8}, {7, 9}, {2, 2}, {7, 7}, {9, 7}, {8, 7}};
static const char *const ids[ROWS] = {"a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "l"};
static const char *const sites[ROWS] = {"north", "south", "north", "north", "south", "north",
                                        "south", "north", "north", "south", "south", "north"};

static kin_status search_and_print(const kin_query *query, kin_error *error) {
    KIN_CLEANUP(kin_result_free_at) kin_result *result = NULL;
    KIN_TRY(kin_search(query, NULL, &result, error));
    for (size_t i = 0; i < result->count; i++)
        printf("%zu %g\n", result->rows[i], result->scores[i]);
    kin_explanation *explanation = NULL;
    KIN_TRY(kin_explain(query, NULL, result, &explanation, error));
    printf("%zu reasons, p = %g\n", explanation->reason_count, explanation->p_value);
    kin_explanation_free(explanation);
    return KIN_OK;
}

static kin_status tour_a_matrix(kin_error *error) {
    KIN_CLEANUP(kin_data_free_at) kin_data *data = NULL;
    KIN_TRY(kin_data_wrap(&values[0][0], ROWS, DIMENSIONS, NULL, &data, error));
    KIN_TRY(kin_data_set_names(data, (const char *const[]){"x", "y"}, error));
    KIN_TRY(kin_data_add_text(data, "id", ids, true, error));
    KIN_TRY(kin_data_add_text(data, "site", sites, false, error));
    KIN_CLEANUP(kin_query_free_at) kin_query *query = NULL;
    KIN_TRY(kin_query_create(data, &query, error));
    KIN_TRY(kin_query_add_ids(query, KIN_EXAMPLE, (const char *const[]){"a", "d"}, 2, error));
    KIN_TRY(kin_query_add_vectors(query, KIN_NEGATIVE, values[1], 1, DIMENSIONS, error));
    KIN_TRY(kin_query_add_rows(query, KIN_ABSENT, (const size_t[]){11}, 1, error));
    KIN_TRY(kin_query_restrict(query, "site", sites, 1, error));
    KIN_TRY(search_and_print(query, error));
    KIN_TRY(kin_index_save(data, "tour.kin", NULL, error));
    return kin_index_verify("tour.kin", error);
}

static void free_check_at(kin_check **check) {
    kin_check_free(*check);
}

static kin_status check_and_print(const kin_query *query, kin_error *error) {
    KIN_CLEANUP(kin_result_free_at) kin_result *result = NULL;
    KIN_CLEANUP(free_check_at) kin_check *check = NULL;
    KIN_TRY(kin_search(query, NULL, &result, error));
    KIN_TRY(kin_check_draw(query, NULL, result, 4, &check, error));
    KIN_TRY(kin_check_add_rows(check, KIN_YES, check->rows, 2, error));
    KIN_TRY(kin_check_add_rows(check, KIN_NO, check->rows + 2, 2, error));
    printf("precision %g, recall %g, %zu notes\n", check->precision.estimate, check->recall.estimate,
           check->note_count);
    return KIN_OK;
}

static kin_status tour_a_table(kin_error *error) {
    static const double ages[ROWS] = {20, 61, 58, NAN, 66, 23, 70, 64, 19, 59, 62, 68};
    const kin_table_column columns[] = {
        {.name = "id", .texts = ids}, {.name = "age", .numbers = ages}, {.name = "site", .texts = sites}};
    KIN_CLEANUP(kin_options_free_at) kin_options *options = NULL;
    KIN_TRY(kin_options_create(&options, error));
    KIN_TRY(kin_options_set(options, "categories", "site", error));
    KIN_CLEANUP(kin_data_free_at) kin_data *data = NULL, *embedded = NULL;
    KIN_TRY(kin_data_from_columns(columns, KIN_COUNT(columns), ROWS, options, &data, error));
    const kin_table_column vectors = {.name = "embedding", .vectors = &values[0][0], .width = DIMENSIONS};
    KIN_TRY(kin_data_from_columns(&vectors, 1, ROWS, NULL, &embedded, error));
    printf("%s\n%s\n", kin_data_summary(data), kin_data_summary(embedded));
    KIN_CLEANUP(kin_query_free_at) kin_query *query = NULL;
    KIN_TRY(kin_query_create(data, &query, error));
    KIN_TRY(kin_query_add_columns(query, KIN_EXAMPLE, columns, KIN_COUNT(columns), 1, options, error));
    KIN_TRY(kin_query_add_rows(query, KIN_YES, (const size_t[]){5}, 1, error));
    KIN_TRY(kin_query_add_rows(query, KIN_NO, (const size_t[]){4}, 1, error));
    KIN_TRY(kin_query_filter(query, (const char *const[]){"age<69"}, 1, error));
    return check_and_print(query, error);
}

static kin_status tour_a_file_of_text(bool as_lines, kin_error *error) {
    kin_text_table *table = NULL;
    KIN_TRY(kin_text_table_read("table.csv", as_lines, NULL, &table, error));
    kin_text_table_free(table);
    return KIN_OK;
}

kin_status library_tour(kin_error *error) {
    KIN_TRY(tour_a_matrix(error));
    KIN_TRY(tour_a_table(error));
    KIN_TRY(tour_a_file_of_text(false, error));
    return tour_a_file_of_text(true, error);
}
