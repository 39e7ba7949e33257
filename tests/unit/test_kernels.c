/* Every set of kernels that runs here, against plain loops and against the portable set, at awkward sizes. */
#include <math.h>
#include <string.h>

#include "kernels/kernels.h"
#include "support.h"

#define FOR_EACH_SET for (const kin_kernels *set, **next = sets; (set = *next); next++)
static const kin_kernels *sets[8];
static const size_t awkward[] = {1, 2, 7, 8, 9, 15, 16, 17, 31, 33, 63, 64, 65, 255, 257};

static void put_number(kin_plane *planes, size_t bits, size_t row, uint64_t number) {
    for (size_t bit = 0; bit < bits; bit++) {
        planes[bit].words[row / 64] &= ~((uint64_t)1 << row % 64);
        planes[bit].words[row / 64] |= (number >> bit & 1) << row % 64;
    }
}

static void fill_numbers(unsigned short *seed, kin_plane *planes, size_t bits, size_t least, size_t spread) {
    memset(planes, 0, bits * sizeof *planes);
    for (size_t row = 0; row < KIN_TILE_ROWS; row++)
        put_number(planes, bits, row, least + random_below(seed, spread));
}

static void encode_counts_the_thresholds_at_or_below(void **state) {
    (void)state;
    unsigned short seed[3] = {1};
    for (size_t count = 1; count <= KIN_CODE_LEVELS; count++) {
        float thresholds[KIN_CODE_LEVELS] = {count % 2 ? -INFINITY : -3};
        for (size_t i = 1; i < count; i++)
            thresholds[i] = fmaxf(thresholds[i - 1], -3) + (float)random_below(seed, 3) / 8;
        KIN_OWNED float *values = random_values(seed, KIN_TILE_ROWS);
        memcpy(values + 100, thresholds + 1, (count - 1) * sizeof *values); /* ties */
        values[7] = INFINITY;                                               /* as a missing cell is encoded */
        kin_threshold_tree tree;
        kin_threshold_tree_fill(&tree, thresholds, count);
        FOR_EACH_SET {
            kin_plane code[KIN_CODE_BITS];
            set->encode(values, &tree, code);
            for (size_t row = 0; row < KIN_TILE_ROWS; row++) {
                size_t expected = 0;
                for (size_t i = 0; i < count; i++)
                    expected += thresholds[i] <= values[row];
                assert_int_equal(kin_number_at(code, KIN_CODE_BITS, row), expected);
            }
        }
    }
}

static void values_below_each_threshold_are_counted(void **state) {
    (void)state;
    unsigned short seed[3] = {7};
    for (const size_t *size = awkward; size < awkward + KIN_COUNT(awkward); size++) {
        KIN_OWNED float *values = random_values(seed, *size), *bounds = random_values(seed, 1 + KIN_THRESHOLDS_AT_ONCE);
        float *thresholds = bounds + 1; /* not aligned */
        thresholds[0] = -INFINITY;
        thresholds[9] = values[0];
        values[*size / 2] = *size > 1 ? NAN : values[0];
        FOR_EACH_SET {
            uint32_t counts[KIN_THRESHOLDS_AT_ONCE];
            set->count_below(values, *size, thresholds, counts);
            for (size_t level = 0; level < KIN_THRESHOLDS_AT_ONCE; level++) {
                size_t expected = 0;
                for (size_t i = 0; i < *size; i++)
                    expected += values[i] < thresholds[level];
                assert_int_equal(counts[level], expected);
            }
        }
    }
}

static void count_gives_every_level(void **state) {
    (void)state;
    static const size_t widths[] = {1, 2, 7, 15, 16, 17, 31, 32, 33, 48, 49, 65, 225, 255, 256, 257, 479, 480, 700};
    unsigned short seed[3] = {2};
    for (size_t trial = 0; trial < KIN_COUNT(widths); trial++) {
        const size_t width = widths[trial], bits = kin_bits_for(width);
        const size_t levels = trial % 2 ? KIN_CODE_LEVELS : 1 + random_below(seed, KIN_CODE_LEVELS);
        KIN_OWNED kin_codes *codes = must_allocate(2 * width, sizeof *codes);
        KIN_OWNED kin_code_column *columns = must_allocate(width, sizeof *columns);
        KIN_OWNED kin_plane *counts = must_allocate(levels * bits, sizeof *counts);
        KIN_OWNED kin_plane *fewer = must_allocate(levels * bits, sizeof *fewer);
        uint64_t some = 0;
        for (size_t i = 0; i <= trial % 7; i++)
            some |= (uint64_t)1 << random_below(seed, levels);
        KIN_OWNED size_t *expected = must_allocate(KIN_TILE_ROWS * levels, sizeof *expected);
        memset(expected, 0, KIN_TILE_ROWS * levels * sizeof *expected);
        for (size_t i = 0; i < width; i++) {
            kin_codes *own = &codes[2 * i];
            columns[i] = (kin_code_column){own, random_below(seed, 2) ? KIN_UPPER : KIN_LOWER};
            fill_numbers(seed, own->bits, KIN_CODE_BITS, 0, KIN_CODE_LEVELS + 1);
            fill_numbers(seed, &own->lower, 1, 0, 2);
            put_number(own->bits, KIN_CODE_BITS, 0, 0); /* row 0 reaches the highest count */
            put_number(&own->lower, 1, 0, columns[i].tail == KIN_LOWER);
            for (size_t row = 0; row < KIN_TILE_ROWS; row++)
                for (size_t level = kin_number_at(own->bits, KIN_CODE_BITS, row); level < levels; level++)
                    expected[row * levels + level] +=
                        kin_number_at(&own->lower, 1, row) == (columns[i].tail == KIN_LOWER);
        }
        FOR_EACH_SET {
            set->count(columns, width, 0, trial % 2, ((uint64_t)1 << levels) - 1, bits, counts);
            for (size_t i = 0; i < KIN_TILE_ROWS * levels; i++)
                assert_int_equal(kin_number_at(counts + i % levels * bits, bits, i / levels), expected[i]);
            set->count(columns, width, 0, trial % 2, some, bits, fewer);
            for (size_t level = 0, place = 0; level < levels; level++)
                if (some >> level & 1)
                    assert_memory_equal(fewer + place++ * bits, counts + level * bits, bits * sizeof *counts);
            kin_plane sum[16];
            for (size_t level = 0; level < levels; level += 1 + level / 9) {
                set->count_level(columns, width, 0, trial % 2, level, bits, sum);
                assert_memory_equal(sum, counts + level * bits, bits * sizeof *sum);
            }
        }
    }
}

static void numbers_are_added_compared_and_tallied(void **state) {
    (void)state;
    enum { MOST_BITS = 11, MOST_TILES = 35, STRIDE = MOST_BITS + 1, SUM_BITS = MOST_BITS + 6 };
    unsigned short seed[3] = {3};
    KIN_OWNED kin_plane *planes = must_allocate((size_t)MOST_TILES * STRIDE, sizeof *planes);
    for (size_t trial = 0; trial < 200; trial++) {
        const size_t bits = KIN_LEAST_BITS + trial % (MOST_BITS - KIN_LEAST_BITS + 1), range = (size_t)1 << bits;
        const size_t spread = 1 + random_below(seed, trial % 3 ? 16 : range), least = random_below(seed, range + 1);
        const size_t lowest = random_below(seed, range - spread + 1), sum_bits = bits + random_below(seed, 7);
        const kin_numbers numbers = {planes, bits, 1 + random_below(seed, MOST_TILES), STRIDE};
        kin_plane start[SUM_BITS], masks[MOST_TILES];
        fill_numbers(seed, start, sum_bits, 0, range);
        for (size_t tile = 0; tile < numbers.count; tile++) {
            fill_numbers(seed, planes + tile * STRIDE, bits, lowest, spread);
            for (size_t row = 0; row < tile % 5; row++) /* stragglers, in one word */
                put_number(planes + tile * STRIDE, bits, 70 + row, random_below(seed, range));
            fill_numbers(seed, &masks[tile], 1, trial % 2, 2 - trial % 2);
        }
        FOR_EACH_SET {
            uint64_t histogram[1 << MOST_BITS] = {0};
            kin_plane sum[SUM_BITS];
            memcpy(sum, start, sum_bits * sizeof *sum);
            set->add(sum, sum_bits, numbers);
            set->tally(numbers, masks, least / 2, histogram);
            const kin_plane enough = set->at_least(planes, bits, masks, least);
            for (size_t row = 0; row < KIN_TILE_ROWS; row++) {
                uint64_t total = kin_number_at(start, sum_bits, row);
                for (size_t tile = 0; tile < numbers.count; tile++) {
                    const uint64_t number = kin_number_at(planes + tile * STRIDE, bits, row);
                    total += number;
                    histogram[number] -= kin_bit_at(&masks[tile], row) && number >= least / 2;
                }
                assert_int_equal(kin_number_at(sum, sum_bits, row), total % ((uint64_t)1 << sum_bits));
                assert_int_equal(kin_bit_at(&enough, row),
                                 kin_bit_at(masks, row) && kin_number_at(planes, bits, row) >= least);
            }
            for (size_t number = 0; number < range; number++)
                assert_int_equal(histogram[number], 0);
        }
    }
}

static void a_number_is_read_as_it_was_put(void **state) {
    (void)state;
    enum { BITS = 49 };
    kin_plane planes[BITS] = {0};
    for (size_t row = 0; row < KIN_TILE_ROWS; row++)
        put_number(planes, BITS, row, ~row * 0x9E3779B97F4A7C15U);
    for (size_t row = 0; row < KIN_TILE_ROWS; row++)
        assert_int_equal(kin_number_at(planes, BITS, row), ~row * 0x9E3779B97F4A7C15U % ((uint64_t)1 << BITS));
}

static void ranges_and_sums_agree(void **state) {
    (void)state;
    enum { ROWS = 37, WIDEST = 257 };
    unsigned short seed[3] = {4};
    for (const size_t *size = awkward; size < awkward + KIN_COUNT(awkward); size++) {
        KIN_OWNED float *values = random_values(seed, ROWS * *size);
        double centre[WIDEST] = {0}, scale[WIDEST], portable[KIN_SUM_PARTS * WIDEST] = {0};
        for (size_t i = 0; i < *size; i++)
            scale[i] = 0.25;
        const kin_summation summation = {centre, scale, 0x1.8p7, 0x1.8p-39};
        kin_scalar_kernels.sum(values, ROWS, *size, &summation, portable);
        FOR_EACH_SET {
            double sums[KIN_SUM_PARTS * WIDEST] = {0};
            float least[WIDEST] = {0}, most[WIDEST] = {0};
            set->sum(values + *size, ROWS - 1, *size, &summation, sums); /* in another order */
            set->sum(values, 1, *size, &summation, sums);
            assert_memory_equal(sums, portable, sizeof sums);
            set->extend_ranges(values, ROWS, *size, least, most);
            for (size_t i = 0; i < *size; i++) {
                double total = 0, squares = 0, low = 0, high = 0;
                for (const float *value = values + i; value < values + ROWS * *size; value += *size) {
                    total += *value / 4;
                    squares += (double)*value * *value / 16;
                    low = fmin(low, *value);
                    high = fmax(high, *value);
                }
                assert_true(fabs(sums[i] + sums[*size + i] - total) < 1e-12);
                assert_true(fabs(sums[2 * *size + i] + sums[3 * *size + i] - squares) < 1e-12);
                assert_true(least[i] == low && most[i] == high);
            }
        }
    }
}

static void distances_agree(void **state) {
    (void)state;
    unsigned short seed[3] = {5};
    for (const size_t *size = awkward; size < awkward + KIN_COUNT(awkward); size++) {
        KIN_OWNED float *leaf = random_values(seed, *size * KIN_LEAF_ROWS), *box = random_values(seed, 2 * *size);
        KIN_OWNED double *point = must_allocate(*size, sizeof *point), *weights = must_allocate(*size, sizeof *point);
        double expected[KIN_LEAF_ROWS] = {0}, gap = 0;
        for (size_t i = 0; i < *size; i++) {
            point[i] = random_value(seed);
            weights[i] = erand48(seed);
            box[*size + i] = box[i] + fabsf(box[*size + i]);
            gap += pow((fmin(fmax(point[i], box[i]), box[*size + i]) - point[i]) * weights[i], 2);
            for (size_t row = 0; row < KIN_LEAF_ROWS; row++) {
                const double step = (leaf[i * KIN_LEAF_ROWS + row] - point[i]) * weights[i];
                expected[row] += step * step;
            }
        }
        FOR_EACH_SET {
            double nearest[KIN_LEAF_ROWS];
            for (size_t row = 0; row < KIN_LEAF_ROWS; row++)
                nearest[row] = row % 5 ? INFINITY : 0;
            set->leaf_distances(leaf, *size, point, weights, nearest);
            for (size_t row = 0; row < KIN_LEAF_ROWS; row++)
                assert_true(nearest[row] == (row % 5 ? expected[row] : 0));
            const double found = set->box_distance(box, box + *size, *size, point, weights);
            assert_true(fabs(found - gap) <= 1e-13 * gap);
            assert_true(found == kin_scalar_kernels.box_distance(box, box + *size, *size, point, weights));
        }
    }
}

static void powers_of_two_are_close(void **state) {
    (void)state;
    unsigned short seed[3] = {6};
    for (size_t count = KIN_POWERS_AT_ONCE; count < 700; count += 3 * (size_t)KIN_POWERS_AT_ONCE) {
        KIN_OWNED float *values = random_values(seed, 2 * count);
        float *results = values + count;
        for (size_t i = 0; i < count; i++)
            values[i] = i == 5 ? -INFINITY : i == 6 ? NAN : 0.5F - expf(2 * values[i]);
        FOR_EACH_SET {
            memcpy(results, values, count * sizeof *values);
            set->exponentiate(results, count);
            for (size_t i = 0; i < count; i++)
                assert_true(fabs(results[i] / exp2(fmin(fmax(values[i], -80), 0)) - 1) < 3e-7);
        }
    }
}

static void scaled_points_agree(void **state) {
    (void)state;
    unsigned short seed[3] = {7};
    for (size_t size = 1; size < 200; size += 1 + size / 3) {
        KIN_OWNED float *vector = random_values(seed, 6 * size);
        float *point = vector + size;
        const kin_scaling scaling = {point + size, point + 2 * size, point + 3 * size, point + 4 * size};
        vector[0] = 3e38F;
        vector[size / 2] = -999999;
        const float scalar_length = kin_scalar_kernels.scale(vector, size, &scaling, point);
        FOR_EACH_SET {
            double squares = 0;
            assert_true(set->scale(vector, size, &scaling, point) == scalar_length);
            for (size_t i = 0; i < size; i++) {
                const double x =
                    fmin(fmax(((double)vector[i] - scaling.centre[i]) * scaling.inverse_width[i], -16), 16);
                const double expected = (x / sqrt(1 + fabs(x) / 2) - scaling.offset[i]) * scaling.gain[i];
                assert_true(fabs(point[i] - expected) < 1e-5 * (1 + fabs(expected)));
                squares += expected * expected;
            }
            assert_true(fabs(scalar_length - squares) <= 1e-5 * squares);
        }
    }
}

static void a_missing_cell_stays_missing_and_extends_no_range(void **state) {
    (void)state;
    enum { SIZE = 37 };
    unsigned short seed[3] = {9};
    KIN_OWNED float *numbers = random_values(seed, SIZE);
    const kin_scaling scaling = {numbers, numbers, numbers, numbers};
    for (size_t missing = 0; missing < SIZE; missing++) {
        KIN_OWNED float *vector = random_values(seed, SIZE);
        vector[missing] = NAN;
        FOR_EACH_SET {
            float point[SIZE], least[SIZE] = {0}, most[SIZE] = {0};
            assert_true(isnan(set->scale(vector, SIZE, &scaling, point)));
            set->extend_ranges(vector, 1, SIZE, least, most);
            for (size_t i = 0; i < SIZE; i++) {
                assert_true(isnan(point[i]) ? i == missing : i != missing);
                assert_true(least[i] == fminf(vector[i], 0) && most[i] == fmaxf(vector[i], 0));
            }
        }
    }
}

static void a_step_of_the_walks_agrees(void **state) {
    (void)state;
    enum { NODES = 37 };
    unsigned short seed[3] = {8};
    static kin_links links[NODES];
    static kin_walk_values from[NODES], restarts[NODES], to[NODES], scalar[NODES];
    for (size_t node = 0; node < NODES; node++) {
        for (size_t i = 0; i < KIN_LINKS; i++) {
            links[node].targets[i] = (uint16_t)random_below(seed, NODES);
            links[node].weights[i] = (float)random_below(seed, 1000) / 16000;
        }
        for (size_t lane = 0; lane < KIN_WALKS_AT_ONCE; lane++) {
            from[node].lanes[lane] = (float)random_below(seed, 1000) / 1000;
            restarts[node].lanes[lane] = (float)random_below(seed, 1000) / 7000;
        }
    }
    kin_scalar_kernels.walk(links, NODES, restarts, 0.9F, from, scalar);
    for (size_t at = 0; at < (size_t)NODES * KIN_WALKS_AT_ONCE; at++) {
        const size_t node = at / KIN_WALKS_AT_ONCE, lane = at % KIN_WALKS_AT_ONCE;
        double expected = restarts[node].lanes[lane];
        for (size_t i = 0; i < KIN_LINKS; i++)
            expected += 0.9 * links[node].weights[i] * from[links[node].targets[i]].lanes[lane];
        assert_true(fabs(scalar[node].lanes[lane] - expected) < 1e-6);
    }
    FOR_EACH_SET {
        set->walk(links, NODES, restarts, 0.9F, from, to);
        assert_memory_equal(to, scalar, sizeof to);
    }
}

int main(void) {
    for (size_t i = 0; kin_kernels_at(i); i++)
        sets[i] = kin_kernels_at(i);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(encode_counts_the_thresholds_at_or_below),
        cmocka_unit_test(values_below_each_threshold_are_counted),
        cmocka_unit_test(count_gives_every_level),
        cmocka_unit_test(numbers_are_added_compared_and_tallied),
        cmocka_unit_test(a_number_is_read_as_it_was_put),
        cmocka_unit_test(ranges_and_sums_agree),
        cmocka_unit_test(distances_agree),
        cmocka_unit_test(powers_of_two_are_close),
        cmocka_unit_test(scaled_points_agree),
        cmocka_unit_test(a_missing_cell_stays_missing_and_extends_no_range),
        cmocka_unit_test(a_step_of_the_walks_agrees),
    };
    return sets[0] == &kin_scalar_kernels ? cmocka_run_group_tests(tests, NULL, NULL) : EXIT_FAILURE;
}
