#include "base/hits.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

kin_status kin_hits_reserve(kin_hits *hits, size_t extra, kin_error *error) {
    const bool room = kin_reserve(&hits->items, &hits->capacity, kin_max(hits->count + extra, 1), sizeof *hits->items);
    return room ? KIN_OK : KIN_FAIL_MEMORY(error);
}

void kin_hits_free(kin_hits *hits) {
    free(hits->items);
    *hits = (kin_hits){0};
}

static void swap(kin_hit *a, kin_hit *b) {
    const kin_hit held = *a;
    *a = *b;
    *b = held;
}

/* Quickselect, with pivots that Knuth's linear congruential generator picks. Ties are broken by the row, so equal
 * scores do not slow it. The inner loop always swaps, so that it has no branch to mispredict. */
void kin_hits_partition(kin_hit *hits, size_t count, size_t wanted) {
    uint64_t random = count;
    for (size_t begin = 0, end = count; end - begin > 1;) {
        random = random * 6364136223846793005U + 1442695040888963407U;
        swap(&hits[begin + (random >> 16) % (end - begin)], &hits[end - 1]);
        const kin_hit pivot = hits[end - 1];
        size_t split = begin;
        for (size_t i = begin; i + 1 < end; i++) {
            const kin_hit hit = hits[i];
            swap(&hits[i], &hits[split]);
            split += (hit.score > pivot.score) | ((hit.score >= pivot.score) & (hit.row < pivot.row));
        }
        swap(&hits[split], &hits[end - 1]);
        if (split + 1 == wanted)
            return;
        if (split < wanted)
            begin = split + 1;
        else
            end = split;
    }
}

int kin_hits_compare_rows(const void *a, const void *b) {
    const size_t first = ((const kin_hit *)a)->row, second = ((const kin_hit *)b)->row;
    return (first > second) - (first < second);
}

/* An integer that falls as the score rises. Adding 0 turns -0 into 0, so that the two are equal. */
static uint64_t sort_key(double score) {
    const double signless_zero = score + 0.0;
    uint64_t bits = 0;
    memcpy(&bits, &signless_zero, sizeof bits);
    return bits >> 63 ? bits : bits ^ (UINT64_MAX >> 1);
}

/* A stable radix sort on the bits in which the keys differ. Returns the buffer that holds the result. */
static kin_hit *sort_by_score(kin_hit *from, kin_hit *to, size_t count) {
    enum { SHORT_DIGIT = 8, LONG_DIGIT = 13, MANY = 1 << LONG_DIGIT }; /* a digit's bits, for few hits and for many */
    uint64_t varying = 0;
    for (size_t i = 1; i < count; i++)
        varying |= sort_key(from[i].score) ^ sort_key(from[0].score);
    if (varying == 0)
        return from;
    const size_t lowest = (size_t)__builtin_ctzll(varying), end = 64 - (size_t)__builtin_clzll(varying);
    const size_t passes = kin_divide_up(end - lowest, count < MANY ? SHORT_DIGIT : LONG_DIGIT);
    const size_t width = kin_divide_up(end - lowest, passes), digits = (size_t)1 << width;
    for (size_t shift = lowest; shift < end; shift += width) {
        size_t starts[MANY + 1];
        memset(starts, 0, (digits + 1) * sizeof *starts);
        for (size_t i = 0; i < count; i++)
            starts[(sort_key(from[i].score) >> shift & (digits - 1)) + 1]++;
        for (size_t digit = 0; digit < digits; digit++)
            starts[digit + 1] += starts[digit];
        for (size_t i = 0; i < count; i++)
            to[starts[sort_key(from[i].score) >> shift & (digits - 1)]++] = from[i];
        kin_hit *sorted = to;
        to = from;
        from = sorted;
    }
    return from;
}

static void sort_ties_by_row(kin_hit *hits, size_t count) {
    for (size_t begin = 0, end = 0; begin < count; begin = end) {
        bool ordered = true;
        for (end = begin + 1; end < count && hits[end].score == hits[begin].score; end++)
            ordered &= hits[end - 1].row < hits[end].row;
        if (!ordered)
            qsort(hits + begin, end - begin, sizeof *hits, kin_hits_compare_rows);
    }
}

kin_status kin_hits_keep_best(kin_hits *hits, size_t wanted, kin_error *error) {
    if (wanted > 0 && wanted < hits->count)
        kin_hits_partition(hits->items, hits->count, wanted);
    hits->count = kin_min(hits->count, wanted);
    KIN_OWNED kin_hit *spare = kin_allocate(hits->count, sizeof *spare);
    if (!spare)
        return KIN_FAIL_MEMORY(error);
    if (sort_by_score(hits->items, spare, hits->count) == spare) {
        free(hits->items);
        *hits = (kin_hits){kin_take(&spare), hits->count, hits->count};
    }
    sort_ties_by_row(hits->items, hits->count);
    return KIN_OK;
}
