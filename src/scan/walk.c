#include "scan/walk.h"

#include "base/memory.h"
#include "base/threads.h"

/* A thread takes a span of neighbouring tiles at a time. Long ones are quicker to read, many are quicker to share. */
enum { SPANS_A_THREAD = 32 };

bool kin_reads_index(const kin_problem *problem, const kin_thresholds *thresholds) {
    return problem->data->codes && thresholds->index_levels && problem->absent_count == 0;
}

size_t kin_route_code(const kin_route *route, size_t level) {
    return kin_reads_index(route->problem, route->thresholds) ? route->thresholds->index_levels[level]
                                                              : level - route->first_level;
}

/* Steps of about the golden section spread evenly. They reach every span if the two numbers share no factor. */
static size_t scattering_step(size_t spans) {
    for (size_t step = spans * 5 / 8;; step++) {
        size_t divisor = spans;
        for (size_t rest = step; rest > 0;) {
            const size_t smaller = divisor % rest;
            divisor = rest;
            rest = smaller;
        }
        if (divisor == 1)
            return step;
    }
}

static bool run_thread(const kin_route *route, kin_walk walk, kin_walker *walker, void *context) {
    const kin_data *data = route->problem->data;
    KIN_OWNED kin_code_column *columns = kin_allocate(walk.width, sizeof *columns);
    KIN_OWNED kin_codes *codes = kin_allocate(walk.encoding ? walk.width : 0, sizeof *codes);
    if (!columns || !codes)
        return false;
    for (size_t i = 0; i < walk.width; i++) {
        const kin_dimension dimension = kin_column_dimension(route->thresholds, route->pattern->columns[i]);
        columns[i] = (kin_code_column){walk.encoding ? codes + i : data->codes + dimension.index * data->code_stride,
                                       dimension.tail};
    }
    walk.columns = columns;
    walk.codes = codes;
    return walker(route, &walk, context);
}

kin_status kin_route_run(const kin_route *route, kin_walker *walker, void *context, kin_error *error) {
    const kin_problem *problem = route->problem;
    const size_t tiles = problem->data->tiles;
    const size_t threads = (size_t)kin_thread_count(problem->options, tiles / KIN_TALLY_TILES);
    const size_t runs = kin_divide_up(kin_max(tiles, 1), threads * SPANS_A_THREAD * KIN_TALLY_TILES);
    size_t taken = 0;
    kin_walk walk = {.width = route->pattern->column_count,
                     .stop_flag = problem->options->stop_flag,
                     .taken = &taken,
                     .tiles = tiles,
                     .span_tiles = runs * KIN_TALLY_TILES};
    walk.spans = kin_divide_up(tiles, walk.span_tiles);
    walk.span_step = scattering_step(kin_max(walk.spans, 1));
    KIN_CLEANUP(kin_encoding_free) kin_encoding encoding = {0};
    if (!kin_reads_index(problem, route->thresholds)) {
        KIN_TRY(kin_encoding_open(problem, route->thresholds, route->pattern, route->first_level, route->levels,
                                  &encoding, error));
        walk.encoding = &encoding;
    }
    int failures = 0;
#pragma omp parallel num_threads(kin_threads_available(threads)) reduction(+ : failures)
    failures += !run_thread(route, walk, walker, context);
    return failures ? KIN_FAIL_MEMORY(error) : kin_fail_if_stopped(walk.stop_flag, error);
}

bool kin_walk_next(kin_walk *walk, size_t *first, size_t *end) {
    if (kin_is_stopped(walk->stop_flag))
        return false;
    if (walk->span_next == walk->span_end) {
        size_t turn = 0;
#pragma omp atomic capture
        turn = (*walk->taken)++;
        if (turn >= walk->spans)
            return false;
        walk->span_next = turn * walk->span_step % walk->spans * walk->span_tiles;
        walk->span_end = kin_min(walk->span_next + walk->span_tiles, walk->tiles);
    }
    *first = walk->span_next;
    *end = walk->span_next = kin_min(*first + KIN_TALLY_TILES, walk->span_end);
    return true;
}

void kin_walk_to(kin_walk *walk, size_t tile) {
    if (walk->encoding) {
        kin_encoding_run(walk->encoding, tile, walk->codes);
    } else {
        walk->tile = tile;
        walk->next = kin_min(tile + 1, walk->span_end - 1);
    }
}
