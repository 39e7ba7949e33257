/* Adding bit-sliced numbers. A carry-save adder adds several bits of one weight to a digit of a sum, in all rows at
 * once. It returns the carries, which have the next weight. */
#ifndef KIN_KERNELS_ADDERS_H
#define KIN_KERNELS_ADDERS_H

#include "kernels/lanes.h"

/* Two bits of one weight, in the form that the instruction set adds most cheaply. */
typedef struct {
    bit_lanes first, second;
} bit_pair;

/* Each adder updates *digit and returns its carries. add_pair adds two bits, and add_pairs four. add_masked adds four
 * terms, each without the bits that are set in its mask. */
#ifdef __AVX512F__

ALWAYS_INLINE bit_pair pair_of(bit_lanes a, bit_lanes b) {
    return (bit_pair){a, b};
}

ALWAYS_INLINE bit_lanes add_pair(bit_lanes *digit, bit_pair pair) {
    *digit = _mm512_ternarylogic_epi64(*digit, pair.first, pair.second, 0x96); /* digit ^ first ^ second */
    return _mm512_ternarylogic_epi64(pair.first, pair.second, *digit, 0xD4);   /* first == second ? first : ~digit */
}

ALWAYS_INLINE bit_pair add_pairs(bit_lanes *digit, bit_pair a, bit_pair b) {
    const bit_lanes carry = add_pair(digit, a);
    return pair_of(carry, add_pair(digit, b));
}

/* There is a carry wherever the digit changes from 1 to 0. So the carries follow from the digit's three successive
 * values, and the masked terms are never formed. That takes three instructions in place of four. */
ALWAYS_INLINE bit_pair add_masked(bit_lanes *digit, const bit_lanes *terms, const bit_lanes *masks) {
    bit_lanes carries[2];
    UNROLLED for (size_t i = 0; i < 2; i++) {
        const bit_lanes before = *digit;
        const bit_lanes between = _mm512_ternarylogic_epi64(before, masks[2 * i], terms[2 * i], 0xD2); /* a ^ ~b & c */
        *digit = _mm512_ternarylogic_epi64(between, masks[2 * i + 1], terms[2 * i + 1], 0xD2);
        carries[i] = _mm512_ternarylogic_epi64(before, between, *digit, 0x74); /* between ? ~digit : before */
    }
    return pair_of(carries[0], carries[1]);
}

#else

/* `second` is set where the two bits differ. In that form two full adders take 8 instructions in place of 10
 * (Demenkov, Kojevnikov, Kulikov and Yaroslavtsev 2010). */
ALWAYS_INLINE bit_pair pair_of(bit_lanes a, bit_lanes b) {
    return (bit_pair){a, a ^ b};
}

ALWAYS_INLINE bit_lanes add_pair(bit_lanes *digit, bit_pair pair) {
    const bit_lanes mixed = (pair.first ^ *digit) | pair.second;
    *digit ^= pair.second;
    return mixed ^ *digit;
}

ALWAYS_INLINE bit_pair add_pairs(bit_lanes *digit, bit_pair a, bit_pair b) {
    const bit_lanes mixed = (a.first ^ *digit) | a.second, between = *digit ^ a.second;
    *digit = between ^ b.second;
    return (bit_pair){mixed ^ between, mixed ^ ((b.first ^ between) & ~b.second)};
}

ALWAYS_INLINE bit_pair add_masked(bit_lanes *digit, const bit_lanes *terms, const bit_lanes *masks) {
    return add_pairs(digit, pair_of(terms[0] & ~masks[0], terms[1] & ~masks[1]),
                     pair_of(terms[2] & ~masks[2], terms[3] & ~masks[3]));
}

#endif

ALWAYS_INLINE bit_lanes add_bit(bit_lanes *digit, bit_lanes bit) {
    const bit_lanes carry = *digit & bit;
    *digit ^= bit;
    return carry;
}

/* A tree of adders (Harley and Seal) for 2^depth terms, with `depth` a constant from 2 to 5. Updates that many digits,
 * and returns the carry to the next. `masks` may be a constant NULL. */
ALWAYS_INLINE bit_lanes add_tree(bit_lanes *digits, size_t depth, const bit_lanes *terms, const bit_lanes *masks) {
    enum { DEEPEST = 5 };
    bit_pair waiting[DEEPEST], carries = {{0}, {0}};
    const size_t fours = (size_t)1 << (depth - 2);
    UNROLLED for (size_t four = 0; four < fours; four++) {
        const bit_lanes *own = terms + 4 * four;
        carries = masks ? add_masked(digits, own, masks + 4 * four)
                        : add_pairs(digits, pair_of(own[0], own[1]), pair_of(own[2], own[3]));
        const size_t ready = (size_t)__builtin_ctzll(four + 1); /* the digits at which a pair waits for this one */
        UNROLLED for (size_t i = 0; i < ready; i++) {
            carries = add_pairs(&digits[i + 1], waiting[i], carries);
        }
        waiting[ready] = carries;
    }
    return add_pair(&digits[depth - 1], carries);
}

/* ---- Whole numbers. Terms are added a chunk at a time, as many as a tree of the least depth takes. ---- */

enum { CHUNK = 1 << KIN_LEAST_BITS };

ALWAYS_INLINE void carry_on(kin_plane *sum, size_t from_bit, size_t bits, size_t slice, bit_lanes carry) {
    for (size_t bit = from_bit; bit < bits; bit++) {
        bit_lanes digit = load(&sum[bit], slice);
        carry = add_bit(&digit, carry);
        store(&sum[bit], slice, digit);
    }
}

ALWAYS_INLINE void add_chunk(kin_plane *sum, size_t bits, size_t slice, const bit_lanes terms[CHUNK]) {
    bit_lanes digits[KIN_LEAST_BITS];
    UNROLLED for (size_t bit = 0; bit < KIN_LEAST_BITS; bit++) {
        digits[bit] = load(&sum[bit], slice);
    }
    const bit_lanes carry = add_tree(digits, KIN_LEAST_BITS, terms, NULL);
    UNROLLED for (size_t bit = 0; bit < KIN_LEAST_BITS; bit++) {
        store(&sum[bit], slice, digits[bit]);
    }
    carry_on(sum, KIN_LEAST_BITS, bits, slice, carry);
}

ALWAYS_INLINE void add_number(kin_plane *sum, size_t sum_bits, const kin_plane *term, size_t term_bits) {
    for (size_t slice = 0; slice < SLICES; slice++) {
        bit_lanes carry = {0};
        for (size_t bit = 0; bit < term_bits; bit++) {
            bit_lanes digit = load(&sum[bit], slice);
            carry = add_pair(&digit, pair_of(load(&term[bit], slice), carry));
            store(&sum[bit], slice, digit);
        }
        carry_on(sum, term_bits, sum_bits, slice, carry);
    }
}

static void add(kin_plane *sum, size_t sum_bits, kin_numbers terms) {
    const kin_plane *next = terms.planes;
    size_t left = terms.count;
    for (; left >= CHUNK && terms.bits + KIN_LEAST_BITS - 1 <= sum_bits; left -= CHUNK, next += CHUNK * terms.stride) {
        for (size_t bit = 0; bit < terms.bits; bit++) {
            for (size_t slice = 0; slice < SLICES; slice++) {
                bit_lanes column[CHUNK];
                UNROLLED for (size_t i = 0; i < CHUNK; i++) {
                    column[i] = load(&next[i * terms.stride + bit], slice);
                }
                add_chunk(sum + bit, sum_bits - bit, slice, column);
            }
        }
    }
    for (; left > 0; left--, next += terms.stride)
        add_number(sum, sum_bits, next, terms.bits);
}

enum { OCTAL_DIGITS = 8 };

/* Compares a number's lowest octal digit, which is its first three planes, with each digit from 0 to 6. It sets
 * above[digit * step] in the rows where the number's digit is greater. */
ALWAYS_INLINE void compare_low_digit(const bit_lanes *number, bit_lanes *above, size_t step) {
    const bit_lanes ones = number[0], twos = number[SLICES], fours = number[(size_t)2 * SLICES];
    UNROLLED for (unsigned digit = 0; digit < OCTAL_DIGITS - 1; digit++) {
        bit_lanes more = digit & 1 ? (bit_lanes){0} : ones;
        more = digit & 2 ? more & twos : more | twos;
        above[digit * step] = digit & 4 ? more & fours : more | fours;
    }
}

#endif
