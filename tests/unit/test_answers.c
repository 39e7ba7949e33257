/* The classifier against sampling from its posterior, and the check's intervals against populations that are known. */
#include <gsl/gsl_randist.h>
#include <math.h>
#include <string.h>

#include "base/handles.h"
#include "base/lapack.h"
#include "base/random.h"
#include "contrast/classifier.h"
#include "graph/diffusion.h"
#include "graph/points.h"
#include "search/strata.h"
#include "support.h"

enum { KNOWN = 5, ROWS = 10, DIMENSIONS = 2 };

/* Whether this latent value leads, by chance, to what is known. */
static bool agrees_with(kin_knowledge known, double latent, double prior_mean, gsl_rng *generator) {
    if (known == KIN_PINNED)
        return gsl_rng_uniform(generator) < exp(-pow(latent - prior_mean, 2) / KIN_PIN_VARIANCE / 2);
    const bool seems = latent + gsl_ran_gaussian_ziggurat(generator, sqrt(KIN_ANSWER_VARIANCE)) > 0;
    return (seems != (gsl_rng_uniform(generator) < KIN_SLIP_CHANCE)) == (known == KIN_KNOWN_YES);
}

/* Draws latent values from the prior, and keeps those for which noisy answers come out as given. The result is each
 * row's posterior mean, in standard deviations of an answer about it. */
static void sample_margins(const kin_covariance *covariance, const float *features, const kin_knowledge *known,
                           double *margins) {
    KIN_OWNED float *prior = kin_covariance_among(covariance, features, ROWS);
    double factor[ROWS][ROWS], sums[ROWS] = {0}, squares[ROWS] = {0}, kept = 0;
    for (size_t i = 0; i < ROWS; i++)
        for (size_t j = 0; j < ROWS; j++)
            factor[i][j] = prior[i * kin_kernel_pitch(ROWS) + j] + (i == j ? 1e-3 : 0);
    assert_true(kin_cholesky(&factor[0][0], ROWS));
    KIN_CLEANUP(kin_random_close) gsl_rng generator;
    assert_true(kin_random_open(&generator, 1));
    for (size_t draw = 0; draw < 400000; draw++) {
        double normal[ROWS], latent[ROWS];
        bool agrees = true;
        for (size_t i = 0; i < ROWS && agrees; i++) {
            normal[i] = gsl_ran_gaussian_ziggurat(&generator, 1);
            latent[i] = kin_features_prior_mean(covariance, features + i * covariance->width);
            for (size_t j = 0; j <= i; j++)
                latent[i] += factor[i][j] * normal[j];
            agrees = i >= KNOWN ||
                     agrees_with(known[i], latent[i],
                                 kin_features_prior_mean(covariance, features + i * covariance->width), &generator);
        }
        kept += agrees;
        for (size_t i = 0; i < ROWS && agrees; i++) {
            sums[i] += latent[i];
            squares[i] += latent[i] * latent[i];
        }
    }
    for (size_t i = 0; i < ROWS; i++)
        margins[i] = sums[i] / kept / sqrt(KIN_ANSWER_VARIANCE + squares[i] / kept - pow(sums[i] / kept, 2));
}

static void the_classifier_agrees_with_sampling(void **state) {
    (void)state;
    unsigned short seed[3] = {1, 2, 3};
    const float vector[DIMENSIONS] = {0};
    KIN_CLEANUP(kin_data_free_at) kin_data *data = NULL;
    assert_ok(kin_data_wrap(vector, 1, DIMENSIONS, NULL, &data, NULL));
    const kin_problem problem = {.data = data, .options = kin_options_or_defaults(NULL), .dimensions = DIMENSIONS};
    KIN_OWNED float *diffusion = random_values(seed, (size_t)ROWS * KIN_DIFFUSION_WIDTH);
    const kin_covariance covariance = {.examples = &(kin_examples){.problem = &problem},
                                       .width = kin_features_width(DIMENSIONS),
                                       .sharpness = 0.7F,
                                       .diffusion = diffusion};
    KIN_OWNED float *features = must_allocate(ROWS, covariance.width * sizeof *features);
    for (size_t i = 0; i < ROWS; i++) {
        float point[DIMENSIONS + 2] = {random_value(seed), random_value(seed)};
        kin_point_complete(point, DIMENSIONS, point[0] * point[0] + point[1] * point[1]);
        kin_features_fill(&covariance, point, &(kin_ties){{(uint16_t)i}}, 5 * random_value(seed),
                          features + i * covariance.width);
    }
    const kin_knowledge known[KNOWN] = {KIN_KNOWN_YES, KIN_KNOWN_NO, KIN_KNOWN_NO, KIN_KNOWN_YES, KIN_PINNED};
    KIN_CLEANUP(kin_classifier_free) kin_classifier classifier = {0};
    assert_ok(kin_classifier_fit(&covariance, features, known, KNOWN, &classifier, NULL));
    KIN_OWNED float *scratch = kin_allocate_zeros(ROWS, kin_classifier_scratch(&classifier) * sizeof *scratch);
    float log_odds[ROWS];
    double margins[ROWS];
    kin_classifier_predict(&classifier, features, ROWS, scratch, log_odds);
    sample_margins(&covariance, features, known, margins);
    for (size_t i = 0; i < ROWS; i++)
        assert_float_equal(log_odds[i], kin_log_odds_of_margin(margins[i]), 0.25);
}

enum { POPULATION = 3000, MATCHES = 200, TRIALS = 100 };

/* Answers a sample of `size` rows, where row i belongs with the chance chances[i / 100]. Returns the true members
 * inside and outside the result. The rows of a stratum are shuffled, so its first ones are a random sample. */
static void run_check(unsigned short *seed, const double *chances, size_t size, kin_strata *strata, double *members) {
    static bool belongs[POPULATION];
    static double model[POPULATION];
    members[true] = members[false] = 0;
    for (size_t i = 0; i < POPULATION; i++) {
        model[i] = i < MATCHES ? 0.9 : 20.0 / (double)(i * i);
        belongs[i] = erand48(seed) < chances[kin_min(i / 100, 5)];
        members[i < MATCHES] += belongs[i];
    }
    *strata = (kin_strata){0};
    kin_strata_divide(POPULATION, MATCHES, model, strata);
    for (size_t i = 0; i < size; i++) {
        kin_stratum *stratum = kin_strata_next(strata);
        const size_t next = stratum->first + stratum->drawn,
                     other = next + random_below(seed, stratum->size - stratum->drawn);
        stratum->belong += belongs[other];
        belongs[other] = belongs[next];
        stratum->answers = ++stratum->drawn;
    }
}

static void intervals_cover_even_if_the_model_is_wrong(void **state) {
    (void)state;
    static const double truths[][6] = {{1, 0.9, 0.1, 0.01, 0, 0}, {0.5, 0.6, 0.1, 0.2, 0.1, 0.04}};
    unsigned short seed[3] = {4, 5, 6};
    for (size_t truth = 0; truth < KIN_COUNT(truths); truth++) {
        size_t precision_covered = 0, recall_covered = 0;
        double precision_error = 0, width = 0;
        for (size_t trial = 0; trial < TRIALS; trial++) {
            kin_strata strata;
            double members[2];
            kin_interval precision, recall;
            run_check(seed, truths[truth], 150, &strata, members);
            assert_ok(kin_strata_estimate(&strata, &precision, &recall, NULL));
            const double true_precision = members[true] / MATCHES,
                         true_recall = members[true] / (members[true] + members[false]);
            precision_covered += precision.low <= true_precision && true_precision <= precision.high;
            recall_covered += recall.low <= true_recall && true_recall <= recall.high;
            precision_error += (precision.estimate - true_precision) / TRIALS;
            width += (recall.high - recall.low) / TRIALS;
        }
        assert_in_range(precision_covered, 83, TRIALS);
        assert_in_range(recall_covered, 83, TRIALS);
        assert_float_equal(precision_error, 0, 0.02);
        assert_true(width < 0.45);
    }
}

static void the_answers_needed_suffice_and_far_fewer_do_not(void **state) {
    (void)state;
    unsigned short seed[3] = {7, 8, 9};
    const double perfect[6] = {1, 1};
    kin_strata strata;
    double members[2];
    kin_interval precision, recall;
    run_check(seed, perfect, 0, &strata, members);
    const size_t needed = kin_strata_answers_needed(&strata, 1, 0.8);
    run_check(seed, perfect, needed + needed / 5, &strata, members);
    assert_ok(kin_strata_estimate(&strata, &precision, &recall, NULL));
    assert_true(recall.low >= 0.8);
    run_check(seed, perfect, needed / 2, &strata, members);
    assert_ok(kin_strata_estimate(&strata, &precision, &recall, NULL));
    assert_true(recall.low < 0.8);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_classifier_agrees_with_sampling),
        cmocka_unit_test(intervals_cover_even_if_the_model_is_wrong),
        cmocka_unit_test(the_answers_needed_suffice_and_far_fewer_do_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
