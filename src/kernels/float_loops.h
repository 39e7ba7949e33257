/* The kernels on floats, written once over lanes.h and compiled into each instruction set's file. */
#ifndef KIN_KERNELS_FLOAT_LOOPS_H
#define KIN_KERNELS_FLOAT_LOOPS_H

#include <string.h>

#include "kernels/lanes.h"

enum { FLOATS = LANE_BYTES / sizeof(float), DOUBLES = LANE_BYTES / sizeof(double) };

static void count_below(const float *values, size_t count, const float *thresholds, uint32_t *counts) {
    enum { VECTORS = KIN_THRESHOLDS_AT_ONCE / FLOATS };
    float_lanes bounds[VECTORS];
    unsigned_lanes below[VECTORS];
    UNROLLED for (size_t i = 0; i < VECTORS; i++) {
        memcpy(&bounds[i], thresholds + i * FLOATS, sizeof *bounds);
        below[i] = (unsigned_lanes){0};
    }
    for (const float *value = values; value < values + count; value++) {
        UNROLLED for (size_t i = 0; i < VECTORS; i++) {
            below[i] -= (unsigned_lanes)(*value < bounds[i]);
        }
    }
    UNROLLED for (size_t i = 0; i < VECTORS; i++) {
        memcpy(counts + i * FLOATS, &below[i], sizeof *below);
    }
}

static void extend_ranges(const float *values, size_t rows, size_t dimensions, float *least, float *most) {
    for (size_t row = 0; row < rows; row++, values += dimensions) {
#pragma omp simd
        for (size_t i = 0; i < dimensions; i++) {
            least[i] = values[i] < least[i] ? values[i] : least[i];
            most[i] = values[i] > most[i] ? values[i] : most[i];
        }
    }
}

static void sum(const float *values, size_t rows, size_t dimensions, const kin_summation *summation, double *sums) {
    const double *centre = summation->centre, *scale = summation->scale;
    const double coarse = summation->coarse, fine = summation->fine;
    for (size_t row = 0; row < rows; row++, values += dimensions) {
#pragma omp simd
        for (size_t i = 0; i < dimensions; i++) {
            const double term = (values[i] - centre[i]) * scale[i], square = term * term;
            const double term_coarse = (term + coarse) - coarse, square_coarse = (square + coarse) - coarse;
            sums[KIN_COARSE_TERMS * dimensions + i] += term_coarse;
            sums[KIN_FINE_TERMS * dimensions + i] += ((term - term_coarse) + fine) - fine;
            sums[KIN_COARSE_SQUARES * dimensions + i] += square_coarse;
            sums[KIN_FINE_SQUARES * dimensions + i] += ((square - square_coarse) + fine) - fine;
        }
    }
}

ALWAYS_INLINE double_lanes load_as_doubles(const float *values) {
#if defined(__AVX512F__)
    return _mm512_cvtps_pd(_mm256_loadu_ps(values)); /* gcc would convert the two halves apart */
#elif defined(__AVX2__)
    return _mm256_cvtps_pd(_mm_loadu_ps(values));
#else
    return (double_lanes){values[0], values[1]};
#endif
}

static void leaf_distances(const float *leaf, size_t dimensions, const double *point, const double *weights,
                           double *nearest) {
    double_lanes distances[KIN_LEAF_ROWS / DOUBLES] = {0};
    for (size_t dimension = 0; dimension < dimensions; dimension++, leaf += KIN_LEAF_ROWS) {
        UNROLLED for (size_t i = 0; i < KIN_LEAF_ROWS / DOUBLES; i++) {
            const double_lanes difference =
                (load_as_doubles(leaf + i * DOUBLES) - point[dimension]) * weights[dimension];
            distances[i] += difference * difference;
        }
    }
    double flat[KIN_LEAF_ROWS];
    memcpy(flat, distances, sizeof flat);
#pragma omp simd
    for (size_t row = 0; row < KIN_LEAF_ROWS; row++)
        nearest[row] = flat[row] < nearest[row] ? flat[row] : nearest[row];
}

ALWAYS_INLINE double_lanes positive_part(double_lanes x) {
    return (double_lanes)((bit_lanes)x & (x > 0));
}

/* There are eight running sums at any vector width, so that every instruction set rounds alike. */
static double box_distance(const float *least, const float *most, size_t dimensions, const double *point,
                           const double *weights) {
    enum { SUMS = 8 };
    double_lanes sums[SUMS / DOUBLES] = {0};
    size_t i = 0;
    for (; i + SUMS <= dimensions; i += SUMS) {
        UNROLLED for (size_t part = 0; part < SUMS / DOUBLES; part++) {
            const size_t at = i + part * DOUBLES;
            double_lanes place, weight;
            memcpy(&place, point + at, sizeof place);
            memcpy(&weight, weights + at, sizeof weight);
            const double_lanes outside =
                positive_part(load_as_doubles(least + at) - place) + positive_part(place - load_as_doubles(most + at));
            sums[part] += (outside * weight) * (outside * weight);
        }
    }
    double flat[SUMS];
    memcpy(flat, sums, sizeof flat);
    double total = ((flat[0] + flat[1]) + (flat[2] + flat[3])) + ((flat[4] + flat[5]) + (flat[6] + flat[7]));
    for (; i < dimensions; i++) {
        const double raised = point[i] > least[i] ? point[i] : least[i], inside = raised < most[i] ? raised : most[i];
        total += ((inside - point[i]) * weights[i]) * ((inside - point[i]) * weights[i]);
    }
    return total;
}

/* 2^x = 2^n 2^r with n = round(x), and a minimax polynomial for |r| <= 1/2. The floor keeps products of the results
 * clear of subnormal numbers, which are a hundred times slower. */
ALWAYS_INLINE float_lanes power_of_two(float_lanes x) {
    static const float coefficients[] = {0.00132647291F, 0.00967151264F, 0.0555073374F, 0.240222421F, 0.693146978F, 1};
    const float rounder = 0x1.8p23F;
    x = lesser(greater(x, (float_lanes){0} - 80), (float_lanes){0}); /* a NaN becomes -80 */
    const float_lanes shifted = x + rounder, r = x - (shifted - rounder);
    float_lanes series = (float_lanes){0} + coefficients[0];
    UNROLLED for (size_t i = 1; i < sizeof coefficients / sizeof *coefficients; i++) {
        series = multiply_add(series, r, (float_lanes){0} + coefficients[i]);
    }
    return (float_lanes)((integer_lanes)series + (integer_lanes)((unsigned_lanes)shifted << 23));
}

static void exponentiate(float *values, size_t count) {
    for (; count > 0; count -= FLOATS, values += FLOATS) {
        float_lanes x;
        memcpy(&x, values, sizeof x);
        x = power_of_two(x);
        memcpy(values, &x, sizeof x);
    }
}

/* kin_compress for a vector. */
ALWAYS_INLINE float_lanes compress(float_lanes x) {
    const float_lanes held = lesser((float_lanes){0} + 16, greater((float_lanes){0} - 16, x)); /* a NaN stays */
    const float_lanes size = (float_lanes)((integer_lanes)held & INT32_MAX);
    return held / square_root(1 + size / 2);
}

ALWAYS_INLINE float_lanes load_floats(const float *values) {
    float_lanes lanes;
    memcpy(&lanes, values, sizeof lanes);
    return lanes;
}

/* There are sixteen running sums at any vector width, so that every instruction set rounds alike. */
static float scale(const float *vector, size_t dimensions, const kin_scaling *scaling, float *point) {
    enum { SUMS = 16 };
    const float *centre = scaling->centre, *inverse_width = scaling->inverse_width;
    const float *offset = scaling->offset, *gain = scaling->gain;
    float_lanes sums[SUMS / FLOATS] = {0};
    size_t i = 0;
    for (; i + SUMS <= dimensions; i += SUMS) {
        UNROLLED for (size_t part = 0; part < SUMS / FLOATS; part++) {
            const size_t at = i + part * FLOATS;
            const float_lanes x =
                (load_floats(vector + at) - load_floats(centre + at)) * load_floats(inverse_width + at);
            const float_lanes scaled = (compress(x) - load_floats(offset + at)) * load_floats(gain + at);
            memcpy(point + at, &scaled, sizeof scaled);
            sums[part] += scaled * scaled;
        }
    }
    float flat[SUMS], total = 0;
    memcpy(flat, sums, sizeof flat);
    UNROLLED for (size_t lane = 0; lane < SUMS / 4; lane++) {
        total += (flat[lane] + flat[lane + 4]) + (flat[lane + 8] + flat[lane + 12]);
    }
    for (; i < dimensions; i++) {
        point[i] = (kin_compress((vector[i] - centre[i]) * inverse_width[i]) - offset[i]) * gain[i];
        total += point[i] * point[i];
    }
    return total;
}

/* There are four running sums, because with one each addition would wait for the one before it. */
static void walk(const kin_links *links, size_t nodes, const kin_walk_values *restarts, float onward,
                 const kin_walk_values *from, kin_walk_values *to) {
    typedef float walk_lanes __attribute__((vector_size(sizeof(kin_walk_values)), may_alias));
    const walk_lanes *values = (const walk_lanes *)from;
    for (size_t node = 0; node < nodes; node++) {
        walk_lanes sums[4] = {0};
        UNROLLED for (size_t i = 0; i < KIN_LINKS; i++) {
            sums[i % 4] += values[links[node].targets[i]] * links[node].weights[i];
        }
        ((walk_lanes *)to)[node] =
            ((const walk_lanes *)restarts)[node] + onward * ((sums[0] + sums[1]) + (sums[2] + sums[3]));
    }
}

#endif
