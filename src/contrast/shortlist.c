#include "contrast/shortlist.h"

#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>
#include <string.h>

#include "scan/sweep.h"

static kin_plane at_least(const kin_shortlist *shortlist, const kin_plane *mask, size_t tile, size_t total) {
    return shortlist->problem->data->kernels->at_least(shortlist->totals + tile * shortlist->bits, shortlist->bits,
                                                       &mask[tile], total);
}

/* The whole group's candidates with at least this total. */
static kin_status count_from(const kin_shortlist *shortlist, size_t total, size_t *count, kin_error *error) {
    const kin_data *data = shortlist->problem->data;
    KIN_OWNED kin_plane *rows = kin_allocate(data->tiles, sizeof *rows);
    if (!rows)
        return KIN_FAIL_MEMORY(error);
    for (size_t tile = 0; tile < data->tiles; tile++)
        rows[tile] = at_least(shortlist, shortlist->problem->candidates, tile, total);
    return kin_mask_count(data, rows, count, error);
}

/* The examples lie evenly among the wanted rows, so three quarters of them rank within three quarters of the set. */
static kin_status suggest_length(kin_shortlist *shortlist, const kin_thresholds *thresholds, const kin_pattern *pattern,
                                 kin_error *error) {
    const kin_vectors *examples = &shortlist->problem->examples;
    KIN_OWNED double *totals = kin_allocate_zeros(2 * examples->count, sizeof *totals);
    if (!totals)
        return KIN_FAIL_MEMORY(error);
    double *counts = totals + examples->count;
    for (size_t octave = 1; octave <= KIN_COUNTED_OCTAVES; octave++) {
        KIN_TRY(kin_pattern_hold_out(thresholds, examples, pattern, octave * KIN_OCTAVE_LEVELS - 1, counts, error));
        for (size_t i = 0; i < examples->count; i++)
            totals[i] += counts[i];
    }
    const double lower_quartile = gsl_stats_select(totals, 1, examples->count, examples->count / 4);
    KIN_TRY(count_from(shortlist, (size_t)lower_quartile + pattern->column_count, &shortlist->suggested, error));
    shortlist->suggested += shortlist->suggested / 3;
    return KIN_OK;
}

kin_status kin_shortlist_open(const kin_problem *problem, kin_shortlist *shortlist, kin_error *error) {
    kin_options options = *kin_options_or_defaults(NULL);
    options.tails = KIN_BOTH_TAILS;
    options.threads = problem->options->threads;
    kin_problem scan = *problem;
    scan.options = &options;
    KIN_CLEANUP(kin_thresholds_free) kin_thresholds thresholds = {0};
    KIN_CLEANUP(kin_pattern_free) kin_pattern pattern = {0};
    KIN_TRY(kin_thresholds_compute(&scan, &thresholds, error));
    KIN_TRY(kin_pattern_find(&scan, &thresholds, &pattern, error));
    KIN_CLEANUP(kin_sweep_free) kin_sweep sweep = kin_sweep_prepare(&scan, &thresholds, &pattern);
    KIN_TRY(kin_sweep_coarsely(&sweep, error));
    *shortlist = (kin_shortlist){.problem = problem,
                                 .totals = kin_take(&sweep.totals),
                                 .bits = sweep.total_bits,
                                 .waiting = kin_allocate(problem->data->tiles, sizeof(kin_plane))};
    if (!shortlist->waiting)
        return KIN_FAIL_MEMORY(error);
    memcpy(shortlist->waiting, problem->candidates, problem->data->tiles * sizeof(kin_plane));
    return suggest_length(shortlist, &thresholds, &pattern, error);
}

kin_status kin_shortlist_extend(kin_shortlist *shortlist, size_t length, kin_pool *pool, kin_error *error) {
    const kin_data *data = shortlist->problem->data;
    size_t least = 0; /* the highest total that so many rows reach, a bit at a time */
    shortlist->listed = shortlist->problem->candidate_count;
    for (size_t bit = (size_t)1 << (shortlist->bits - 1), count = 0; bit > 0; bit /= 2) {
        KIN_TRY(count_from(shortlist, least + bit, &count, error));
        if (count >= length) {
            least += bit;
            shortlist->listed = count;
        }
    }
    for (size_t tile = 0; tile < data->tiles; tile++) {
        const kin_plane rows = at_least(shortlist, shortlist->waiting, tile, least);
        KIN_TRY(kin_hits_reserve(&pool->listed, KIN_TILE_ROWS, error));
        kin_plane_list(&rows, data->origin + tile * KIN_TILE_ROWS, &pool->listed);
        for (size_t word = 0; word < KIN_TILE_WORDS; word++)
            shortlist->waiting[tile].words[word] &= ~rows.words[word];
    }
    size_t kept = 0;
    for (size_t i = 0; i < pool->sampled.count; i++)
        if (kin_mask_has(shortlist->waiting, pool->sampled.items[i].row - data->origin))
            pool->sampled.items[kept++] = pool->sampled.items[i];
    pool->sampled.count = kept;
    return KIN_OK;
}

void kin_shortlist_free(kin_shortlist *shortlist) {
    free(shortlist->totals);
    free(shortlist->waiting);
}
