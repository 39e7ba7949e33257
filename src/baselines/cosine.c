/* The baselines that rank by cosine, as vector databases do. A zero vector has the cosine 0 to everything. */
#include "baselines/cosine.h"

#include <gsl/gsl_cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "baselines/baselines.h"

enum { BLOCK_VALUES = 1 << 15, FEWEST_BLOCK_ROWS = 64, TARGETS_AT_ONCE = 16, RRF_OFFSET = 60 };

static double inverse_root(double squares) {
    return squares > 0 ? 1 / sqrt(squares) : 0;
}

static double inverse_length(const double *vector, size_t dimensions) {
    return inverse_root(cblas_ddot((int)dimensions, vector, 1, vector, 1));
}

/* Copies a vector to doubles, and returns the inverse of its length. Missing cells take their expected values. */
static double to_doubles(const kin_problem *problem, const float *vector, double *wide) {
    const size_t dimensions = problem->dimensions;
#pragma omp simd
    for (size_t i = 0; i < dimensions; i++)
        wide[i] = vector[i];
    const double squares = cblas_ddot((int)dimensions, wide, 1, wide, 1);
    if (!isnan(squares))
        return inverse_root(squares);
    for (size_t i = 0; i < dimensions; i++)
        wide[i] = kin_expected_value(&problem->moments[i], vector[i]);
    return inverse_root(kin_expected_squared_length(problem->moments, vector, dimensions));
}

/* Fills cosines[target][row] for these rows. The targets must have the length 1. */
static kin_status measure(const kin_problem *problem, const kin_hits *rows, const double *targets, size_t target_count,
                          double *cosines, kin_error *error) {
    const size_t dimensions = problem->dimensions, block_rows = kin_max(BLOCK_VALUES / dimensions, FEWEST_BLOCK_ROWS);
    bool failed = false;
#pragma omp parallel num_threads(kin_thread_count(problem->options, rows->count / block_rows)) reduction(| : failed)
    {
        KIN_OWNED double *block = kin_allocate(block_rows, (dimensions + 1 + target_count) * sizeof *block);
        failed = !block;
#pragma omp for schedule(static)
        for (size_t first = 0; first < rows->count; first += block_rows) {
            if (!block || kin_is_stopped(problem->options->stop_flag))
                continue;
            const size_t count = kin_min(block_rows, rows->count - first);
            double *scales = block + block_rows * dimensions, *products = scales + block_rows;
            for (size_t i = 0; i < count; i++)
                scales[i] = to_doubles(problem, kin_data_local(problem->data, rows->items[first + i].row),
                                       block + i * dimensions);
            cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, (int)target_count, (int)count, (int)dimensions, 1,
                        targets, (int)dimensions, block, (int)dimensions, 0, products, (int)count);
            for (size_t target = 0; target < target_count; target++)
                for (size_t i = 0; i < count; i++)
                    cosines[target * rows->count + first + i] = products[target * count + i] * scales[i];
        }
    }
    return failed ? KIN_FAIL_MEMORY(error) : kin_fail_if_stopped(problem->options->stop_flag, error);
}

/* Updates the rows' scores from their cosines to one more vector. */
typedef kin_status score_update(const kin_problem *problem, const double *cosines, kin_hits *rows, kin_error *error);

static kin_status score_by_each(const kin_problem *problem, const kin_vectors *vectors, score_update *update,
                                kin_hits *rows, kin_error *error) {
    const size_t dimensions = problem->dimensions, most = kin_min(vectors->count, TARGETS_AT_ONCE);
    KIN_OWNED double *targets = kin_allocate(most, dimensions * sizeof *targets);
    KIN_OWNED double *cosines = kin_allocate(most, rows->count * sizeof *cosines);
    if (!targets || !cosines)
        return KIN_FAIL_MEMORY(error);
    for (size_t first = 0; first < vectors->count; first += most) {
        const size_t count = kin_min(most, vectors->count - first);
        for (size_t i = 0; i < count; i++) {
            double *target = targets + i * dimensions;
            const double scale = to_doubles(problem, vectors->values + (first + i) * dimensions, target);
            cblas_dscal((int)dimensions, scale, target, 1);
        }
        KIN_TRY(measure(problem, rows, targets, count, cosines, error));
        for (size_t i = 0; i < count; i++)
            KIN_TRY(update(problem, cosines + i * rows->count, rows, error));
    }
    return KIN_OK;
}

/* Adds `weight` times each of the vectors, scaled to length 1, to `sum`. */
static void add_unit_vectors(const kin_problem *problem, const kin_vectors *vectors, double weight, double *sum,
                             double *scratch) {
    const size_t dimensions = problem->dimensions;
    for (size_t i = 0; i < vectors->count; i++) {
        const double scale = to_doubles(problem, vectors->values + i * dimensions, scratch);
        cblas_daxpy((int)dimensions, weight * scale, scratch, 1, sum, 1);
    }
}

/* Qdrant's average_vector has the direction of the examples' mean less half of the negatives' mean. Qdrant stores unit
 * vectors, so a long example weighs no more than a short one. `target` must start as zeros. */
static void fill_target(const kin_problem *problem, double example_weight, double *target, double *scratch) {
    add_unit_vectors(problem, &problem->examples, example_weight, target, scratch);
    if (problem->negatives.count > 0)
        add_unit_vectors(problem, &problem->negatives, -0.5 / (double)problem->negatives.count, target, scratch);
}

kin_status kin_cosine_mean_score(const kin_problem *problem, kin_outcome *outcome, kin_error *error) {
    const size_t dimensions = problem->dimensions;
    KIN_TRY(kin_mask_list(problem->data, problem->candidates, &outcome->hits, error));
    KIN_OWNED double *target = kin_allocate_zeros(2 * dimensions, sizeof *target);
    KIN_OWNED double *cosines = kin_allocate(outcome->hits.count, sizeof *cosines);
    if (!target || !cosines)
        return KIN_FAIL_MEMORY(error);
    double *other = target + dimensions;
    fill_target(problem, 1 / (double)problem->examples.count, target, other);
    cblas_dscal((int)dimensions, inverse_length(target, dimensions), target, 1);
    KIN_TRY(measure(problem, &outcome->hits, target, 1, cosines, error));
    for (size_t i = 0; i < outcome->hits.count; i++)
        outcome->hits.items[i].score = cosines[i];
    for (size_t i = 0; i < problem->examples.count; i++) {
        const double scale = to_doubles(problem, problem->examples.values + i * dimensions, other);
        outcome->example_scores[i] = scale * cblas_ddot((int)dimensions, other, 1, target, 1);
    }
    return KIN_OK;
}

kin_status kin_cosine_mean_held_out(const kin_problem *problem, double *mean_score, kin_error *error) {
    const size_t dimensions = problem->dimensions, count = problem->examples.count;
    KIN_OWNED double *target = kin_allocate_zeros(3 * dimensions, sizeof *target);
    if (!target)
        return KIN_FAIL_MEMORY(error);
    double *example = target + dimensions, *rest = example + dimensions, sum = 0;
    const double weight = 1 / (double)(count - 1);
    fill_target(problem, weight, target, example);
    for (size_t i = 0; i < count; i++) {
        const double scale = to_doubles(problem, problem->examples.values + i * dimensions, example);
        memcpy(rest, target, dimensions * sizeof *rest);
        cblas_daxpy((int)dimensions, -weight * scale, example, 1, rest, 1);
        sum += scale * inverse_length(rest, dimensions) * cblas_ddot((int)dimensions, example, 1, rest, 1);
    }
    *mean_score = sum / (double)count;
    return KIN_OK;
}

kin_status kin_cosine_mean(const kin_problem *problem, kin_outcome *outcome, kin_error *error) {
    KIN_TRY(kin_cosine_mean_score(problem, outcome, error));
    return kin_outcome_cut_at_k(problem, outcome, error);
}

static kin_status keep_highest(const kin_problem *problem, const double *cosines, kin_hits *rows, kin_error *error) {
    (void)problem, (void)error;
    for (size_t i = 0; i < rows->count; i++)
        rows->items[i].score = cosines[i] > rows->items[i].score ? cosines[i] : rows->items[i].score;
    return KIN_OK;
}

static kin_status score_by_best(const kin_problem *problem, const kin_vectors *vectors, kin_hits *rows,
                                kin_error *error) {
    KIN_TRY(kin_mask_list(problem->data, problem->candidates, rows, error));
    for (size_t i = 0; i < rows->count; i++)
        rows->items[i].score = -INFINITY;
    return score_by_each(problem, vectors, keep_highest, rows, error);
}

/* A row that is nearer to a negative than to any example comes after all others, the nearest last. */
kin_status kin_cosine_best(const kin_problem *problem, kin_outcome *outcome, kin_error *error) {
    KIN_CLEANUP(kin_hits_free) kin_hits against = {0};
    KIN_TRY(score_by_best(problem, &problem->examples, &outcome->hits, error));
    if (problem->negatives.count > 0)
        KIN_TRY(score_by_best(problem, &problem->negatives, &against, error));
    for (size_t i = 0; i < against.count; i++)
        if (against.items[i].score >= outcome->hits.items[i].score)
            outcome->hits.items[i].score = -2 - against.items[i].score;
    for (size_t i = 0; i < problem->examples.count; i++)
        outcome->example_scores[i] = 1;
    return kin_outcome_cut_at_k(problem, outcome, error);
}

static kin_status add_reciprocal_ranks(const kin_problem *problem, const double *cosines, kin_hits *rows,
                                       kin_error *error) {
    KIN_CLEANUP(kin_hits_free) kin_hits list = {0};
    KIN_TRY(kin_hits_reserve(&list, rows->count, error));
    for (; list.count < rows->count; list.count++)
        list.items[list.count] = (kin_hit){cosines[list.count], list.count};
    KIN_TRY(kin_hits_keep_best(&list, problem->options->k, error));
    for (size_t i = 0; i < list.count; i++)
        rows->items[list.items[i].row].score += 1 / (double)(RRF_OFFSET + i + 1);
    return KIN_OK;
}

kin_status kin_rrf(const kin_problem *problem, kin_outcome *outcome, kin_error *error) {
    KIN_TRY(kin_mask_list(problem->data, problem->candidates, &outcome->hits, error));
    KIN_TRY(score_by_each(problem, &problem->examples, add_reciprocal_ranks, &outcome->hits, error));
    return kin_outcome_cut_at_k(problem, outcome, error);
}
