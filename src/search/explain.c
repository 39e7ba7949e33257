/* Explanations: the reasons, and a test of whether the examples share anything. contrast has its own test. For the
 * other methods, the score of the scan's Step 1 is compared with that of random rows. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/blas.h"
#include "base/memory.h"
#include "base/random.h"
#include "contrast/contrast.h"
#include "scan/pattern.h"
#include "scan/scan.h"
#include "search/methods.h"
#include "search/query.h"
#include "search/reasons.h"

/* Unless the options give a number, the test tries as many random sets as take a few milliseconds. */
enum { FEWEST_SETS = 39, MOST_SETS = 999, QUICK_WORK = 2000000 };

/* Copies of one row are unusual together wherever that row is, which says nothing about a set. */
static kin_status drop_copies(const kin_vectors *all, size_t dimensions, kin_vectors *distinct, kin_error *error) {
    KIN_CLEANUP(kin_hits_free) kin_hits by_hash = {0};
    KIN_TRY(kin_hits_reserve(&by_hash, all->count, error));
    *distinct = (kin_vectors){.values = kin_allocate(all->count, dimensions * sizeof(float))};
    if (!distinct->values)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < all->count; i++)
        by_hash.items[by_hash.count++] = (kin_hit){
            kin_vectors_hash(&(kin_vectors){.values = all->values + i * dimensions, .count = 1}, dimensions), i};
    KIN_TRY(kin_hits_keep_best(&by_hash, SIZE_MAX, error));
    for (size_t i = 0; i < all->count; i++) {
        const float *vector = all->values + by_hash.items[i].row * dimensions;
        float *next = distinct->values + distinct->count * dimensions;
        if (distinct->count == 0 || !kin_vectors_equal(vector, next - dimensions, dimensions)) {
            memcpy(next, vector, dimensions * sizeof *vector);
            distinct->count++;
        }
    }
    return KIN_OK;
}

/* Draws `count` distinct rows of the database. `taken` has a flag for each row, all false before and after. */
static void draw_rows(const kin_query *query, const gsl_rng *random, bool *taken, size_t *rows, size_t count) {
    for (size_t drawn = 0; drawn < count;) {
        const uint64_t high = gsl_rng_get(random);
        const size_t row = (high << 32 | gsl_rng_get(random)) % query->data->table.rows;
        if (!taken[row] && !(query->marks[row] & KIN_MARK_ABSENT)) {
            taken[row] = true;
            rows[drawn++] = row;
        }
    }
    for (size_t i = 0; i < count; i++)
        taken[rows[i]] = false;
}

static kin_status test_pattern(const kin_query *query, const kin_problem *problem, const kin_thresholds *thresholds,
                               kin_explanation *explanation, kin_error *error) {
    kin_vectors distinct = {0};
    const kin_status dropped = drop_copies(&problem->examples, problem->dimensions, &distinct, error);
    KIN_OWNED float *values = distinct.values; /* later, each random set's */
    KIN_TRY(dropped);
    const size_t count = distinct.count;
    if (count < 2 || count >= problem->data->table.rows - problem->absent_count)
        return KIN_OK;
    const size_t quick = QUICK_WORK / (thresholds->column_count * (count + thresholds->levels));
    const size_t asked = problem->options->permutations;
    const size_t sets = asked ? asked : kin_min(kin_max(quick, FEWEST_SETS), MOST_SETS);
    KIN_CLEANUP(kin_random_close) gsl_rng random = {0};
    KIN_OWNED bool *taken = kin_allocate_zeros(problem->data->table.rows, sizeof *taken);
    KIN_OWNED size_t *rows = kin_allocate(count, sizeof *rows);
    /* With one seed for all queries, every p-value would share the same few sets' luck. */
    if (!taken || !rows || !kin_random_open(&random, kin_vectors_hash(&distinct, problem->dimensions)))
        return KIN_FAIL_MEMORY(error);
    kin_subset observed;
    KIN_TRY(kin_pattern_score(problem, thresholds, &distinct, &observed, error));
    size_t as_high = 0;
    for (size_t set = 0; set < sets; set++) {
        draw_rows(query, &random, taken, rows, count);
        KIN_TRY(kin_data_fetch(problem->data, rows, count, values, error));
        kin_subset subset;
        KIN_TRY(kin_pattern_score(problem, thresholds, &distinct, &subset, error));
        as_high += subset.score >= observed.score;
    }
    explanation->permutations = sets;
    explanation->p_value = (double)(as_high + 1) / (double)(sets + 1);
    return KIN_OK;
}

static kin_status explain(const kin_query *query, kin_posed *posed, const kin_result *result,
                          kin_explanation **explanation, kin_error *error) {
    const kin_problem *problem = &posed->problem;
    const kin_method *method = kin_method_chosen(&posed->options);
    if (method->run != kin_scan)
        posed->options.tails = KIN_BOTH_TAILS;
    KIN_CLEANUP(kin_thresholds_free) kin_thresholds thresholds = {0};
    KIN_TRY(kin_thresholds_compute(problem, &thresholds, error));

    /* The reasons follow the explanation in its allocation. */
    kin_explanation *made = *explanation = malloc(sizeof *made + thresholds.column_count * sizeof(kin_reason));
    if (!made)
        return KIN_FAIL_MEMORY(error);
    kin_reason *reasons = (kin_reason *)(made + 1);
    *made = (kin_explanation){.p_value = NAN, .reasons = reasons};
    KIN_TRY(kin_reasons_find(problem, &thresholds, result, reasons, &made->reason_count, error));
    if (method->run != kin_contrast)
        return test_pattern(query, problem, &thresholds, made, error);
    KIN_CLEANUP(kin_blas_leave) kin_blas_scope blas = {0};
    KIN_TRY(kin_blas_enter(&blas, &posed->options.threads, posed->options.stop_flag, error));
    return kin_contrast_test(problem, made, error);
}

kin_status kin_explain(const kin_query *query, const kin_options *options, const kin_result *result,
                       kin_explanation **explanation, kin_error *error) {
    *explanation = NULL;
    KIN_CLEANUP(kin_posed_free) kin_posed posed = {0};
    KIN_OWNED kin_explanation *made = NULL;
    KIN_TRY(kin_query_pose(query, options, &posed, error));
    KIN_TRY_READING(&query->data->table.mapping, explain(query, &posed, result, &made, error), error);
    *explanation = kin_take(&made);
    return KIN_OK;
}

void kin_explanation_free(kin_explanation *explanation) {
    free(explanation);
}
