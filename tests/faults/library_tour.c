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

kin_status library_tour(kin_error *error) {
    return tour_a_matrix(error);
}
