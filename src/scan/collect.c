#include "scan/collect.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "scan/pass.h"

static bool has_kept(const kin_sweep *sweep, size_t tile, size_t level) {
    return level < KIN_CODE_LEVELS && sweep->kept_levels[tile] >> level & 1;
}

static bool count_unkept(const kin_pass *pass, kin_cursor *cursor, void *context) {
    const kin_sweep *sweep = context;
    for (size_t tile = 0, end = 0; kin_cursor_next_run(cursor, &tile, &end);) {
        for (; tile < end; tile++) {
            if (has_kept(sweep, tile, pass->first_level))
                continue;
            kin_cursor_load(cursor, tile);
            pass->problem->data->kernels->count_level(cursor->columns, cursor->width, cursor->tile, cursor->next_tile,
                                                      kin_pass_code(pass, pass->first_level), sweep->bits,
                                                      kin_sweep_kept(sweep, tile, 0));
        }
    }
    return true;
}

/* Brings each tile's counts at `level` into its first slot, and counts the tiles again that did not keep them. */
static kin_status gather_counts(kin_sweep *sweep, size_t level, kin_error *error) {
    bool any_unkept = false;
    for (size_t tile = 0; tile < sweep->problem->data->tiles; tile++) {
        if (!has_kept(sweep, tile, level)) {
            any_unkept = true;
            continue;
        }
        const size_t slot = (size_t)__builtin_popcountll(sweep->kept_levels[tile] & (((uint64_t)1 << level) - 1));
        memmove(kin_sweep_kept(sweep, tile, 0), kin_sweep_kept(sweep, tile, slot), sweep->bits * sizeof(kin_plane));
    }
    const kin_pass pass = {sweep->problem, sweep->thresholds, sweep->pattern, level, 1};
    return any_unkept ? kin_pass_run(&pass, count_unkept, sweep, error) : KIN_OK;
}

kin_status kin_collect(kin_sweep *sweep, size_t level, size_t least, uint64_t *histogram, kin_hits *hits,
                       kin_error *error) {
    const kin_data *data = sweep->problem->data;
    const kin_plane *masks = sweep->problem->candidates;
    KIN_TRY(gather_counts(sweep, level, error));
    memset(histogram, 0, sweep->stride * sizeof *histogram);
    data->kernels->tally((kin_numbers){sweep->kept, sweep->bits, data->tiles, sweep->slots * sweep->bits}, masks, 0,
                         histogram);
    size_t members = 0;
    for (size_t count = least; count < sweep->stride; count++)
        members += histogram[count];
    KIN_TRY(kin_hits_reserve(hits, members, error));
    const double fraction = ldexp(1, -(int)sweep->total_bits);
    for (size_t tile = 0; tile < data->tiles; tile++) {
        const kin_plane *counts = kin_sweep_kept(sweep, tile, 0), *total = sweep->totals + tile * sweep->total_bits;
        const kin_plane rows = data->kernels->at_least(counts, sweep->bits, &masks[tile], least);
        const size_t first_row = data->origin + tile * KIN_TILE_ROWS, first_hit = hits->count;
        kin_plane_list(&rows, first_row, hits);
        for (kin_hit *hit = hits->items + first_hit; hit < hits->items + hits->count; hit++)
            hit->score = (double)(int64_t)(sweep->stride + kin_number_at(counts, sweep->bits, hit->row - first_row)) +
                         (double)(int64_t)kin_number_at(total, sweep->total_bits, hit->row - first_row) * fraction;
    }
    KIN_TRY(kin_group_reduce(data->group, histogram, sweep->stride, KIN_SUM_UINT64, error));
    return kin_hits_gather(data, hits, error);
}
