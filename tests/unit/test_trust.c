/* trust.csv and reliability.csv, on three draws that can be worked out by hand. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "base/memory.h"
#include "harness/draw.h"
#include "harness/trust.h"

enum { POSITIVES = 4 };

static outcome judge(const size_t *rows, const double *probabilities, size_t count, size_t low, size_t high) {
    static const bool is_wanted[] = {true, true, true, true, false, false};
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += probabilities[i];
    const kin_result result = {.count = count,
                               .ranked = count,
                               .rows = rows,
                               .probabilities = probabilities,
                               .estimated_precision = count ? sum / (double)count : NAN,
                               .size_low = low,
                               .size_high = high};
    outcome found = judge_rows(rows, probabilities, count, count, is_wanted, POSITIVES);
    judge_estimates(&result, is_wanted, &found);
    return found;
}

static void every_draw_weighs_the_same(void **state) {
    (void)state;
    outcome outcomes[] = {
        judge((const size_t[]){0, 1, 4, 5}, (const double[]){1, 0.9, 0.92, 0.38}, 4, 2, 4),
        judge((const size_t[]){2}, (const double[]){0.3}, 1, 1, 3),
        judge(NULL, NULL, 0, 0, 8),
    };
    const kin_method_info *methods[] = {kin_method_at(0)};
    char name[] = "a,b";
    double sizes[] = {2};
    series drawn = {NULL, 2};
    const experiment work = {
        .setup = {.name = name, .runs = 3, .sizes = {sizes, 1}, .methods = {methods, 1}},
        .series = &drawn,
        .trial_count = 1,
        .draw_count = 3,
        .outcomes = outcomes,
    };
    KIN_OWNED char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    assert_int_equal(write_trust(stream, &work, NULL), KIN_OK);
    write_reliability(stream, &work);
    fclose(stream);
    /* The sizes 1 and 0 are below 4/3. Two ranges hold 4. The precisions 0.5 and 1 were estimated as 0.8 and 0.3. */
    assert_non_null(strstr(text, "\n\"a,b\",contrast,2,3,0.666667,0.666667,0.000000,0.666667,3.000000,2,0.750000,"
                                 "0.550000,0.500000\n"));
    /* Bin 4 has a quarter of the first draw, which is wrong, and all of the second. Bin 10 has the rest. */
    assert_non_null(strstr(text, "precision_mean\n\"a,b\",contrast,2,4,2,0.625,0.316000,0.800000\n"
                                 "\"a,b\",contrast,2,10,1,0.375,0.940000,0.666667\n"));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_draw_weighs_the_same)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
