#include "data/problem.h"

#include <stdarg.h>
#include <string.h>
#include <xxhash.h>

#include "base/memory.h"
#include "base/random.h"

void kin_plane_list(const kin_plane *plane, size_t first_row, kin_hits *hits) {
    for (size_t word = 0; word < KIN_TILE_WORDS; word++)
        for (uint64_t rows = plane->words[word]; rows; rows &= rows - 1)
            hits->items[hits->count++] = (kin_hit){0, first_row + 64 * word + (size_t)__builtin_ctzll(rows)};
}

kin_status kin_mask_list(const kin_data *data, const kin_plane *mask, kin_hits *hits, kin_error *error) {
    KIN_TRY(kin_hits_reserve(hits, data->table.row_count, error));
    for (size_t tile = 0; tile < data->tiles; tile++)
        kin_plane_list(&mask[tile], data->origin + tile * KIN_TILE_ROWS, hits);
    return KIN_OK;
}

kin_status kin_mask_count(const kin_data *data, const kin_plane *mask, size_t *count, kin_error *error) {
    uint64_t rows = 0;
    for (size_t tile = 0; tile < data->tiles; tile++)
        for (size_t word = 0; word < KIN_TILE_WORDS; word++)
            rows += (uint64_t)__builtin_popcountll(mask[tile].words[word]);
    KIN_TRY(kin_group_reduce(data->group, &rows, 1, KIN_SUM_UINT64, error));
    *count = rows;
    return KIN_OK;
}

/* The sample is the rows with the lowest tickets. Only those under a bar are collected. */
kin_status kin_mask_sample(const kin_data *data, const kin_plane *mask, size_t population, size_t wanted, uint64_t seed,
                           kin_hits *sample, kin_error *error) {
    wanted = kin_min(wanted, population);
    const size_t first = data->table.first_row, end = first + data->table.row_count;
    double bar = (1.2 * (double)wanted + 32) / (double)kin_max(population, 1);
    do {
        sample->count = 0;
        for (size_t row = first; row < end; row++) {
            const double drawn = kin_uniform(seed, row);
            if (drawn < bar && kin_mask_has(mask, row - data->origin)) {
                KIN_TRY(kin_hits_reserve(sample, 1, error));
                sample->items[sample->count++] = (kin_hit){-drawn, row};
            }
        }
        KIN_TRY(kin_hits_gather(data, sample, error));
        bar *= 2;
    } while (sample->count < wanted);
    return kin_hits_keep_best(sample, wanted, error);
}

kin_status kin_hits_gather(const kin_data *data, kin_hits *hits, kin_error *error) {
    KIN_TRY(kin_group_gather(data->group, &hits->items, &hits->count, sizeof *hits->items, error));
    hits->capacity = hits->count;
    return KIN_OK;
}

kin_status kin_hits_fetch(const kin_data *data, const kin_hits *hits, float **vectors, kin_error *error) {
    KIN_OWNED size_t *rows = kin_allocate(hits->count, sizeof *rows);
    *vectors = kin_allocate(hits->count, data->table.dimensions * sizeof **vectors);
    if (!rows || !*vectors)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < hits->count; i++)
        rows[i] = hits->items[i].row;
    return kin_data_fetch(data, rows, hits->count, *vectors, error);
}

bool kin_vectors_equal(const float *first, const float *second, size_t dimensions) {
    size_t i = 0;
    while (i < dimensions && (first[i] == second[i] || (isnan(first[i]) && isnan(second[i]))))
        i++;
    return i == dimensions;
}

uint32_t kin_vectors_hash(const kin_vectors *vectors, size_t dimensions) {
    uint64_t sum = 0;
    for (size_t i = 0; i < vectors->count; i++)
        sum += XXH3_64bits(vectors->values + i * dimensions, dimensions * sizeof(float));
    return (uint32_t)(sum >> 32);
}

size_t kin_problem_depth(const kin_problem *problem) {
    return kin_min(problem->options->rank_all ? SIZE_MAX : problem->options->k, problem->candidate_count);
}

kin_status kin_outcome_cut_at_k(const kin_problem *problem, kin_outcome *outcome, kin_error *error) {
    KIN_TRY(kin_hits_keep_best(&outcome->hits, kin_problem_depth(problem), error));
    outcome->count = kin_min(problem->options->k, outcome->hits.count);
    return KIN_OK;
}

kin_status kin_outcome_trace(kin_outcome *outcome, kin_curve_point point, kin_error *error) {
    const double least_ratio = 1.005;
    const size_t count = outcome->curve_count;
    if (count < 2 || outcome->curve[count - 1].rank >= least_ratio * outcome->curve[count - 2].rank) {
        if (!kin_reserve(&outcome->curve, &outcome->curve_capacity, count + 1, sizeof *outcome->curve))
            return KIN_FAIL_MEMORY(error);
        outcome->curve_count++;
    }
    outcome->curve[outcome->curve_count - 1] = point;
    return KIN_OK;
}

kin_status kin_outcome_note(kin_outcome *outcome, kin_error *error, const char *format, ...) {
    char note[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(note, sizeof note, format, arguments);
    va_end(arguments);
    return kin_words_add(&outcome->notes, note, strlen(note), error);
}
