/* evidence DATA
 *
 * Reads a query a line: a count, then that many example rows. Answers each with what contrast's cut is given, as
 * float32 numbers: how many sizes, terms and ranked rows there are; for each size its rows, whether it is a repeat,
 * and its terms; and the ranked rows, best first. */
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/handles.h"
#include "contrast/evidence.h"
#include "search/query.h"

static bool read_size(size_t *value) {
    char word[32];
    return scanf("%31s", word) == 1 && kin_parse_size(word, value);
}

static void write_number(size_t value) {
    fwrite(&(float){(float)value}, sizeof(float), 1, stdout);
}

static void write_evidence(const kin_ranking *ranking, const kin_evidence *evidence) {
    write_number(evidence->profile.count);
    write_number(KIN_TERMS);
    write_number(ranking->pool->count);
    for (size_t i = 0; i < evidence->profile.count; i++) {
        write_number(evidence->profile.sizes[i].end);
        write_number(evidence->profile.sizes[i].repeat);
        fwrite(evidence->terms[i], sizeof evidence->terms[i], 1, stdout);
    }
    for (size_t place = 0; place < ranking->pool->count; place++)
        write_number(kin_ranking_row(ranking, place)->row);
}

static kin_status answer_query(const kin_data *data, size_t count, kin_error *error) {
    KIN_CLEANUP(kin_query_free_at) kin_query *query = NULL;
    KIN_TRY(kin_query_create(data, &query, error));
    for (size_t i = 0, row = 0; i < count; i++) {
        if (!read_size(&row))
            return KIN_FAIL(error, KIN_ERROR_INPUT, "a query must hold its count of rows");
        KIN_TRY(kin_query_add_rows(query, KIN_EXAMPLE, &row, 1, error));
    }
    KIN_CLEANUP(kin_posed_free) kin_posed posed = {0};
    KIN_CLEANUP(kin_model_free) kin_model model = {0};
    KIN_CLEANUP(kin_pool_free) kin_pool pool = {0};
    KIN_CLEANUP(kin_ranking_free) kin_ranking ranking = {0};
    kin_evidence evidence;
    KIN_TRY(kin_query_pose(query, &(kin_options){.exact = true}, &posed, error));
    KIN_TRY(kin_model_fit(&posed.problem, &model, error));
    KIN_TRY(kin_pool_open(&model, KIN_UNORDERED, &pool, error));
    KIN_TRY(kin_ranking_make(&pool, &ranking, error));
    KIN_TRY(kin_evidence_gather(&ranking, &evidence, error));
    write_evidence(&ranking, &evidence);
    return KIN_OK;
}

static kin_status answer_queries(int argc, char **argv, kin_error *error) {
    if (argc != 2)
        return KIN_FAIL(error, KIN_ERROR_CALL, "usage: evidence DATA");
    KIN_CLEANUP(kin_data_free_at) kin_data *data = NULL;
    KIN_TRY(kin_data_open(argv[1], NULL, &data, error));
    for (size_t count = 0; read_size(&count);)
        KIN_TRY(answer_query(data, count, error));
    return KIN_OK;
}

int main(int argc, char **argv) {
    kin_error error;
    omp_set_num_threads(1);
    if (answer_queries(argc, argv, &error) == KIN_OK)
        return EXIT_SUCCESS;
    fprintf(stderr, "evidence: %s\n", error.message);
    return EXIT_FAILURE;
}
