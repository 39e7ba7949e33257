/* The kernels that count each row's unusual values in a tile's codes. */
#ifndef KIN_KERNELS_COUNT_LOOPS_H
#define KIN_KERNELS_COUNT_LOOPS_H

#include <string.h>

#include "base/memory.h"
#include "kernels/adders.h"

ALWAYS_INLINE const bit_lanes *codes_at(const kin_code_column *column, size_t tile, size_t slice) {
    return slice_of((const kin_plane *)&column->codes[tile], slice);
}

ALWAYS_INLINE bit_lanes code_bit(const bit_lanes *codes, size_t bit) {
    return codes[bit * SLICES];
}

ALWAYS_INLINE bit_lanes in_tail(const bit_lanes *codes, kin_tail tail) {
    static const long long flips[] = {[KIN_LOWER] = 0, [KIN_UPPER] = -1};
    return code_bit(codes, KIN_CODE_BITS) ^ flips[tail];
}

/* Each column's codes lie in a different part of memory. The processor cannot follow that many streams by itself, so
 * the kernels prefetch them. */
ALWAYS_INLINE void prefetch_planes(const kin_codes *codes, size_t first, size_t end) {
    UNROLLED for (size_t plane = first; plane < end; plane++) {
        __builtin_prefetch((const kin_plane *)codes + plane, 0, 2);
    }
}

/* Codes and levels are both read as two octal digits. A code is at most a level in two cases: its high digit is less,
 * or its high digit is equal and its low digit is not greater. The second case is counted for each level. The first is
 * then a sum of those counts, from the last level of each lower high digit. So 15 masks for each column serve all the
 * levels: eight say which the high digit is, and seven compare the low digit.
 *
 * Columns are counted in blocks of at most 255, so that a count has eight planes and the compiler can unroll its loops.
 * Within a block, a tree of adders takes 32 columns at once. */
enum {
    BYTE_BITS = 8,
    BLOCK_COLUMNS = (1 << BYTE_BITS) - 1,
    TREE_DEPTH = 5,
    TREE_COLUMNS = 1 << TREE_DEPTH,
    MASK_STEP = TREE_COLUMNS + 2 /* keeps a column's masks in different sets of the cache */
};

typedef struct {
    bit_lanes high_is[OCTAL_DIGITS][MASK_STEP], low_above[OCTAL_DIGITS - 1][MASK_STEP];
} digit_masks;

typedef bit_lanes byte_lanes[BYTE_BITS];

ALWAYS_INLINE void decode(const kin_code_column *source, size_t tile, size_t slice, size_t column, digit_masks *masks) {
    const bit_lanes *codes = codes_at(source, tile, slice);
    const bit_lanes counted = in_tail(codes, source->tail);
    const bit_lanes high[] = {code_bit(codes, 3), code_bit(codes, 4), code_bit(codes, 5)};
    compare_low_digit(codes, (bit_lanes *)masks->low_above + column, MASK_STEP);
    UNROLLED for (unsigned digit = 0; digit < OCTAL_DIGITS; digit++) {
        masks->high_is[digit][column] = (counted & (digit & 4 ? high[2] : ~high[2])) &
                                        (digit & 2 ? high[1] : ~high[1]) & (digit & 1 ? high[0] : ~high[0]);
    }
}

ALWAYS_INLINE void add_to_byte(byte_lanes byte, size_t depth, const bit_lanes *terms, const bit_lanes *masks) {
    bit_lanes digits[TREE_DEPTH];
    UNROLLED for (size_t bit = 0; bit < depth; bit++) {
        digits[bit] = byte[bit];
    }
    bit_lanes carry = add_tree(digits, depth, terms, masks);
    UNROLLED for (size_t bit = 0; bit < depth; bit++) {
        byte[bit] = digits[bit];
    }
    UNROLLED for (size_t bit = depth; bit < BYTE_BITS; bit++) {
        carry = add_bit(&byte[bit], carry);
    }
}

/* Prefetches the next tile's codes half a column at a time, between the sums. Asking for all at once would stall the
 * processor. */
typedef struct {
    const kin_code_column *column, *end;
    size_t tile;
    bool half_done;
} prefetcher;

ALWAYS_INLINE void prefetch_piece(prefetcher *ahead) {
    if (ahead->column == ahead->end)
        return;
    const kin_codes *codes = &ahead->column->codes[ahead->tile];
    if (ahead->half_done) {
        prefetch_planes(codes, KIN_CODE_PLANES / 2, KIN_CODE_PLANES);
        ahead->column++;
    } else {
        prefetch_planes(codes, 0, KIN_CODE_PLANES / 2);
    }
    ahead->half_done = !ahead->half_done;
}

/* Adds up to 2^depth columns to bytes[level], which counts the codes that have the level's high digit and are at most
 * the level. The last level of a high digit is also counted if any later level is wanted. */
ALWAYS_INLINE void count_by_high_digit(const kin_code_column *columns, size_t width, size_t depth, size_t tile,
                                       size_t slice, uint64_t levels, prefetcher *ahead, byte_lanes *bytes) {
    digit_masks masks;
    for (size_t i = 0; i < width; i++)
        decode(&columns[i], tile, slice, i, &masks);
    for (size_t i = width; i < (size_t)1 << depth; i++) {
        UNROLLED for (size_t digit = 0; digit < OCTAL_DIGITS; digit++) {
            masks.high_is[digit][i] = masks.low_above[digit % (OCTAL_DIGITS - 1)][i] = (bit_lanes){0};
        }
        KEEP_IN_MEMORY(masks); /* otherwise this loop becomes 15 slow calls of memset */
    }
    for (size_t high_digit = 0; levels; high_digit++, levels >>= OCTAL_DIGITS, bytes += OCTAL_DIGITS) {
        const bit_lanes *high = masks.high_is[high_digit];
        for (unsigned digits = levels & 0x7F; digits; digits &= digits - 1) {
            const size_t digit = (size_t)__builtin_ctz(digits);
            HIDE(high); /* otherwise the compiler loads the masks once, runs out of registers, and copies them */
            add_to_byte(bytes[digit], depth, high, masks.low_above[digit]);
            prefetch_piece(ahead);
        }
        if (levels >> (OCTAL_DIGITS - 1))
            add_to_byte(bytes[OCTAL_DIGITS - 1], depth, high, NULL);
    }
}

/* Completes each wanted level's count with the codes whose high digit is lower, and writes it as `bits` planes. */
ALWAYS_INLINE void add_lower_high_digits(byte_lanes *bytes, uint64_t levels, size_t slice, size_t bits,
                                         kin_plane *counts) {
    byte_lanes below = {{0}};
    for (size_t level = 0; levels; level++, levels >>= 1) {
        const bool last = level % OCTAL_DIGITS == OCTAL_DIGITS - 1;
        if (!(levels & 1) && !last)
            continue;
        bit_lanes carry = {0}, sum[BYTE_BITS];
        UNROLLED for (size_t bit = 0; bit < BYTE_BITS; bit++) {
            bit_lanes digit = bytes[level][bit];
            carry = add_pair(&digit, pair_of(below[bit], carry));
            sum[bit] = digit;
        }
        if (levels & 1) {
            UNROLLED for (size_t bit = 0; bit < BYTE_BITS; bit++) {
                if (bit < bits)
                    store(&counts[bit], slice, sum[bit]);
            }
            counts += bits;
        }
        if (last) {
            UNROLLED for (size_t bit = 0; bit < BYTE_BITS; bit++) {
                below[bit] = sum[bit];
            }
        }
    }
}

static void count_block(const kin_code_column *columns, size_t column_count, size_t tile, size_t next_tile,
                        uint64_t levels, size_t bits, kin_plane *counts) {
    byte_lanes bytes[SLICES][KIN_CODE_LEVELS];
    for (size_t slice = 0; slice < SLICES; slice++)
        memset(bytes[slice], 0, (64 - (size_t)__builtin_clzll(levels)) * sizeof(byte_lanes));
    for (size_t first = 0; first < column_count; first += TREE_COLUMNS) {
        const size_t width = kin_min(TREE_COLUMNS, column_count - first);
        prefetcher ahead = {columns + first, columns + first + (next_tile == tile ? 0 : width), next_tile, false};
        for (size_t slice = 0; slice < SLICES; slice++) {
            if (width > TREE_COLUMNS / 2)
                count_by_high_digit(columns + first, width, TREE_DEPTH, tile, slice, levels, &ahead, bytes[slice]);
            else
                count_by_high_digit(columns + first, width, TREE_DEPTH - 1, tile, slice, levels, &ahead, bytes[slice]);
        }
        while (ahead.column != ahead.end)
            prefetch_piece(&ahead);
    }
    for (size_t slice = 0; slice < SLICES; slice++)
        add_lower_high_digits(bytes[slice], levels, slice, bits, counts);
}

static void count(const kin_code_column *columns, size_t column_count, size_t tile, size_t next_tile, uint64_t levels,
                  size_t bits, kin_plane *counts) {
    const size_t level_count = (size_t)__builtin_popcountll(levels);
    if (bits > BYTE_BITS)
        memset(counts, 0, level_count * bits * sizeof *counts);
    for (size_t first = 0, width = 0; first < column_count; first += width) {
        width = column_count - first;
        width = width > BLOCK_COLUMNS ? BLOCK_COLUMNS - BLOCK_COLUMNS % TREE_COLUMNS : width;
        if (first == 0) {
            count_block(columns, width, tile, next_tile, levels, bits, counts);
            continue;
        }
        kin_plane block[KIN_CODE_LEVELS * BYTE_BITS];
        count_block(columns + first, width, tile, next_tile, levels, BYTE_BITS, block);
        for (size_t i = 0; i < level_count; i++)
            add_number(counts + i * bits, bits, block + i * BYTE_BITS, BYTE_BITS);
    }
}

static void count_level(const kin_code_column *columns, size_t column_count, size_t tile, size_t next_tile,
                        size_t level, size_t bits, kin_plane *counts) {
    memset(counts, 0, bits * sizeof *counts);
    for (size_t first = 0; first < column_count; first += CHUNK) {
        bit_lanes terms[SLICES][CHUNK];
        const size_t width = kin_min(CHUNK, column_count - first);
        for (size_t i = 0; i < width; i++) {
            const kin_code_column *column = &columns[first + i];
            if (next_tile != tile)
                prefetch_planes(&column->codes[next_tile], 0, KIN_CODE_PLANES);
            UNROLLED for (size_t slice = 0; slice < SLICES; slice++) {
                const bit_lanes *codes = codes_at(column, tile, slice);
                bit_lanes above = {0};
                UNROLLED for (size_t bit = 0; bit < KIN_CODE_BITS; bit++) {
                    const bit_lanes digit = code_bit(codes, bit);
                    above = level >> bit & 1 ? above & digit : above | digit;
                }
                terms[slice][i] = in_tail(codes, column->tail) & ~above;
            }
        }
        for (size_t i = width; i < CHUNK; i++)
            for (size_t slice = 0; slice < SLICES; slice++)
                terms[slice][i] = (bit_lanes){0};
        for (size_t slice = 0; slice < SLICES; slice++)
            add_chunk(counts, bits, slice, terms[slice]);
    }
}

#endif
