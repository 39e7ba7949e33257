/* The inner loops, compiled once for each instruction set. Every set gives the same bits, except in `exponentiate`.
 *
 * The scan counts in bit-sliced form. It takes the rows in tiles of 512, and a plane holds one bit for each row of a
 * tile. A number for each row is then stored as several planes, lowest bit first, so that one logical instruction
 * works on the same bit of 512 numbers.
 *
 * The scan compares each value with a list of ascending thresholds. A level is a place in that list. A value is unusual
 * at a level if it is below that threshold, and so it is unusual at all later levels too. */
#ifndef KIN_KERNELS_KERNELS_H
#define KIN_KERNELS_KERNELS_H

#include <math.h>
#include <stdint.h>

#include "kinscan.h"

enum {
    KIN_TILE_ROWS = 512,
    KIN_TILE_WORDS = KIN_TILE_ROWS / 64,
    KIN_CODE_BITS = 6,
    KIN_CODE_PLANES = KIN_CODE_BITS + 1,
    KIN_CODE_LEVELS = (1 << KIN_CODE_BITS) - 1, /* the most thresholds that a code tells apart */
    KIN_TALLY_TILES = 8, /* `tally` takes this many tiles at once; fewer would take nearly as long */
    KIN_THRESHOLDS_AT_ONCE = 32,
    KIN_LEAF_ROWS = 32, /* in a leaf of the k-d tree */
    KIN_POWERS_AT_ONCE = 16,
    KIN_LINKS = 32, /* from each node of contrast's graph */
    KIN_WALKS_AT_ONCE = 8
};

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "planes are read in words of several sizes");

typedef struct {
    _Alignas(64) uint64_t words[KIN_TILE_WORDS];
} kin_plane;

/* `count` bit-sliced numbers, each of `bits` planes. Their first planes are `stride` planes apart. */
typedef struct {
    const kin_plane *planes;
    size_t bits, count, stride;
} kin_numbers;

/* One dimension of one tile. A value's code is the first level at which it is unusual. */
typedef struct {
    kin_plane bits[KIN_CODE_BITS];
    kin_plane lower; /* set where the code is about the lower tail */
} kin_codes;

typedef struct {
    const kin_codes *codes;
    kin_tail tail; /* rows coded for the other tail are never unusual */
} kin_code_column;

/* Ascending thresholds as a binary search tree: node i has the children 2i and 2i + 1, and node 0 is unused. */
typedef struct {
    _Alignas(64) float nodes[KIN_CODE_LEVELS + 1];
} kin_threshold_tree;

/* Sums that are exact, and so the same in any order: each term is split into two parts that lie on fixed grids. */
typedef struct {
    const double *centre, *scale; /* a term is (value - centre) * scale, at most 1 in size */
    double coarse, fine;          /* adding and then subtracting one of these rounds to its grid */
} kin_summation;
enum { KIN_COARSE_TERMS, KIN_FINE_TERMS, KIN_COARSE_SQUARES, KIN_FINE_SQUARES, KIN_SUM_PARTS };

/* A value x of column i becomes (kin_compress((x - centre[i]) * inverse_width[i]) - offset[i]) * gain[i]. */
typedef struct {
    float *centre, *inverse_width, *gain, *offset;
} kin_scaling;

/* The steps that a walk can take from one node of a graph, and their chances. */
typedef struct {
    float weights[KIN_LINKS];
    uint16_t targets[KIN_LINKS];
} kin_links;

/* One node's value in each of several walks. */
typedef struct {
    _Alignas(32) float lanes[KIN_WALKS_AT_ONCE];
} kin_walk_values;

typedef struct {
    const char *name;

    /* code[row] = the number of thresholds <= values[row], for a whole tile. */
    void (*encode)(const float *values, const kin_threshold_tree *tree, kin_plane *code);
    /* Counts, for each row, the columns whose code is at most a level. It does so for each level whose bit is set in
     * `levels`, and writes `bits` planes for each. It reads each column's codes[tile], and prefetches codes[next_tile].
     */
    void (*count)(const kin_code_column *columns, size_t column_count, size_t tile, size_t next_tile, uint64_t levels,
                  size_t bits, kin_plane *counts);
    /* The same for one level, as `bits` planes. */
    void (*count_level)(const kin_code_column *columns, size_t column_count, size_t tile, size_t next_tile,
                        size_t level, size_t bits, kin_plane *counts);
    /* Adds all the terms to `sum`, row by row. No term may have more than `sum_bits` bits. */
    void (*add)(kin_plane *sum, size_t sum_bits, kin_numbers terms);
    /* Adds the numbers of several tiles to a histogram of 2^bits entries. `masks` has a plane for each tile, which says
     * which rows count. Numbers below `least` are left out. */
    void (*tally)(kin_numbers numbers, const kin_plane *masks, size_t least, uint64_t *histogram);
    /* The rows in `mask` whose number is at least `least`. */
    kin_plane (*at_least)(const kin_plane *numbers, size_t bits, const kin_plane *mask, size_t least);

    /* counts[i] = the number of values below thresholds[i], for KIN_THRESHOLDS_AT_ONCE of those. */
    void (*count_below)(const float *values, size_t count, const float *thresholds, uint32_t *counts);
    /* Widens each dimension's range to take in these rows. A NaN leaves it as it is. */
    void (*extend_ranges)(const float *values, size_t rows, size_t dimensions, float *least, float *most);
    /* Adds these rows to sums[part * dimensions + dimension]. */
    void (*sum)(const float *values, size_t rows, size_t dimensions, const kin_summation *summation, double *sums);
    /* Finds the weighted squared distance from `point` to each row of a leaf, and stores it in nearest[row] if it is
     * less than what is there. The leaf is laid out as [dimension][row]. */
    void (*leaf_distances)(const float *leaf, size_t dimensions, const double *point, const double *weights,
                           double *nearest);
    /* The weighted squared distance from `point` to a box. */
    double (*box_distance)(const float *least, const float *most, size_t dimensions, const double *point,
                           const double *weights);

    /* values[i] = 2^values[i], within 3e-7 relatively, with the exponent held between -80 and 0. `count` is a multiple
     * of KIN_POWERS_AT_ONCE. */
    void (*exponentiate)(float *values, size_t count);
    /* Scales a vector into `point`, which may be the vector itself, and returns the point's squared length. A NaN in
     * the vector is one in the point, and makes the length NaN. */
    float (*scale)(const float *vector, size_t dimensions, const kin_scaling *scaling, float *point);
    /* to[node] = restarts[node] + onward * the weighted sum of `from` over the node's links. */
    void (*walk)(const kin_links *links, size_t nodes, const kin_walk_values *restarts, float onward,
                 const kin_walk_values *from, kin_walk_values *to);
} kin_kernels;

/* Pulls in long tails. The result is nearly x between -1 and 1, then grows like a square root, and is constant beyond
 * 16. A NaN stays a NaN. */
static inline float kin_compress(float x) {
    const float limit = 16, raised = -limit > x ? -limit : x, held = limit < raised ? limit : raised;
    return held / sqrtf(1 + fabsf(held) / 2);
}

/* The kernels need numbers of at least this many planes. */
enum { KIN_LEAST_BITS = 4 };

/* The planes that numbers up to `most` need. */
static inline size_t kin_bits_for(uint64_t most) {
    size_t bits = KIN_LEAST_BITS;
    while (most >> bits)
        bits++;
    return bits;
}

static inline uint64_t kin_bit_at(const kin_plane *plane, size_t row) {
    return plane->words[row / 64] >> row % 64 & 1;
}

/* Reads one row's number, of up to 49 bits. Each plane is read as pieces of 16 bits. The row's bit is left at its place
 * in the piece while the number is built up, so that only one shift is needed at the end. */
static inline uint64_t kin_number_at(const kin_plane *numbers, size_t bits, size_t row) {
    typedef uint16_t __attribute__((may_alias)) piece;
    const piece *pieces = (const piece *)numbers + row / 16;
    const uint64_t own = (uint64_t)1 << row % 16;
    uint64_t number = 0;
#pragma GCC unroll 16
    for (size_t bit = bits; bit-- > 0;)
        number = 2 * number + (pieces[bit * (KIN_TILE_ROWS / 16)] & own);
    return number >> row % 16;
}

/* Arranges up to KIN_CODE_LEVELS ascending thresholds as a tree. */
void kin_threshold_tree_fill(kin_threshold_tree *tree, const float *thresholds, size_t count);

/* The best set for this processor, or the one that KINSCAN_KERNEL names. NULL with an error if that cannot run. */
const kin_kernels *kin_kernels_choose(kin_error *error);
/* The sets that can run here, the portable one first. NULL past the last. */
const kin_kernels *kin_kernels_at(size_t index);

extern const kin_kernels kin_scalar_kernels, kin_avx2_kernels, kin_avx512_kernels;

#endif
