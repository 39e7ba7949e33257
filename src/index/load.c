/* Opening and verifying an index file. */
#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "graph/graph.h"
#include "index/index.h"
#include "index/layout.h"

/* Opening checks the sections up to these sizes. The larger ones wait for kin_index_verify. A search by contrast reads
 * all the ties anyway, so they have the higher limit. */
enum { QUICKLY_CHECKED_BYTES = 4 << 20, QUICKLY_CHECKED_TIES = 64 << 20 };

bool kin_is_index(const char *path) {
    const char *dot = strrchr(path, '.');
    struct stat about;
    if (stat(path, &about) != 0 || !S_ISREG(about.st_mode)) /* a peek would eat a pipe's first bytes */
        return false;
    char magic[sizeof KIN_INDEX_MAGIC] = "";
    FILE *file = fopen(path, "rbe");
    const bool marked = file && fread(magic, sizeof magic - 1, 1, file) == 1 && strcmp(magic, KIN_INDEX_MAGIC) == 0;
    if (file)
        fclose(file);
    return marked || (dot && strcasecmp(dot, ".kin") == 0);
}

static void *start_of(const kin_layout *layout, size_t section) {
    return (void *)(layout->mapping->bytes + layout->sections[section].offset);
}

static kin_status load_texts(const kin_layout *layout, const json_t *names, kin_table *table, kin_error *error) {
    const size_t count = json_array_size(names);
    if (kin_fixed_sections(layout->header) + 2 * count != layout->header->section_count)
        return kin_layout_damaged(layout, "description", error);
    table->texts = kin_allocate_zeros(count, sizeof *table->texts);
    if (!table->texts)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < count; i++) {
        const size_t starts = kin_fixed_sections(layout->header) + 2 * i, size = layout->sections[starts + 1].size;
        const char *name = json_string_value(json_array_get(names, i));
        char *bytes = start_of(layout, starts + 1);
        if (!name || bytes[size - 1] != '\0')
            return kin_layout_damaged(layout, "text columns", error);
        table->texts[table->text_count++] =
            (kin_text_column){strdup(name), start_of(layout, starts), bytes, size, true};
        if (!table->texts[i].name)
            return KIN_FAIL_MEMORY(error);
    }
    return KIN_OK;
}

static kin_status load_description(const kin_layout *layout, kin_table *table, kin_error *error) {
    json_auto_t *root = json_loadb(start_of(layout, KIN_DESCRIPTION), layout->sections[KIN_DESCRIPTION].size, 0, NULL);
    json_t *names = NULL, *texts = NULL;
    json_int_t id_column = 0;
    const char *summary = NULL;
    if (json_unpack(root, "{s:o, s:o, s:I, s:s}", "names", &names, "text_columns", &texts, "id_column", &id_column,
                    "summary", &summary) != 0 ||
        id_column < -1 || id_column >= (json_int_t)json_array_size(texts) ||
        (json_array_size(names) != 0 && json_array_size(names) != table->dimensions))
        return kin_layout_damaged(layout, "description", error);
    table->id_column = id_column < 0 ? KIN_NO_COLUMN : (size_t)id_column;
    table->summary = *summary ? strdup(summary) : NULL;
    if (*summary && !table->summary)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < json_array_size(names); i++) {
        const char *name = json_string_value(json_array_get(names, i));
        if (!name)
            return kin_layout_damaged(layout, "description", error);
        KIN_TRY(kin_words_add(&table->names, name, strlen(name), error));
    }
    return load_texts(layout, texts, table, error);
}

static bool is_checked_on_opening(const kin_layout *layout, size_t section) {
    const size_t size = layout->sections[section].size;
    if (section >= kin_fixed_sections(layout->header) || section == KIN_VECTORS || section == KIN_CODES)
        return size <= QUICKLY_CHECKED_BYTES;
    return section != KIN_ROW_TIES || size <= QUICKLY_CHECKED_TIES;
}

static kin_status check_graph(const kin_layout *layout, kin_error *error) {
    if (kin_graph_block_is_sound(start_of(layout, KIN_GRAPH), layout->sections[KIN_GRAPH].size,
                                 layout->header->dimensions))
        return KIN_OK;
    return kin_layout_damaged(layout, "graph", error);
}

/* The graph goes where one that is computed on first use would, with the path behind it in the same allocation. */
static kin_status load_graph(const kin_layout *layout, kin_data *data, kin_error *error) {
    KIN_TRY(check_graph(layout, error));
    const size_t path_size = strlen(layout->path) + 1;
    kin_graph *graph = data->cache->items[KIN_CACHED_GRAPH] = malloc(sizeof *graph + path_size);
    if (!graph)
        return KIN_FAIL_MEMORY(error);
    kin_graph_attach(graph, start_of(layout, KIN_GRAPH));
    graph->ties = (const kin_ties *)start_of(layout, KIN_ROW_TIES) + data->table.first_row;
    graph->path = memcpy(graph + 1, layout->path, path_size);
    return KIN_OK;
}

kin_status kin_index_load(const char *path, const kin_options *options, kin_data *data, kin_error *error) {
    kin_table *table = &data->table;
    kin_layout layout;
    KIN_TRY(kin_mapping_open(path, &table->mapping, error));
    KIN_TRY(kin_layout_read(path, &table->mapping, &layout, error));
    for (size_t i = 0; i < layout.header->section_count; i++)
        if (is_checked_on_opening(&layout, i))
            KIN_TRY(kin_layout_verify(&layout, i, error));
    if (options->columns.count > 0 || options->ignore.count > 0)
        return KIN_FAIL(error, KIN_ERROR_CALL, "%s: an index's columns are chosen when it is built", path);

    const size_t rank = kin_group_rank(data->group);
    table->rows = layout.header->rows;
    table->dimensions = layout.header->dimensions;
    table->first_row = kin_group_slice_start(data->group, rank, table->rows);
    table->row_count = kin_group_slice_start(data->group, rank + 1, table->rows) - table->first_row;
    table->values = (const float *)start_of(&layout, KIN_VECTORS) + table->first_row * table->dimensions;
    data->codes = (const kin_codes *)start_of(&layout, KIN_CODES) + table->first_row / KIN_TILE_ROWS;
    data->in_index = true;
    data->code_stride = kin_divide_up(table->rows, KIN_TILE_ROWS);
    data->moments = kin_allocate(table->dimensions, sizeof *data->moments);
    if (!data->moments)
        return KIN_FAIL_MEMORY(error);
    const kin_stored_moments *stored = start_of(&layout, KIN_MOMENTS);
    for (size_t i = 0; i < table->dimensions; i++)
        data->moments[i] = (kin_moments){stored[i].mean, stored[i].std,     stored[i].centre,
                                         stored[i].sum,  stored[i].squares, table->rows};
    KIN_TRY(load_description(&layout, table, error));
    if (layout.header->version > 1)
        KIN_TRY(load_graph(&layout, data, error));
    return kin_data_attach_named(table, options, error);
}

kin_status kin_index_verify(const char *path, kin_error *error) {
    KIN_CLEANUP(kin_mapping_close) kin_mapping mapping = {0};
    kin_layout layout;
    KIN_TRY(kin_mapping_open(path, &mapping, error));
    KIN_TRY(kin_layout_read(path, &mapping, &layout, error));
    for (size_t i = 0; i < layout.header->section_count; i++)
        KIN_TRY(kin_layout_verify(&layout, i, error));
    return layout.header->version > 1 ? check_graph(&layout, error) : KIN_OK;
}
