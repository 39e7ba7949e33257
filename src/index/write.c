/* Writing an index file. The vectors go first, straight from the reader. Everything else is computed from that copy
 * through a mapping, so the source is read once and memory does not grow with the matrix. */
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#include "base/blas.h"
#include "base/memory.h"
#include "graph/ties.h"
#include "index/codes.h"
#include "index/description.h"
#include "index/index.h"

typedef struct {
    kin_output output;
    kin_mapping mapping; /* of the file so far */
    kin_section *sections;
    size_t section_count;
    size_t rows, dimensions;
    kin_progress *progress;
    void *progress_context;
} writer;

static void close_writer(writer *index) {
    kin_mapping_close(&index->mapping);
    kin_output_close(&index->output);
    kin_free_at(&index->sections);
}

static void report(const writer *index, const char *stage, size_t done, size_t total) {
    if (index->progress)
        index->progress(index->progress_context, stage, done, total);
}

static kin_status write_at(writer *index, size_t offset, const void *bytes, size_t size, kin_error *error) {
    if (fseeko(index->output.stream, (off_t)offset, SEEK_SET) != 0 ||
        fwrite(bytes, 1, size, index->output.stream) != size)
        return KIN_FAIL_SYSTEM(error, index->output.path, "write");
    return KIN_OK;
}

static kin_status map_written(writer *index, kin_error *error) {
    kin_mapping_close(&index->mapping);
    if (fflush(index->output.stream) != 0)
        return KIN_FAIL_SYSTEM(error, index->output.path, "write");
    return kin_mapping_open(index->output.temporary, &index->mapping, error);
}

static size_t end_of_sections(const writer *index) {
    if (index->section_count == 0)
        return sizeof(kin_index_header);
    const kin_section *last = &index->sections[index->section_count - 1];
    return last->offset + kin_padded(last->size);
}

/* With no `bytes`, the section is written elsewhere and this only pads it. */
static kin_status add_section(writer *index, const void *bytes, size_t size, kin_error *error) {
    static const char zeros[KIN_SECTION_ALIGNMENT];
    const size_t offset = end_of_sections(index);
    index->sections[index->section_count++] = (kin_section){offset, size, 0};
    if (bytes)
        KIN_TRY(write_at(index, offset, bytes, size, error));
    return write_at(index, offset + size, zeros, kin_padded(size) - size, error);
}

/* The codes arrive in short pieces, and a system caches a file in units no longer than the writes that made it. Zeros
 * written first give it long units, which a search maps four times as fast. */
static kin_status clear_section(writer *index, const kin_section *section, kin_error *error) {
    enum { UNIT = 256 << 10 };
    KIN_OWNED char *zeros = kin_allocate_zeros(UNIT, 1);
    if (!zeros)
        return KIN_FAIL_MEMORY(error);
    for (size_t unit = kin_divide_up(section->offset, UNIT); unit < (section->offset + section->size) / UNIT; unit++)
        KIN_TRY(write_at(index, unit * UNIT, zeros, UNIT, error));
    return KIN_OK;
}

static kin_status forget_rows(writer *index, kin_error *error) {
    index->rows = 0;
    if (fflush(index->output.stream) != 0 || ftruncate(fileno(index->output.stream), 0) != 0)
        return KIN_FAIL_SYSTEM(error, index->output.path, "write");
    return KIN_OK;
}

/* The reader passes no values when it must read its table a second time. */
static kin_status take_rows(void *context, const float *values, size_t rows, size_t dimensions, kin_error *error) {
    writer *index = context;
    if (!values)
        return forget_rows(index, error);
    const size_t row_bytes = dimensions * sizeof *values;
    KIN_TRY(write_at(index, sizeof(kin_index_header) + index->rows * row_bytes, values, rows * row_bytes, error));
    index->dimensions = dimensions;
    index->rows += rows;
    report(index, "reading", index->rows, 0);
    return KIN_OK;
}

static kin_status take_codes(void *context, const kin_codes *codes, size_t count, size_t position, kin_error *error) {
    writer *index = context;
    return write_at(index, index->sections[KIN_CODES].offset + position * sizeof *codes, codes, count * sizeof *codes,
                    error);
}

static void rows_passed(void *context, const char *stage, size_t first_row, size_t rows) {
    const writer *index = context;
    const size_t row_bytes = index->dimensions * sizeof(float);
    kin_mapping_release(&index->mapping, sizeof(kin_index_header) + first_row * row_bytes, rows * row_bytes);
    report(index, stage, first_row + rows, index->rows);
}

/* The vectors that have been written, as data with moments. It borrows the writer's mapping until that is renewed. */
static kin_status open_copy(writer *index, const kin_table *table, const kin_options *options, kin_moments *moments,
                            kin_data *copy, kin_error *error) {
    const kin_kernels *kernels = kin_kernels_choose(error);
    if (!kernels)
        return KIN_ERROR_CALL;
    KIN_TRY(map_written(index, error));
    *copy = (kin_data){
        .table = {.rows = index->rows,
                  .dimensions = index->dimensions,
                  .row_count = index->rows,
                  .values = (const float *)(index->mapping.bytes + sizeof(kin_index_header)),
                  .has_missing = table->has_missing,
                  .category_of = table->category_of,
                  .mapping = index->mapping},
        .moments = moments,
        .kernels = kernels,
        .tiles = kin_divide_up(index->rows, KIN_TILE_ROWS),
        .in_index = true,
    };
    return kin_moments_compute(&copy->table, kernels, options, &(kin_watcher){rows_passed, index}, moments, error);
}

static kin_status add_codes_and_moments(writer *index, const kin_data *copy, const kin_options *options,
                                        kin_error *error) {
    KIN_TRY(add_section(index, NULL, copy->tiles * index->dimensions * sizeof(kin_codes), error));
    KIN_TRY(clear_section(index, &index->sections[KIN_CODES], error));
    KIN_TRY(kin_codes_compute(copy, options, &(kin_watcher){rows_passed, index}, take_codes, error));
    KIN_OWNED kin_stored_moments *stored = kin_allocate(index->dimensions, sizeof *stored);
    if (!stored)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < index->dimensions; i++) {
        const kin_moments *each = &copy->moments[i];
        stored[i] = (kin_stored_moments){each->mean, each->std, each->centre, each->sum, each->squares};
    }
    return add_section(index, stored, index->dimensions * sizeof *stored, error);
}

/* A stretch of rows gives every thread some whole batches, so the ties do not depend on the number of threads. */
static kin_status add_graph_and_ties(writer *index, const kin_data *copy, const kin_options *given, kin_error *error) {
    kin_options options = *given;
    KIN_CLEANUP(kin_blas_leave) kin_blas_scope blas = {0};
    KIN_TRY(kin_blas_enter(&blas, &options.threads, options.stop_flag, error));
    const size_t stretch = kin_min(16 * options.threads * KIN_TIED_AT_ONCE, index->rows);
    KIN_OWNED kin_graph *graph = NULL;
    report(index, "landmarks", 0, 1);
    KIN_TRY(kin_graph_fit(copy, NULL, 0, &options, stretch, &graph, error));
    KIN_TRY(add_section(index, graph->block, graph->block_size, error));
    KIN_TRY(add_section(index, NULL, index->rows * sizeof(kin_ties), error));
    for (size_t first = 0; first < index->rows; first += stretch) {
        KIN_TRY(kin_fail_if_stopped(options.stop_flag, error));
        const size_t count = kin_min(stretch, index->rows - first);
        KIN_TRY(kin_ties_of_rows(graph, copy, (kin_row_range){.first = first, .count = count}, &options,
                                 (kin_ties *)graph->ties, error));
        KIN_TRY(write_at(index, index->sections[KIN_ROW_TIES].offset + first * sizeof(kin_ties), graph->ties,
                         count * sizeof(kin_ties), error));
        rows_passed(index, "ties", first, count);
    }
    return KIN_OK;
}

static kin_status add_description(writer *index, const kin_table *table, const kin_moments *moments, kin_error *error) {
    KIN_OWNED char *description = NULL;
    KIN_TRY(kin_description_make(table, moments, index->output.path, &description, error));
    return add_section(index, description, strlen(description), error);
}

static kin_status add_text(writer *index, const kin_table *table, kin_error *error) {
    for (size_t i = 0; i < table->text_count; i++) {
        KIN_TRY(add_section(index, table->texts[i].starts, table->rows * sizeof(uint64_t), error));
        KIN_TRY(add_section(index, table->texts[i].bytes, table->texts[i].size, error));
    }
    return KIN_OK;
}

static kin_status seal(writer *index, const kin_table *table, const kin_options *options, kin_error *error) {
    KIN_TRY(map_written(index, error));
    for (size_t i = 0; i < index->section_count; i++) {
        report(index, "checksums", i, index->section_count);
        kin_section *section = &index->sections[i];
        section->checksum = kin_section_checksum(&index->mapping, section, options->stop_flag);
    }
    KIN_TRY(kin_fail_if_stopped(options->stop_flag, error));
    KIN_TRY(kin_mapping_unchanged(&table->mapping, error));
    const size_t list_size = index->section_count * sizeof(kin_section);
    kin_index_header header = {
        .version = kin_index_version_for(table),
        .section_count = (uint32_t)index->section_count,
        .file_size = end_of_sections(index) + list_size,
        .rows = index->rows,
        .dimensions = index->dimensions,
        .list_offset = end_of_sections(index),
        .list_checksum = XXH3_64bits(index->sections, list_size),
    };
    memcpy(header.magic, KIN_INDEX_MAGIC, sizeof header.magic);
    header.checksum = kin_header_checksum(&header);
    KIN_TRY(write_at(index, header.list_offset, index->sections, list_size, error));
    KIN_TRY(write_at(index, 0, &header, sizeof header, error));
    return kin_output_commit(&index->output, error);
}

/* Everything after the vectors. The values of `table` are not read. */
static kin_status finish(writer *index, const kin_table *table, const kin_options *options, kin_error *error) {
    index->sections =
        kin_allocate(KIN_FIXED_SECTIONS + KIN_SECTIONS_PER_TEXT * table->text_count, sizeof *index->sections);
    KIN_OWNED kin_moments *moments = kin_allocate(index->dimensions, sizeof *moments);
    if (!index->sections || !moments)
        return KIN_FAIL_MEMORY(error);
    kin_data copy;
    KIN_TRY(add_section(index, NULL, index->rows * index->dimensions * sizeof(float), error));
    KIN_TRY(open_copy(index, table, options, moments, &copy, error));
    kin_output_begin_sync(&index->output);
    KIN_TRY(add_codes_and_moments(index, &copy, options, error));
    KIN_TRY(add_description(index, table, moments, error));
    kin_output_begin_sync(&index->output);
    KIN_TRY(add_graph_and_ties(index, &copy, options, error));
    KIN_TRY(add_text(index, table, error));
    return seal(index, table, options, error);
}

static kin_status save(writer *index, const kin_data *data, const char *path, const kin_options *options,
                       kin_error *error) {
    enum { STRETCH_BYTES = 16 << 20 };
    const kin_table *table = &data->table;
    const size_t row_bytes = table->dimensions * sizeof(float), stretch = kin_divide_up(STRETCH_BYTES, row_bytes);
    KIN_TRY(kin_output_open(path, &index->output, error));
    for (size_t first = 0; first < table->rows; first += stretch) {
        KIN_TRY(kin_fail_if_stopped(options->stop_flag, error));
        const size_t count = kin_min(stretch, table->rows - first);
        KIN_TRY_READING(&table->mapping, take_rows(index, kin_data_local(data, first), count, table->dimensions, error),
                        error);
        if (data->in_index)
            kin_mapping_release(&table->mapping, sizeof(kin_index_header) + first * row_bytes, count * row_bytes);
    }
    return finish(index, table, options, error);
}

kin_status kin_index_save(const kin_data *data, const char *path, const kin_options *options, kin_error *error) {
    KIN_CLEANUP(close_writer) writer index = {0};
    return save(&index, data, path, kin_options_or_defaults(options), error);
}

static bool same_file(const char *first, const char *second) {
    struct stat a, b;
    return first && stat(first, &a) == 0 && stat(second, &b) == 0 && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

/* Verified first, or fresh checksums would vouch for damaged bytes. */
static kin_status copy_index(writer *index, const char *source, const char *path, const kin_options *options,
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
    KIN_CLEANUP(close_writer) writer index = {.progress = progress, .progress_context = context};
    if (kin_is_index(source))
        return copy_index(&index, source, path, options, error);
    KIN_CLEANUP(kin_table_free) kin_table table = {0};
    KIN_TRY(kin_output_open(path, &index.output, error));
    KIN_TRY(kin_data_read_table(source, options, take_rows, &index, &table, error));
    return finish(&index, &table, options, error);
}
