#include "scan/pass.h"

#include "base/memory.h"
#include "base/threads.h"

/* Fewer and longer spans would be read faster, but would be shared less evenly between the threads. */
enum { SPANS_PER_THREAD = 32 };

bool kin_reads_index(const kin_problem *problem, const kin_thresholds *thresholds) {
    return problem->data->codes && thresholds->index_levels && problem->absent_count == 0;
}

size_t kin_pass_code(const kin_pass *pass, size_t level) {
    return kin_reads_index(pass->problem, pass->thresholds) ? pass->thresholds->index_levels[level]
                                                            : level - pass->first_level;
}

/* Steps of about 5/8 of the spans, which is near the golden section, spread evenly over them. They reach every span if
 * the step and the number of spans have no common divisor, which Euclid's algorithm tells. */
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

static bool run_thread(const kin_pass *pass, kin_cursor cursor, kin_pass_worker *worker, void *context) {
    const kin_data *data = pass->problem->data;
    KIN_OWNED kin_code_column *columns = kin_allocate(cursor.width, sizeof *columns);
    KIN_OWNED kin_codes *codes = kin_allocate(cursor.encoding ? cursor.width : 0, sizeof *codes);
    if (!columns || !codes)
        return false;
    for (size_t i = 0; i < cursor.width; i++) {
        const kin_dimension dimension = kin_column_dimension(pass->thresholds, pass->pattern->columns[i]);
        columns[i] = (kin_code_column){cursor.encoding ? codes + i : data->codes + dimension.index * data->code_stride,
                                       dimension.tail};
    }
    cursor.columns = columns;
    cursor.codes = codes;
    return worker(pass, &cursor, context);
}

kin_status kin_pass_run(const kin_pass *pass, kin_pass_worker *worker, void *context, kin_error *error) {
    const kin_problem *problem = pass->problem;
    const size_t tiles = problem->data->tiles;
    const size_t threads = (size_t)kin_thread_count(problem->options, tiles / KIN_TALLY_TILES);
    const size_t runs = kin_divide_up(kin_max(tiles, 1), threads * SPANS_PER_THREAD * KIN_TALLY_TILES);
    size_t taken = 0;
    kin_cursor cursor = {.width = pass->pattern->column_count,
                         .stop_flag = problem->options->stop_flag,
                         .spans_taken = &taken,
                         .tiles = tiles,
                         .tiles_per_span = runs * KIN_TALLY_TILES};
    cursor.spans = kin_divide_up(tiles, cursor.tiles_per_span);
    cursor.span_step = scattering_step(kin_max(cursor.spans, 1));
    KIN_CLEANUP(kin_encoding_free) kin_encoding encoding = {0};
    if (!kin_reads_index(problem, pass->thresholds)) {
        KIN_TRY(kin_encoding_open(problem, pass->thresholds, pass->pattern, pass->first_level, pass->levels, &encoding,
                                  error));
        cursor.encoding = &encoding;
    }
    int failures = 0;
#pragma omp parallel num_threads(kin_threads_available(threads)) reduction(+ : failures)
    failures += !run_thread(pass, cursor, worker, context);
    return failures ? KIN_FAIL_MEMORY(error) : kin_fail_if_stopped(cursor.stop_flag, error);
}

bool kin_cursor_next_run(kin_cursor *cursor, size_t *first, size_t *end) {
    if (kin_is_stopped(cursor->stop_flag))
        return false;
    if (cursor->span_next == cursor->span_end) {
        size_t turn = 0;
#pragma omp atomic capture
        turn = (*cursor->spans_taken)++;
        if (turn >= cursor->spans)
            return false;
        cursor->span_next = turn * cursor->span_step % cursor->spans * cursor->tiles_per_span;
        cursor->span_end = kin_min(cursor->span_next + cursor->tiles_per_span, cursor->tiles);
    }
    *first = cursor->span_next;
    *end = cursor->span_next = kin_min(*first + KIN_TALLY_TILES, cursor->span_end);
    return true;
}

void kin_cursor_load(kin_cursor *cursor, size_t tile) {
    if (cursor->encoding) {
        kin_encoding_run(cursor->encoding, tile, cursor->codes);
    } else {
        cursor->tile = tile;
        cursor->next_tile = kin_min(tile + 1, cursor->span_end - 1);
    }
}
