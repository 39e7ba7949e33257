/* The exemplar SVM: a linear SVM on unit vectors, the examples against a sample of the database. */
#include <math.h>

#include "base/memory.h"
#include "baselines/baselines.h"
#include "baselines/liblinear.h"

enum { SAMPLED_NEGATIVES = 5000, SAMPLE_SEED = 7 };
static const double cost = 0.1; /* the SVM's C */

/* Missing cells take their expected values, here and below. */
static double inverse_length(const kin_problem *problem, const float *vector) {
    const size_t dimensions = problem->dimensions;
    double squares = 0;
#pragma omp simd reduction(+ : squares)
    for (size_t i = 0; i < dimensions; i++)
        squares += (double)vector[i] * vector[i];
    if (isnan(squares))
        squares = kin_expected_squared_length(problem->moments, vector, dimensions);
    return squares > 0 ? 1 / sqrt(squares) : 0;
}

/* Writes the unit vector as a row for LIBLINEAR. */
static void fill_features(const kin_problem *problem, const float *vector, struct feature_node *features) {
    const size_t dimensions = problem->dimensions;
    const double scale = inverse_length(problem, vector);
    for (size_t i = 0; i < dimensions; i++)
        features[i] = (struct feature_node){(int)i + 1, kin_expected_value(&problem->moments[i], vector[i]) * scale};
    kin_svm_end_row(features, dimensions);
}

static double decide(const kin_problem *problem, const double *weights, const float *vector) {
    const size_t dimensions = problem->dimensions;
    double product = 0;
#pragma omp simd reduction(+ : product)
    for (size_t i = 0; i < dimensions; i++)
        product += weights[i] * vector[i];
    if (isnan(product)) {
        product = 0;
        for (size_t i = 0; i < dimensions; i++)
            product += weights[i] * kin_expected_value(&problem->moments[i], vector[i]);
    }
    return product * inverse_length(problem, vector) + weights[dimensions];
}

/* The examples come first, then the sample, then the negatives. */
static const float *training_vector(const kin_problem *problem, const kin_hits *sample, size_t i) {
    if (i < problem->examples.count)
        return problem->examples.values + i * problem->dimensions;
    i -= problem->examples.count;
    if (i < sample->count)
        return kin_data_local(problem->data, sample->items[i].row);
    return problem->negatives.values + (i - sample->count) * problem->dimensions;
}

/* Balanced classes, as scikit-learn weighs them. LIBLINEAR has no weight per row, so negative examples are repeated
 * until together they weigh about as much as the sample. */
static kin_status fit(const kin_problem *problem, const kin_hits *sample, double *weights, kin_error *error) {
    const size_t examples = problem->examples.count, negatives = problem->negatives.count;
    const size_t plain = examples + sample->count, width = problem->dimensions + KIN_SVM_EXTRA_NODES;
    const size_t total = plain + (negatives ? kin_divide_up(sample->count, negatives) * negatives : 0);
    KIN_OWNED struct feature_node *features = kin_allocate(plain + negatives, width * sizeof *features);
    KIN_OWNED struct feature_node **rows = kin_allocate(total, sizeof(struct feature_node *));
    if (!features || !rows)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < total; i++) {
        const bool repeat = i >= plain + negatives;
        rows[i] = repeat ? rows[i - negatives] : features + i * width;
        if (!repeat)
            fill_features(problem, training_vector(problem, sample, i), rows[i]);
    }
    const kin_svm_training training = {
        .rows = rows,
        .count = total,
        .positive_count = examples,
        .dimensions = problem->dimensions,
        .positive_cost = cost * ((double)total / (2 * (double)examples)),
        .negative_cost = cost * ((double)total / (2 * (double)(total - examples))),
    };
    return kin_svm_train(&training, weights, error);
}

kin_status kin_linear_svm(const kin_problem *problem, kin_outcome *outcome, kin_error *error) {
    const size_t dimensions = problem->dimensions;
    KIN_CLEANUP(kin_hits_free) kin_hits sample = {0};
    KIN_OWNED double *weights = kin_allocate(dimensions + 1, sizeof *weights); /* the last is the intercept */
    if (!weights)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(kin_mask_sample(problem->data, problem->background, problem->background_count, SAMPLED_NEGATIVES,
                            SAMPLE_SEED, &sample, error));
    KIN_TRY(fit(problem, &sample, weights, error));
    KIN_TRY(kin_mask_list(problem->data, problem->candidates, &outcome->hits, error));
    kin_hit *hits = outcome->hits.items;
#pragma omp parallel for num_threads(kin_thread_count(problem->options, outcome->hits.count / KIN_TILE_ROWS))
    for (size_t i = 0; i < outcome->hits.count; i++)
        if (!kin_is_stopped(problem->options->stop_flag))
            hits[i].score = decide(problem, weights, kin_data_local(problem->data, hits[i].row));
    KIN_TRY(kin_fail_if_stopped(problem->options->stop_flag, error));
    for (size_t i = 0; i < problem->examples.count; i++)
        outcome->example_scores[i] = decide(problem, weights, problem->examples.values + i * dimensions);
    return kin_outcome_cut_at_k(problem, outcome, error);
}
