/* The harness's arithmetic, on cases small enough to work out by hand. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "harness/bootstrap.h"
#include "harness/draw.h"

static void a_result_and_its_ranking_are_judged_apart(void **state) {
    (void)state;
    const bool is_wanted[] = {true, false, true, false, true, false};
    const outcome found =
        judge_rows((const size_t[]){4, 1, 0, 3, 5, 2}, (const double[]){6, 5, 4, 3, 2, 1}, 2, 6, is_wanted, 3);
    assert_int_equal(found.true_positives, 1);
    assert_int_equal(found.true_in_top, 2);
    assert_float_equal(outcome_f1(&found), 0.4, 1e-6);
    assert_float_equal(found.average_precision, ((1.0 / 1 + 2.0 / 3 + 3.0 / 6) / 3), 1e-6);
}

static void a_tie_counts_by_its_mean_over_every_order(void **state) {
    (void)state;
    const bool is_wanted[] = {true, true, false, true};
    const double scores[] = {1, 0, 0, 0};
    const double miss_last = 1, miss_between = (1 + 1 + 3.0 / 4) / 3, miss_first = (1 + 2.0 / 3 + 3.0 / 4) / 3;
    const outcome tied = judge_rows((const size_t[]){3, 0, 1, 2}, scores, 1, 4, is_wanted, 3);
    assert_float_equal(tied.average_precision, ((miss_last + miss_between + miss_first) / 3), 1e-6);
    const outcome ordered = judge_rows((const size_t[]){3, 2, 0, 1}, scores, 1, 4, is_wanted, 3);
    assert_float_equal(ordered.average_precision, miss_first, 1e-6);
}

static void an_empty_result_scores_zero(void **state) {
    (void)state;
    const outcome found = judge_rows(NULL, NULL, 0, 0, NULL, 3);
    assert_true(outcome_f1(&found) == 0 && found.average_precision == 0 && isnan(found.estimated_recall));
}

static void thinning_counts_the_share_among_the_rows_that_remain(void **state) {
    (void)state;
    const experiment work = {.set.rows = 1000};
    const series drawn = {&(row_class){.size = 100}, 4};
    assert_int_equal(thinned_size(&work, &drawn, 0.05), 47); /* 47 / (900 + 47) */
    assert_int_equal(thinned_size(&work, &drawn, 0.1), 0);   /* needs 100 rows, and the examples leave 96 */
    assert_int_equal(thinned_size(&work, &drawn, 0.0001), 0);
}

static void the_bootstrap_ignores_differences_between_strata(void **state) {
    (void)state;
    interval found;
    assert_int_equal(bootstrap_mean((const double[]){1, 1, 1, 5, 5, 5}, 2, 3, 0, &found, NULL), KIN_OK);
    assert_true(found.low == 3 && found.mean == 3 && found.high == 3);
}

static void the_bootstrap_of_coin_flips_is_binomial(void **state) {
    (void)state;
    double flips[400];
    for (size_t i = 0; i < KIN_COUNT(flips); i++)
        flips[i] = (double)(i % 2);
    interval found;
    assert_int_equal(bootstrap_mean(flips, 1, KIN_COUNT(flips), 0, &found, NULL), KIN_OK);
    assert_float_equal(found.standard_error, 0.025, 0.002);
    assert_float_equal(found.low, 0.451, 0.006);
    assert_float_equal(found.high, 0.549, 0.006);
}

/* The squared standard error of a mean over 200 strata of 2 is their sample variances' sum / 2 / 200². */
static void the_bootstrap_of_tiny_strata_has_the_whole_variance(void **state) {
    (void)state;
    double flips[400];
    for (size_t i = 0; i < KIN_COUNT(flips); i++)
        flips[i] = (double)(i % 2);
    interval found;
    assert_int_equal(bootstrap_mean(flips, 200, 2, 0, &found, NULL), KIN_OK);
    assert_float_equal(found.standard_error, (sqrt(200 * 0.5 / 2) / 200), 0.002);
    assert_int_equal(bootstrap_mean(flips, 400, 1, 0, &found, NULL), KIN_OK);
    assert_float_equal(found.standard_error, 0.025, 0.002); /* as one stratum */
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_result_and_its_ranking_are_judged_apart),
        cmocka_unit_test(a_tie_counts_by_its_mean_over_every_order),
        cmocka_unit_test(an_empty_result_scores_zero),
        cmocka_unit_test(thinning_counts_the_share_among_the_rows_that_remain),
        cmocka_unit_test(the_bootstrap_ignores_differences_between_strata),
        cmocka_unit_test(the_bootstrap_of_coin_flips_is_binomial),
        cmocka_unit_test(the_bootstrap_of_tiny_strata_has_the_whole_variance),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
