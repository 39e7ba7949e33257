/* Opening and verifying an index file. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "graph/graph.h"
#include "index/description.h"
#include "index/index.h"

/* Opening checks the sections up to these sizes. The larger ones wait for kin_index_verify. A search by contrast reads
 * all the ties anyway, so they have the higher limit. */
enum { QUICKLY_CHECKED_BYTES = 4 << 20, QUICKLY_CHECKED_TIES = 64 << 20 };

static bool begins_with_magic(const char *path) {
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    char magic[sizeof KIN_INDEX_MAGIC - 1];
    const bool whole = read(descriptor, magic, sizeof magic) == (ssize_t)sizeof magic;
    close(descriptor);
    return whole && memcmp(magic, KIN_INDEX_MAGIC, sizeof magic) == 0;
}

bool kin_is_index(const char *path) {
    const char *dot = strrchr(path, '.');
    struct stat about;
    if (stat(path, &about) != 0 || !S_ISREG(about.st_mode)) /* a look at a pipe would use up its first bytes */
        return false;
    return begins_with_magic(path) || (dot && strcasecmp(dot, ".kin") == 0);
}

static bool is_checked_on_opening(const kin_layout *layout, size_t section) {
    const size_t size = layout->sections[section].size;
    if (section >= kin_fixed_sections(layout->header) || section == KIN_VECTORS || section == KIN_CODES)
        return size <= QUICKLY_CHECKED_BYTES;
    return section != KIN_ROW_TIES || size <= QUICKLY_CHECKED_TIES;
}

static kin_status load_moments(const kin_layout *layout, kin_data *data, kin_error *error) {
    data->moments = kin_allocate(data->table.dimensions, sizeof *data->moments);
    if (!data->moments)
        return KIN_FAIL_MEMORY(error);
    const kin_stored_moments *stored = kin_section_start(layout, KIN_MOMENTS);
    for (size_t i = 0; i < data->table.dimensions; i++) {
        const kin_stored_moments each = stored[i];
        if (!isfinite(each.mean + each.std + each.centre + each.sum + each.squares) || each.std < 0)
            return kin_index_damaged(layout->path, "moments", error);
        data->moments[i] = (kin_moments){
            .mean = each.mean, .std = each.std, .centre = each.centre, .sum = each.sum, .squares = each.squares};
    }
    return KIN_OK;
}

/* The graph goes where one that is computed on first use would. Its allocation also holds the path, and a copy of the
 * links: those serve as subscripts after a single check, so they must not change if the file is overwritten. */
static kin_status load_graph(const kin_layout *layout, kin_data *data, kin_error *error) {
    const void *block = kin_section_start(layout, KIN_GRAPH);
    if (!kin_graph_block_is_sound(block, layout->sections[KIN_GRAPH].size, data->table.dimensions))
        return kin_index_damaged(layout->path, "graph", error);
    kin_graph stored;
    kin_graph_attach(&stored, block);
    const size_t links_size = stored.shape.landmarks * sizeof(kin_links), path_size = strlen(layout->path) + 1;
    kin_graph *graph = data->cache->items[KIN_CACHED_GRAPH] = malloc(sizeof *graph + links_size + path_size);
    if (!graph)
        return KIN_FAIL_MEMORY(error);
    *graph = stored;
    graph->ties = (const kin_ties *)kin_section_start(layout, KIN_ROW_TIES) + data->table.first_row;
    graph->links = memcpy(graph + 1, stored.links, links_size);
    graph->path = memcpy(graph->links + stored.shape.landmarks, layout->path, path_size);
    return KIN_OK;
}

static kin_status load_sections(const kin_layout *layout, kin_data *data, kin_error *error) {
    kin_table *table = &data->table;
    const size_t rank = kin_group_rank(data->group);
    table->rows = layout->header->rows;
    table->dimensions = layout->header->dimensions;
    table->first_row = kin_group_slice_start(data->group, rank, table->rows);
    table->row_count = kin_group_slice_start(data->group, rank + 1, table->rows) - table->first_row;
    table->values = (const float *)kin_section_start(layout, KIN_VECTORS) + table->first_row * table->dimensions;
    data->codes = (const kin_codes *)kin_section_start(layout, KIN_CODES) + table->first_row / KIN_TILE_ROWS;
    data->in_index = true;
    data->code_stride = kin_divide_up(table->rows, KIN_TILE_ROWS);
    KIN_TRY(load_moments(layout, data, error));
    KIN_TRY(kin_description_load(layout, table, data->moments, error));
    return layout->header->version >= KIN_VERSION_WITH_GRAPH ? load_graph(layout, data, error) : KIN_OK;
}

static kin_status check_and_load(const char *path, bool checks_all, const int *stop_flag, kin_data *data,
                                 kin_error *error) {
    kin_layout layout;
    KIN_TRY(kin_layout_read(path, &data->table.mapping, &layout, error));
    for (size_t i = 0; i < layout.header->section_count; i++)
        if (checks_all || is_checked_on_opening(&layout, i))
            KIN_TRY(kin_layout_verify(&layout, i, stop_flag, error));
    return load_sections(&layout, data, error);
}

static kin_status open_index(const char *path, bool checks_all, const int *stop_flag, kin_data *data,
                             kin_error *error) {
    KIN_TRY(kin_mapping_open(path, &data->table.mapping, error));
    KIN_TRY_READING(&data->table.mapping, check_and_load(path, checks_all, stop_flag, data, error), error);
    return KIN_OK;
}

kin_status kin_index_load(const char *path, const kin_options *options, kin_data *data, kin_error *error) {
    KIN_TRY(open_index(path, false, options->stop_flag, data, error));
    if (options->columns.count > 0 || options->ignore.count > 0 || options->categories.count > 0)
        return KIN_FAIL(error, KIN_ERROR_CALL, "%s: an index's columns are chosen when it is built", path);
    if (options->refuse_missing && data->table.has_missing)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: the index has missing cells, and --missing is refuse", path);
    return kin_data_attach_named(&data->table, options, error);
}

kin_status kin_index_verify_with(const char *path, const kin_options *options, kin_error *error) {
    options = kin_options_or_defaults(options);
    KIN_CLEANUP(kin_data_free_at) kin_data *data = NULL;
    KIN_TRY(kin_data_create(options, &data, error));
    return open_index(path, true, options->stop_flag, data, error);
}

kin_status kin_index_verify(const char *path, kin_error *error) {
    return kin_index_verify_with(path, NULL, error);
}
