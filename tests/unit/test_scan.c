/* Both steps of the scan against brute force over all subsets, on p-values that are really computed. Some
 * trials have missing cells, and some a column of categories. */
#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdio.h>

#include "data/data.h"
#include "support.h"

enum { MOST_ROWS = 10, MOST_DIMENSIONS = 4, MOST_EXAMPLES = 4, MOST = MOST_ROWS };
static const char *const statistics[] = {"berk-jones", "higher-criticism", "kolmogorov-smirnov"};
static const char *const tails[] = {"lower", "upper", "both"};

typedef struct {
    size_t rows, dimensions, examples, statistic, tail, steps;
    bool ranks, gaps;
    size_t category_values; /* the last dimensions, if any, are one column of categories */
    double alpha_max;
    float values[(MOST_ROWS + MOST_EXAMPLES) * MOST_DIMENSIONS]; /* the database, then the examples */
} trial;

static double p_value(const trial *test, size_t row, size_t column) {
    const size_t dimension = column % test->dimensions;
    const bool category = dimension >= test->dimensions - test->category_values;
    const double sign = test->tail == 1 || column >= test->dimensions || (category && test->tail == 0) ? -1 : 1;
    const double value = sign * test->values[row * test->dimensions + dimension];
    double others[MOST_ROWS] = {0}, mean = 0, variance = 0, beyond = 0;
    size_t count = 0;
    for (size_t i = 0; i < test->rows; i++)
        if (!isnan(test->values[i * test->dimensions + dimension]))
            mean += others[count++] = sign * test->values[i * test->dimensions + dimension];
    const double rows = (double)count;
    mean /= rows;
    bool varies = false;
    for (size_t i = 0; i < count; i++) {
        variance += (others[i] - mean) * (others[i] - mean) / rows;
        beyond += others[i] <= value;
        varies |= others[i] != others[0];
    }
    if (!varies || isnan(value))
        return 1;
    if (category)
        return value == -1 && beyond / rows < 0.75 ? beyond / rows / 2 * (1 + 1e-12) : 1;
    return test->ranks ? (beyond + 1) / (rows + 2) : gsl_cdf_ugaussian_P((value - mean) / sqrt(variance));
}

static double statistic(size_t kind, double below, double total, double alpha) {
    const double share = below / total;
    if (share <= alpha)
        return 0;
    if (kind == 0)
        return total * (share * log(share / alpha) + (share < 1 ? (1 - share) * log((1 - share) / (1 - alpha)) : 0));
    return (below - total * alpha) / sqrt(kind == 1 ? total * alpha * (1 - alpha) : total);
}

typedef struct {
    unsigned members;
    double score, alpha;
} subset;

/* Smaller alphas and smaller sets come first, and so win ties. */
static subset try_all(const trial *test, double p[MOST][MOST], size_t count, size_t width) {
    subset best = {0};
    for (size_t step = 1; step <= test->steps; step++) {
        const double alpha = test->alpha_max * (double)step / (double)test->steps;
        double own[MOST] = {0};
        for (size_t i = 0; i < count * width; i++)
            own[i / width] += p[i / width][i % width] < alpha;
        for (size_t size = 1; size <= count; size++) {
            for (unsigned members = 1; members < 1U << count; members++) {
                if ((size_t)__builtin_popcount(members) != size)
                    continue;
                double below = 0;
                for (size_t i = 0; i < count; i++)
                    below += members >> i & 1 ? own[i] : 0;
                const double score = statistic(test->statistic, below, (double)(size * width), alpha);
                if (score > best.score * (1 + 1e-12) + 1e-14)
                    best = (subset){members, score, alpha};
            }
        }
    }
    return best;
}

/* Not through the reader, which would set some of these columns aside. */
static kin_data *make_data(const trial *test) {
    kin_data *data = NULL;
    assert_ok(kin_data_create(kin_options_or_defaults(NULL), &data, NULL));
    kin_table *table = &data->table;
    table->rows = table->row_count = test->rows + test->examples;
    table->dimensions = test->dimensions;
    table->values = test->values;
    table->has_missing = test->gaps;
    table->category_of = test->category_values ? must_allocate(test->dimensions, sizeof *table->category_of) : NULL;
    for (size_t i = 0; table->category_of && i < test->dimensions; i++)
        table->category_of[i] = i >= test->dimensions - test->category_values;
    assert_ok(kin_data_complete(data, kin_options_or_defaults(NULL), NULL));
    return data;
}

/* The examples are held out of the data, so the moments are those less the examples. */
static kin_result *run_scan(const trial *test) {
    char steps[32], alpha_max[32];
    snprintf(steps, sizeof steps, "%zu", test->steps);
    snprintf(alpha_max, sizeof alpha_max, "%.17g", test->alpha_max);
    KIN_CLEANUP(kin_options_free_at)
    kin_options *options =
        OPTIONS("method", "scan", "statistic", statistics[test->statistic], "tail", tails[test->tail], "alpha_steps",
                steps, "alpha_max", alpha_max, "p_values", test->ranks ? "rank" : "normal");
    KIN_CLEANUP(kin_data_free_at) kin_data *data = make_data(test);
    KIN_CLEANUP(kin_query_free_at) kin_query *query = NULL;
    kin_result *result = NULL;
    assert_ok(kin_query_create(data, &query, NULL));
    for (size_t row = test->rows; row < test->rows + test->examples; row++)
        assert_ok(kin_query_add_rows(query, KIN_HELD_OUT, &row, 1, NULL));
    assert_ok(kin_search(query, options, &result, NULL));
    return result;
}

static bool check(const trial *test) {
    const size_t columns = test->dimensions * (test->tail == 2 ? 2 : 1);
    double p[MOST][MOST] = {{0}};
    for (size_t i = 0; i < columns * test->examples; i++)
        p[i % columns][i / columns] = p_value(test, test->rows + i / columns, i % columns);
    const subset first = try_all(test, p, columns, test->examples);
    KIN_CLEANUP(kin_result_free_at) kin_result *result = run_scan(test);
    unsigned chosen = 0, found = 0;
    for (size_t i = 0; i < result->dimension_count; i++) {
        const kin_dimension dimension = result->dimensions[i];
        const size_t column = dimension.index + (test->tail == 2 && dimension.tail == KIN_UPPER ? test->dimensions : 0);
        chosen |= 1U << column;
        for (size_t row = 0; row < test->rows; row++)
            p[row][i] = p_value(test, row, column);
    }
    assert_int_equal(chosen, first.members);
    assert_true(fabs(result->dimension_score - first.score) <= 1e-9);
    const subset second = chosen ? try_all(test, p, test->rows, result->dimension_count) : (subset){0};
    for (size_t i = 0; i < result->count; i++)
        found |= 1U << result->rows[i];
    assert_int_equal(found, second.members);
    assert_true(fabs(result->score - second.score) <= 1e-9);
    assert_true(!found || (result->alpha == second.alpha && result->dimension_alpha == first.alpha));
    return found != 0;
}

static void add_gaps_and_categories(unsigned short *seed, trial *test) {
    test->gaps = random_below(seed, 3) == 0;
    test->category_values =
        test->dimensions > 1 && random_below(seed, 4) == 0 ? 2 + random_below(seed, test->dimensions - 1) : 0;
    const size_t numbers = test->dimensions - test->category_values;
    for (size_t row = 0; row < test->rows + test->examples; row++) {
        float *vector = test->values + row * test->dimensions;
        for (size_t i = 0; i < numbers; i++)
            vector[i] = test->gaps && random_below(seed, 3) == 0 ? NAN : vector[i];
        const bool missing = test->gaps && random_below(seed, 3) == 0;
        const size_t chosen = random_below(seed, kin_max(test->category_values, 1));
        for (size_t i = 0; i < test->category_values; i++)
            vector[numbers + i] = missing ? NAN : (float)(i == chosen);
    }
}

static void both_steps_find_the_best_subset(void **state) {
    (void)state;
    enum { TRIALS = 2000 };
    static const size_t steps[] = {1, 3, 10, 50, 64, 130};
    static const double alpha_maxes[] = {0.5, 0.13, 0.97};
    unsigned short seed[3] = {7};
    size_t answered = 0;
    for (size_t i = 0; i < TRIALS; i++) {
        trial test = {.rows = 3 + random_below(seed, MOST_ROWS - 2), .dimensions = 1 + i % MOST_DIMENSIONS};
        test.examples = 1 + random_below(seed, MOST_EXAMPLES);
        test.statistic = random_below(seed, 3);
        test.tail = random_below(seed, 3);
        test.steps = steps[random_below(seed, KIN_COUNT(steps))];
        test.ranks = random_below(seed, 4) == 0;
        test.alpha_max = alpha_maxes[random_below(seed, KIN_COUNT(alpha_maxes))];
        const bool coarse = random_below(seed, 3) == 0, constant = random_below(seed, 4) == 0;
        for (size_t at = 0; at < (test.rows + test.examples) * test.dimensions; at++) {
            test.values[at] = coarse ? roundf(random_value(seed)) : random_value(seed);
            if (constant && at % test.dimensions == 0) /* constant once the examples leave */
                test.values[at] = at < test.rows * test.dimensions ? 0.1F : -1e6F;
        }
        add_gaps_and_categories(seed, &test);
        answered += check(&test);
    }
    assert_true(answered > TRIALS / 2 && answered < TRIALS);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(both_steps_find_the_best_subset)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
