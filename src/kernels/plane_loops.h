/* The kernels on bit planes, written once over lanes.h and compiled into each instruction set's file. */
#ifndef KIN_KERNELS_PLANE_LOOPS_H
#define KIN_KERNELS_PLANE_LOOPS_H

#include <string.h>

#include "kernels/lanes.h"

ALWAYS_INLINE void carry_on(kin_plane *sum, size_t from_bit, size_t bits, size_t slice, bit_lanes carry) {
    for (size_t bit = from_bit; bit < bits; bit++) {
        const bit_lanes before = load(&sum[bit], slice);
        store(&sum[bit], slice, before ^ carry);
        carry &= before;
    }
}

static void add(kin_plane *sum, size_t sum_bits, const kin_plane *term, size_t term_bits) {
    for (size_t slice = 0; slice < SLICES; slice++) {
        bit_lanes carry = {0};
        for (size_t bit = 0; bit < term_bits; bit++) {
            bit_lanes digit = load(&sum[bit], slice);
            carry = add_bits(&digit, load(&term[bit], slice), carry);
            store(&sum[bit], slice, digit);
        }
        carry_on(sum, term_bits, sum_bits, slice, carry);
    }
}

/* number >= least, with least < 2^bits. */
ALWAYS_INLINE bit_lanes reaches(const kin_plane *numbers, size_t bits, size_t slice, size_t least) {
    bit_lanes enough = ~(bit_lanes){0};
    for (size_t bit = least ? (size_t)__builtin_ctzll(least) : bits; bit < bits; bit++)
        enough = least >> bit & 1 ? enough & load(&numbers[bit], slice) : enough | load(&numbers[bit], slice);
    return enough;
}

ALWAYS_INLINE bit_lanes in_tail(const kin_code_column *column, size_t tile, size_t slice) {
    return load(&column->codes[tile].lower, slice) ^ (column->tail == KIN_LOWER ? 0 : -1LL);
}

/* A code is two octal digits. "code <= level" holds if the high digit is less, which the octave below has counted
 * already, or if it is equal and the low digit is at most the level's. So 16 masks a column serve all 64 levels. */
enum { OCTAVE = KIN_OCTAVE_LEVELS, CHUNK = 16 };

typedef struct {
    bit_lanes high_is[OCTAVE][CHUNK], low_at_most[OCTAVE][CHUNK];
} digit_masks;

ALWAYS_INLINE void decode(const kin_code_column *source, size_t tile, size_t slice, size_t column, digit_masks *masks) {
    bit_lanes bit[KIN_CODE_BITS];
    UNROLLED for (size_t i = 0; i < KIN_CODE_BITS; i++) {
        bit[i] = load(&source->codes[tile].bits[i], slice);
    }
    const bit_lanes counted = in_tail(source, tile, slice);
    UNROLLED for (unsigned digit = 0; digit < OCTAVE; digit++) {
        masks->high_is[digit][column] = (counted & (digit & 4 ? bit[5] : ~bit[5])) & (digit & 2 ? bit[4] : ~bit[4]) &
                                        (digit & 1 ? bit[3] : ~bit[3]);
        bit_lanes above = digit & 1 ? (bit_lanes){0} : bit[0];
        above = digit & 2 ? above & bit[1] : above | bit[1];
        above = digit & 4 ? above & bit[2] : above | bit[2];
        masks->low_at_most[digit][column] = ~above;
    }
}

/* A tree of carry-save adders (Harley and Seal): 16 one-bit terms go into the four low planes, one carry comes out. */
ALWAYS_INLINE void add_chunk(kin_plane *sum, size_t bits, size_t slice, const bit_lanes *high, const bit_lanes *low) {
    bit_lanes digit[KIN_LEAST_BITS], twos[2], fours[2], eights[2];
    UNROLLED for (size_t bit = 0; bit < KIN_LEAST_BITS; bit++) {
        digit[bit] = load(&sum[bit], slice);
    }
    UNROLLED for (size_t pair = 0; pair < CHUNK / 2; pair++) {
        twos[pair % 2] = add_products(&digit[0], low[2 * pair], high[2 * pair], low[2 * pair + 1], high[2 * pair + 1]);
        if (pair % 2 == 1)
            fours[pair / 2 % 2] = add_bits(&digit[1], twos[0], twos[1]);
        if (pair % 4 == 3)
            eights[pair / 4] = add_bits(&digit[2], fours[0], fours[1]);
    }
    bit_lanes carry = add_bits(&digit[3], eights[0], eights[1]);
    UNROLLED for (size_t bit = 0; bit < KIN_LEAST_BITS; bit++) {
        store(&sum[bit], slice, digit[bit]);
    }
    carry_on(sum, KIN_LEAST_BITS, bits, slice, carry);
}

/* Each column is a stream of its own, more than the processor can follow, so the loads are announced. */
ALWAYS_INLINE void prefetch_codes(const kin_codes *codes) {
    UNROLLED for (size_t offset = 0; offset < sizeof *codes; offset += sizeof(kin_plane)) {
        __builtin_prefetch((const char *)codes + offset, 0, 2);
    }
}

static void count(const kin_code_column *columns, size_t column_count, size_t tile, size_t next_tile, size_t levels,
                  size_t bits, kin_plane *counts) {
    memset(counts, 0, levels * bits * sizeof *counts);
    const size_t steps_per_prefetch = (SLICES * levels + CHUNK - 1) / CHUNK - (SLICES * levels > CHUNK);
    for (size_t first = 0; first < column_count; first += CHUNK) {
        const size_t width = column_count - first < CHUNK ? column_count - first : CHUNK;
        const size_t reached = kin_bits_for(first + width); /* the planes that a carry can reach so far */
        size_t prefetched = next_tile == tile ? width : 0, wait = 1;
        for (size_t slice = 0; slice < SLICES; slice++) {
            digit_masks masks;
            for (size_t i = 0; i < width; i++)
                decode(&columns[first + i], tile, slice, i, &masks);
            for (size_t i = width; i < CHUNK; i++)
                for (size_t digit = 0; digit < OCTAVE; digit++)
                    masks.high_is[digit][i] = masks.low_at_most[digit][i] = (bit_lanes){0};
            for (size_t octave = 0; octave * OCTAVE < levels; octave++) {
                bit_lanes high[CHUNK];
                UNROLLED for (size_t i = 0; i < CHUNK; i++) {
                    high[i] = masks.high_is[octave][i];
                }
                for (size_t digit = 0; digit < OCTAVE && octave * OCTAVE + digit < levels; digit++) {
                    add_chunk(&counts[(octave * OCTAVE + digit) * bits], reached, slice, high,
                              masks.low_at_most[digit]);
                    if (--wait == 0 && prefetched < width) {
                        prefetch_codes(&columns[first + prefetched++].codes[next_tile]);
                        wait = steps_per_prefetch;
                    }
                }
            }
        }
    }
    for (size_t level = OCTAVE; level < levels; level++)
        add(&counts[level * bits], bits, &counts[(level / OCTAVE * OCTAVE - 1) * bits], bits);
}

static void count_level(const kin_code_column *columns, size_t column_count, size_t tile, size_t next_tile,
                        size_t level, size_t bits, kin_plane *counts) {
    memset(counts, 0, bits * sizeof *counts);
    for (size_t first = 0; first < column_count; first += CHUNK) {
        bit_lanes terms[SLICES][CHUNK];
        const size_t width = column_count - first < CHUNK ? column_count - first : CHUNK;
        for (size_t i = 0; i < width; i++) {
            const kin_code_column *column = &columns[first + i];
            if (next_tile != tile)
                prefetch_codes(&column->codes[next_tile]);
            UNROLLED for (size_t slice = 0; slice < SLICES; slice++) {
                bit_lanes above = {0};
                UNROLLED for (size_t bit = 0; bit < KIN_CODE_BITS; bit++) {
                    const bit_lanes digit = load(&column->codes[tile].bits[bit], slice);
                    above = level >> bit & 1 ? above & digit : above | digit;
                }
                terms[slice][i] = in_tail(column, tile, slice) & ~above;
            }
        }
        for (size_t i = width; i < CHUNK; i++)
            for (size_t slice = 0; slice < SLICES; slice++)
                terms[slice][i] = (bit_lanes){0};
        for (size_t slice = 0; slice < SLICES; slice++)
            add_chunk(counts, bits, slice, terms[slice], terms[slice]);
    }
}

/* A column adds 7 less its code's high digit, which is taken as 6 where it is 7 or the tail is the other one. */
static void count_coarsely(const kin_code_column *columns, size_t column_count, size_t tile, size_t next_tile,
                           size_t bits, kin_plane *sum) {
    enum { DIGIT_BITS = 3, MOST_BITS = 32 };
    _Static_assert(KIN_COUNTED_OCTAVES == 6, "the masks below spell 6");
    const size_t part_bits = kin_bits_for(column_count);
    kin_plane parts[DIGIT_BITS][MOST_BITS];
    for (size_t bit = 0; bit < DIGIT_BITS; bit++)
        memset(parts[bit], 0, part_bits * sizeof(kin_plane));
    for (size_t first = 0; first < column_count; first += CHUNK) {
        for (size_t slice = 0; slice < SLICES; slice++) {
            bit_lanes terms[DIGIT_BITS][CHUNK];
            for (size_t i = 0; i < CHUNK; i++) {
                if (first + i >= column_count) {
                    terms[0][i] = terms[1][i] = terms[2][i] = (bit_lanes){0};
                    continue;
                }
                const kin_code_column *column = &columns[first + i];
                const kin_plane *high = &column->codes[tile].bits[KIN_CODE_BITS - DIGIT_BITS];
                for (size_t plane = slice; plane <= DIGIT_BITS;
                     plane += SLICES) /* the digit's planes, and the tail's */
                    __builtin_prefetch((const char *)&column->codes[next_tile + 1] - (plane + 1) * sizeof(kin_plane), 0,
                                       2);
                const bit_lanes counted = in_tail(column, tile, slice);
                terms[2][i] = counted & ~load(&high[2], slice);
                terms[1][i] = counted & ~load(&high[1], slice);
                terms[0][i] = ~(load(&high[0], slice) & (terms[1][i] | terms[2][i]));
            }
            for (size_t bit = 0; bit < DIGIT_BITS; bit++)
                add_chunk(parts[bit], part_bits, slice, terms[bit], terms[bit]);
        }
    }
    memset(sum, 0, bits * sizeof *sum);
    for (size_t bit = 0; bit < DIGIT_BITS; bit++)
        add(sum + bit, bits - bit, parts[bit], part_bits);
}

static kin_plane at_least(const kin_plane *numbers, size_t bits, const kin_plane *mask, size_t least) {
    kin_plane rows = {0};
    for (size_t slice = 0; slice < SLICES && least >> bits == 0; slice++)
        store(&rows, slice, reaches(numbers, bits, slice, least) & load(mask, slice));
    return rows;
}

ALWAYS_INLINE size_t population(const kin_plane *plane) {
    size_t rows = 0;
    UNROLLED for (size_t word = 0; word < KIN_TILE_WORDS; word++) {
        rows += (size_t)__builtin_popcountll(plane->words[word]);
    }
    return rows;
}

/* Tallies those of the `rows` in `left` that lie from `least` to its octave's end, removes them, and says how many. */
ALWAYS_INLINE size_t tally_octave(const kin_plane *numbers, size_t bits, kin_plane *left, size_t rows, size_t least,
                                  uint64_t *histogram) {
    const size_t first = least / OCTAVE * OCTAVE;
    kin_plane equal[OCTAVE];
    for (size_t slice = 0; slice < SLICES; slice++) {
        bit_lanes inside = load(left, slice);
        for (size_t bit = 3; bit < bits; bit++)
            inside &= load(&numbers[bit], slice) ^ ((long long)(first >> bit & 1) - 1);
        store(left, slice, load(left, slice) ^ inside);
        const bit_lanes ones = load(&numbers[0], slice), twos = load(&numbers[1], slice),
                        fours = load(&numbers[2], slice);
        UNROLLED for (unsigned digit = 0; digit < OCTAVE; digit++) {
            store(&equal[digit], slice,
                  (inside & (digit & 4 ? fours : ~fours)) & (digit & 2 ? twos : ~twos) & (digit & 1 ? ones : ~ones));
        }
    }
    __asm__("" : "+m"(equal)); /* words reload from memory faster than they are extracted from registers */
    size_t total = 0;
    for (size_t digit = least % OCTAVE; digit < OCTAVE && (bits > KIN_LEAST_BITS || total < rows); digit++) {
        const size_t found = population(&equal[digit]);
        histogram[first + digit] += found;
        total += found;
    }
    return total;
}

/* Most rows crowd just above `least`, where population counts take them wholesale. Stragglers go one by one. */
static void tally(const kin_plane *numbers, size_t bits, const kin_plane *mask, size_t least, uint64_t *histogram) {
    enum { FEW_ROWS = 10, SPARSE_OCTAVES = 3 };
    kin_plane left = at_least(numbers, bits, mask, least);
    for (size_t rows = population(&left), sparse = 0; rows > FEW_ROWS && sparse < SPARSE_OCTAVES;
         least += OCTAVE - least % OCTAVE) {
        const size_t taken = tally_octave(numbers, bits, &left, rows, least, histogram);
        rows -= taken;
        sparse += taken < OCTAVE;
    }
    unsigned busy = 0;
    UNROLLED for (unsigned word = 0; word < KIN_TILE_WORDS; word++) {
        busy |= (unsigned)(left.words[word] != 0) << word;
    }
    while (busy) {
        const size_t word = (size_t)__builtin_ctz(busy);
        const uint64_t rows = left.words[word];
        histogram[kin_number_at(numbers, bits, 64 * word + (size_t)__builtin_ctzll(rows))]++;
        left.words[word] = rows & (rows - 1);
        busy &= busy - (left.words[word] == 0);
    }
}

#endif
