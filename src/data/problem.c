#include "data/problem.h"

#include <stdarg.h>
#include <string.h>

#include "base/memory.h"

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

/* A number in [0, 1) by SplitMix64's mixing. A generator's stream could not be entered at a slice's first row. */
static double ticket(uint64_t seed, uint64_t row) {
    uint64_t bits = (row + (seed << 48) + 1) * 0x9E3779B97F4A7C15U;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return (double)(int64_t)((bits ^ bits >> 31) >> 11) * 0x1p-53;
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
            const double drawn = ticket(seed, row);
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

void kin_vectors_mean(const kin_vectors *vectors, size_t dimensions, double *mean) {
    memset(mean, 0, dimensions * sizeof *mean);
    for (size_t i = 0; i < vectors->count; i++)
        for (size_t dimension = 0; dimension < dimensions; dimension++)
            mean[dimension] += vectors->values[i * dimensions + dimension];
    for (size_t dimension = 0; dimension < dimensions; dimension++)
        mean[dimension] /= (double)vectors->count;
}

size_t kin_problem_depth(const kin_problem *problem) {
    return kin_min(problem->options->rank_all ? SIZE_MAX : problem->options->k, problem->candidate_count);
}

double *kin_problem_scales(const kin_problem *problem) {
    double *scales = kin_allocate(problem->dimensions, sizeof *scales);
    for (size_t i = 0; scales && i < problem->dimensions; i++)
        scales[i] = problem->moments[i].std > 0 ? 1 / problem->moments[i].std : 0;
    return scales;
}

kin_status kin_answer_cut_at_k(const kin_problem *problem, kin_answer *answer, kin_error *error) {
    KIN_TRY(kin_hits_keep_best(&answer->hits, kin_problem_depth(problem), error));
    answer->count = kin_min(problem->options->k, answer->hits.count);
    return KIN_OK;
}

kin_status kin_answer_note(kin_answer *answer, kin_error *error, const char *format, ...) {
    char note[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(note, sizeof note, format, arguments);
    va_end(arguments);
    return kin_words_add(&answer->notes, note, strlen(note), error);
}
