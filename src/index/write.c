/* Writing an index file. The vectors go first, straight from the reader. Everything else is computed from that copy
 * through a mapping, so the source is read once and memory does not grow with the matrix. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/blas.h"
#include "base/memory.h"
#include "graph/ties.h"
#include "index/codes.h"
#include "index/description.h"
#include "index/index.h"
#include "index/section_writer.h"

enum { CACHE_UNIT = 256 << 10 };

typedef struct {
    kin_section_writer file;
    kin_data copy; /* of the vectors, once they are written; it owns its mapping and borrows all else */
    size_t rows, dimensions;
    bool *cleared; /* for each cache unit up to the end of the codes */
    kin_progress *progress;
    void *progress_context;
} builder;

static void close_builder(builder *index) {
    free(index->cleared);
    kin_mapping_close(&index->copy.table.mapping);
    kin_section_writer_close(&index->file);
}

static void report(const builder *index, const char *stage, size_t done, size_t total) {
    if (index->progress)
        index->progress(index->progress_context, stage, done, total);
}

/* The reader passes no values when it must read its table a second time. */
static kin_status take_rows(void *context, const float *values, size_t rows, size_t dimensions, kin_error *error) {
    builder *index = context;
    if (!values) {
        index->rows = 0;
        return kin_section_writer_rewind(&index->file, error);
    }
    const size_t row_bytes = dimensions * sizeof *values, offset = sizeof(kin_index_header) + index->rows * row_bytes;
    KIN_TRY(kin_section_writer_put(&index->file, offset, values, rows * row_bytes, error));
    index->dimensions = dimensions;
    index->rows += rows;
    report(index, "reading", index->rows, 0);
    return KIN_OK;
}

static void rows_passed(void *context, const char *stage, size_t first_row, size_t rows) {
    const builder *index = context;
    kin_data_release(&index->copy, first_row, rows);
    report(index, stage, first_row + rows, index->rows);
}

/* Makes data of the vectors that have been written, and computes its moments. */
static kin_status open_copy(builder *index, const kin_table *table, kin_moments *moments, kin_error *error) {
    const kin_kernels *kernels = kin_kernels_choose(error);
    if (!kernels)
        return KIN_ERROR_CALL;
    kin_mapping *mapping = &index->copy.table.mapping;
    KIN_TRY(kin_section_writer_map(&index->file, mapping, error));
    index->copy = (kin_data){
        .table = {.rows = index->rows,
                  .dimensions = index->dimensions,
                  .row_count = index->rows,
                  .values = (const float *)(mapping->bytes + sizeof(kin_index_header)),
                  .has_missing = table->has_missing,
                  .category_of = table->category_of,
                  .mapping = *mapping},
        .moments = moments,
        .kernels = kernels,
        .tiles = kin_divide_up(index->rows, KIN_TILE_ROWS),
        .in_index = true,
    };
    return kin_moments_compute(&index->copy.table, kernels, index->file.options, &(kin_watcher){rows_passed, index},
                               moments, error);
}

/* The codes arrive in short pieces, and Linux caches a file in units no longer than the writes that made it. Filling a
 * unit with zeros before its first piece gives the section long units, which a search maps four times as fast. */
static kin_status clear_units(builder *index, size_t offset, size_t size, kin_error *error) {
    static char zeros[CACHE_UNIT]; /* not const, which would store them in the library */
    const kin_section codes = index->file.sections[KIN_CODES];
    const size_t first = kin_max(offset / CACHE_UNIT, kin_divide_up(codes.offset, CACHE_UNIT));
    const size_t end = kin_min(kin_divide_up(offset + size, CACHE_UNIT), (codes.offset + codes.size) / CACHE_UNIT);
    for (size_t unit = first; unit < end; unit++) {
        if (!index->cleared[unit])
            KIN_TRY(kin_section_writer_put(&index->file, unit * CACHE_UNIT, zeros, CACHE_UNIT, error));
        index->cleared[unit] = true;
    }
    return KIN_OK;
}

static kin_status take_codes(void *context, const kin_codes *codes, size_t count, size_t position, kin_error *error) {
    builder *index = context;
    const size_t offset = index->file.sections[KIN_CODES].offset + position * sizeof *codes;
    KIN_TRY(clear_units(index, offset, count * sizeof *codes, error));
    return kin_section_writer_put(&index->file, offset, codes, count * sizeof *codes, error);
}

static kin_status add_codes(builder *index, kin_error *error) {
    const kin_data *copy = &index->copy;
    const size_t size = copy->tiles * index->dimensions * sizeof(kin_codes);
    KIN_TRY(kin_section_writer_add(&index->file, NULL, size, error));
    index->cleared = kin_allocate_zeros((index->file.sections[KIN_CODES].offset + size) / CACHE_UNIT, sizeof(bool));
    if (!index->cleared)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(kin_codes_compute(copy, index->file.options, &(kin_watcher){rows_passed, index}, take_codes, error));
    return kin_section_writer_finish_next(&index->file, error);
}

static kin_status add_moments(builder *index, const kin_moments *moments, kin_error *error) {
    KIN_OWNED kin_stored_moments *stored = kin_allocate(index->dimensions, sizeof *stored);
    if (!stored)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < index->dimensions; i++) {
        const kin_moments *each = &moments[i];
        stored[i] = (kin_stored_moments){each->mean, each->std, each->centre, each->sum, each->squares};
    }
    return kin_section_writer_add(&index->file, stored, index->dimensions * sizeof *stored, error);
}

static kin_status add_description(builder *index, const kin_table *table, const kin_moments *moments,
                                  kin_error *error) {
    KIN_OWNED char *description = NULL;
    KIN_TRY(kin_description_make(table, moments, index->file.output.path, &description, error));
    return kin_section_writer_add(&index->file, description, strlen(description), error);
}

/* Each block of rows is a whole number of the threads' batches, so the ties do not depend on the number of threads. */
static kin_status add_graph_and_ties(builder *index, kin_error *error) {
    enum { BATCHES_PER_THREAD = 16 };
    const kin_data *copy = &index->copy;
    kin_options options = *index->file.options;
    KIN_CLEANUP(kin_blas_leave) kin_blas_scope blas = {0};
    KIN_TRY(kin_blas_enter(&blas, &options.threads, options.stop_flag, error));
    const size_t block_rows = kin_min(BATCHES_PER_THREAD * options.threads * KIN_TIED_AT_ONCE, index->rows);
    KIN_OWNED kin_graph *graph = NULL;
    report(index, "landmarks", 0, 1);
    KIN_TRY(kin_graph_fit(copy, NULL, 0, &options, block_rows, &graph, error));
    report(index, "landmarks", 1, 1);
    KIN_TRY(kin_section_writer_add(&index->file, graph->block, graph->block_size, error));
    KIN_TRY(kin_section_writer_add(&index->file, NULL, index->rows * sizeof(kin_ties), error));
    for (size_t first = 0; first < index->rows; first += block_rows) {
        KIN_TRY(kin_fail_if_stopped(options.stop_flag, error));
        const kin_row_range rows = {.first = first, .count = kin_min(block_rows, index->rows - first)};
        const size_t offset = index->file.sections[KIN_ROW_TIES].offset + first * sizeof(kin_ties);
        KIN_TRY(kin_ties_of_rows(graph, copy, rows, &options, (kin_ties *)graph->ties, error));
        KIN_TRY(kin_section_writer_put(&index->file, offset, graph->ties, rows.count * sizeof(kin_ties), error));
        rows_passed(index, "ties", first, rows.count);
    }
    return KIN_OK;
}

static kin_status add_texts(builder *index, const kin_table *table, kin_error *error) {
    for (size_t i = 0; i < table->text_count; i++) {
        const kin_text_column *text = &table->texts[i];
        KIN_TRY(kin_section_writer_add(&index->file, text->starts, table->rows * sizeof *text->starts, error));
        KIN_TRY(kin_section_writer_add(&index->file, text->bytes, text->size, error));
    }
    return KIN_OK;
}

/* Writes everything after the vectors. The values of `table` are not read. */
static kin_status finish(builder *index, const kin_table *table, kin_error *error) {
    KIN_OWNED kin_moments *moments = kin_allocate(index->dimensions, sizeof *moments);
    if (!moments)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(kin_section_writer_add(&index->file, NULL, index->rows * index->dimensions * sizeof(float), error));
    KIN_TRY(kin_section_writer_finish_next(&index->file, error));
    KIN_TRY(open_copy(index, table, moments, error));
    KIN_TRY(add_codes(index, error));
    KIN_TRY(add_moments(index, moments, error));
    KIN_TRY(add_description(index, table, moments, error));
    KIN_TRY(add_graph_and_ties(index, error));
    KIN_TRY_READING(&table->mapping, add_texts(index, table, error), error);
    report(index, "checksums", 0, 1);
    return kin_section_writer_commit(&index->file, &index->copy.table, error);
}

static kin_status copy_rows(builder *index, const kin_data *data, kin_error *error) {
    enum { BLOCK_BYTES = 16 << 20 };
    const kin_table *table = &data->table;
    const size_t row_bytes = table->dimensions * sizeof(float), block_rows = kin_divide_up(BLOCK_BYTES, row_bytes);
    for (size_t first = 0; first < table->rows; first += block_rows) {
        KIN_TRY(kin_fail_if_stopped(index->file.options->stop_flag, error));
        const size_t count = kin_min(block_rows, table->rows - first);
        KIN_TRY(take_rows(index, kin_data_local(data, first), count, table->dimensions, error));
        kin_data_release(data, first, count);
    }
    return KIN_OK;
}

static kin_status save(builder *index, const kin_data *data, const char *path, const kin_options *options,
                       kin_error *error) {
    KIN_TRY(kin_section_writer_open(path, options, &index->file, error));
    KIN_TRY_READING(&data->table.mapping, copy_rows(index, data, error), error);
    return finish(index, &data->table, error);
}

kin_status kin_index_save(const kin_data *data, const char *path, const kin_options *options, kin_error *error) {
    KIN_CLEANUP(close_builder) builder index = {0};
    return save(&index, data, path, kin_options_or_defaults(options), error);
}

static bool same_file(const char *first, const char *second) {
    struct stat a, b;
    return first && stat(first, &a) == 0 && stat(second, &b) == 0 && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

/* The source is verified first, because the copy's fresh checksums would hide any damage in it. */
static kin_status copy_index(builder *index, const char *source, const char *path, const kin_options *options,
                             kin_error *error) {
    KIN_CLEANUP(kin_data_free_at) kin_data *data = NULL;
    KIN_TRY(kin_index_verify_with(source, options, error));
    KIN_TRY(kin_data_create(options, &data, error));
    KIN_TRY(kin_index_load(source, options, data, error));
    return save(index, data, path, options, error);
}

kin_status kin_index_build(const char *source, const char *path, const kin_options *options, kin_progress *progress,
                           void *context, kin_error *error) {
    options = kin_options_or_defaults(options);
    if (same_file(source, path) || same_file(options->metadata, path) || same_file(options->labels, path))
        return KIN_FAIL(error, KIN_ERROR_CALL, "%s: the index would replace a file that it is made from", path);
    KIN_CLEANUP(close_builder) builder index = {.progress = progress, .progress_context = context};
    if (kin_is_index(source))
        return copy_index(&index, source, path, options, error);
    KIN_CLEANUP(kin_table_free) kin_table table = {0};
    KIN_TRY(kin_section_writer_open(path, options, &index.file, error));
    KIN_TRY(kin_data_read_table(source, options, take_rows, &index, &table, error));
    return finish(&index, &table, error);
}
