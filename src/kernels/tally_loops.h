/* The kernels that compare numbers in planes, and make histograms of them. */
#ifndef KIN_KERNELS_TALLY_LOOPS_H
#define KIN_KERNELS_TALLY_LOOPS_H

#include <string.h>

#include "base/memory.h"
#include "kernels/adders.h"

static kin_plane at_least(const kin_plane *numbers, size_t bits, const kin_plane *mask, size_t least) {
    kin_plane rows = {0};
    for (size_t slice = 0; slice < SLICES && least >> bits == 0; slice++) {
        bit_lanes enough = ~(bit_lanes){0};
        for (size_t bit = least ? (size_t)__builtin_ctzll(least) : bits; bit < bits; bit++)
            enough = least >> bit & 1 ? enough & load(&numbers[bit], slice) : enough | load(&numbers[bit], slice);
        store(&rows, slice, enough & load(mask, slice));
    }
    return rows;
}

/* A run is KIN_TALLY_TILES tiles. One bit for each of its rows takes this many vectors, or this many words. */
enum { RUN_VECTORS = KIN_TALLY_TILES * SLICES, RUN_WORDS = KIN_TALLY_TILES * KIN_TILE_WORDS };

typedef union {
    bit_lanes lanes[RUN_VECTORS];
    uint64_t words[RUN_WORDS];
} run_rows;

/* Counts the rows that are set in `rows` and not in `masks`, which may be a constant NULL. A tree of adders first sums
 * the run's vectors into a few, so that few words need a population count. */
ALWAYS_INLINE size_t population(const bit_lanes *rows, const bit_lanes *masks) {
    enum { DEPTH = SLICES == 1 ? 3 : SLICES == 2 ? 4 : 5, LANE_WORDS = LANE_BYTES / sizeof(uint64_t) };
    _Static_assert(1 << DEPTH == RUN_VECTORS, "one tree takes a run");
    bit_lanes digits[DEPTH + 1] = {{0}};
    digits[DEPTH] = add_tree(digits, DEPTH, rows, masks);
    uint64_t words[DEPTH + 1][LANE_WORDS];
    UNROLLED for (size_t bit = 0; bit <= DEPTH; bit++) {
        memcpy(words[bit], &digits[bit], sizeof words[bit]);
    }
    KEEP_IN_MEMORY(words); /* words reload from memory faster than they are extracted from registers */
    size_t total = 0;
    UNROLLED for (size_t bit = DEPTH + 1; bit-- > 0;) {
        size_t set = 0;
        UNROLLED for (size_t word = 0; word < LANE_WORDS; word++) {
            set += (size_t)__builtin_popcountll(words[bit][word]);
        }
        total = 2 * total + set;
    }
    return total;
}

ALWAYS_INLINE const kin_plane *tile_of(kin_numbers run, size_t tile) {
    return run.planes + tile * run.stride;
}

/* Moves the rows whose number is at least `least` from `rows` to `chosen`. It takes as many vectors at a time as fit in
 * the registers. */
ALWAYS_INLINE void split_at(kin_numbers run, size_t least, run_rows *rows, run_rows *chosen) {
    enum { AT_ONCE = 8 };
    if (least >> run.bits) {
        *chosen = (run_rows){0};
        return;
    }
    for (size_t first = 0; first < RUN_VECTORS; first += AT_ONCE) {
        bit_lanes enough[AT_ONCE];
        UNROLLED for (size_t i = 0; i < AT_ONCE; i++) {
            enough[i] = ~(bit_lanes){0};
        }
        for (size_t bit = least ? (size_t)__builtin_ctzll(least) : run.bits; bit < run.bits; bit++) {
            const kin_plane *plane = tile_of(run, first / SLICES) + bit;
            if (least >> bit & 1) {
                UNROLLED for (size_t i = 0; i < AT_ONCE; i++) {
                    enough[i] &= load(plane + i / SLICES * run.stride, i % SLICES);
                }
            } else {
                UNROLLED for (size_t i = 0; i < AT_ONCE; i++) {
                    enough[i] |= load(plane + i / SLICES * run.stride, i % SLICES);
                }
            }
        }
        UNROLLED for (size_t i = 0; i < AT_ONCE; i++) {
            const bit_lanes all = rows->lanes[first + i];
            chosen->lanes[first + i] = all & enough[i];
            rows->lanes[first + i] = all & ~enough[i];
        }
    }
}

/* Adds the rows to the histogram one by one. Each round takes one row from every word that has any left, so that no
 * branch depends on where the rows are. */
ALWAYS_INLINE void tally_singly(kin_numbers run, size_t bits, run_rows *rows, uint64_t *histogram) {
    uint32_t busy[RUN_WORDS];
    size_t count = 0;
    for (size_t tile = 0; tile < KIN_TALLY_TILES; tile++) {
        UNROLLED for (size_t word = 0; word < KIN_TILE_WORDS; word++) {
            busy[count] = (uint32_t)(tile * KIN_TILE_WORDS + word);
            count += rows->words[tile * KIN_TILE_WORDS + word] != 0;
        }
    }
    while (count > 0) {
        const uint32_t *end = busy + count;
        count = 0;
        for (const uint32_t *next = busy; next < end; next++) {
            const size_t word = *next;
            const uint64_t left = rows->words[word], later = left & (left - 1);
            const size_t row = word % KIN_TILE_WORDS * 64 + (size_t)__builtin_ctzll(left);
            histogram[kin_number_at(tile_of(run, word / KIN_TILE_WORDS), bits, row)]++;
            rows->words[word] = later;
            busy[count] = (uint32_t)word;
            count += later != 0;
        }
    }
}

/* Most rows have a number just above `least`. Those are tallied by population counts, eight successive numbers at a
 * time, which differ only in their lowest octal digit. Once few rows are left, they are tallied one by one. */
static void tally_run(kin_numbers run, const kin_plane *masks, size_t least, uint64_t *histogram) {
    enum { FEW_ROWS = 5 * RUN_VECTORS };
    run_rows first, second, *left = &first, *inside = &second;
    UNROLLED for (size_t i = 0; i < RUN_VECTORS; i++) {
        inside->lanes[i] = load(&masks[i / SLICES], i % SLICES);
    }
    split_at(run, least, inside, left);
    size_t rows = population(left->lanes, NULL);
    bit_lanes above[OCTAL_DIGITS - 1][RUN_VECTORS];
    for (size_t tile = 0; rows > FEW_ROWS && tile < KIN_TALLY_TILES; tile++) {
        UNROLLED for (size_t slice = 0; slice < SLICES; slice++) {
            compare_low_digit(slice_of(tile_of(run, tile), slice), (bit_lanes *)above + tile * SLICES + slice,
                              RUN_VECTORS);
        }
    }
    while (rows > FEW_ROWS) {
        const size_t end = least - least % OCTAL_DIGITS + OCTAL_DIGITS;
        run_rows *beyond = inside;
        inside = left;
        left = beyond;
        split_at(run, end, inside, left);
        const size_t all = population(inside->lanes, NULL);
        for (size_t done = 0; done < all; least++) {
            KEEP_IN_MEMORY(*inside);
            const size_t through = least + 1 == end ? all : population(inside->lanes, above[least % OCTAL_DIGITS]);
            histogram[least] += through - done;
            done = through;
        }
        rows -= all;
        least = end;
    }
    if (rows == 0)
        return;
    switch (run.bits) { /* with its width known, reading a number takes half as long */
    case 7:
        tally_singly(run, 7, left, histogram);
        break;
    case 8:
        tally_singly(run, 8, left, histogram);
        break;
    case 9:
        tally_singly(run, 9, left, histogram);
        break;
    default:
        tally_singly(run, run.bits, left, histogram);
    }
}

static void tally(kin_numbers numbers, const kin_plane *masks, size_t least, uint64_t *histogram) {
    enum { MOST_BITS = 32 };
    size_t first = 0;
    for (; first + KIN_TALLY_TILES <= numbers.count; first += KIN_TALLY_TILES) {
        const kin_numbers run = {tile_of(numbers, first), numbers.bits, KIN_TALLY_TILES, numbers.stride};
        tally_run(run, masks + first, least, histogram);
    }
    if (first == numbers.count)
        return;
    kin_plane padded[KIN_TALLY_TILES * MOST_BITS];
    kin_plane mask[KIN_TALLY_TILES] = {0};
    memset(padded, 0, KIN_TALLY_TILES * numbers.bits * sizeof *padded);
    memcpy(mask, masks + first, (numbers.count - first) * sizeof *masks);
    for (size_t i = 0; first + i < numbers.count; i++)
        memcpy(padded + i * numbers.bits, tile_of(numbers, first + i), numbers.bits * sizeof *padded);
    tally_run((kin_numbers){padded, numbers.bits, KIN_TALLY_TILES, numbers.bits}, mask, least, histogram);
}

#endif
