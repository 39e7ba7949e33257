#include "index/description.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/memory.h"
#include "graph/graph.h"

/* ---- Writing. Jansson's functions return -1 when they fail, and accept the NULL of an earlier failure. ---- */

static int add_gaps_and_categories(const kin_table *table, const kin_moments *moments, json_t *root) {
    json_t *missing = json_array(), *categories = json_array();
    int failed = 0;
    for (size_t i = 0; i < table->dimensions; i++) {
        failed |= json_array_append_new(missing, json_integer((json_int_t)(table->rows - moments[i].count)));
        failed |= json_array_append_new(categories, json_integer(table->category_of ? table->category_of[i] : 0));
    }
    failed |= json_object_set_new(root, "missing_cells", missing);
    return failed | json_object_set_new(root, "category_of", categories);
}

kin_status kin_description_make(const kin_table *table, const kin_moments *moments, const char *path, char **text,
                                kin_error *error) {
    errno = 0;
    json_auto_t *names = json_array(), *texts = json_array();
    int failed = 0;
    for (size_t i = 0; i < table->names.count; i++)
        failed |= json_array_append_new(names, json_string(table->names.items[i]));
    for (size_t i = 0; i < table->text_count; i++)
        failed |= json_array_append_new(texts, json_string(table->texts[i].name));
    json_auto_t *summary = json_string(table->summary ? table->summary : ""); /* may quote a path that is not UTF-8 */
    json_auto_t *root = json_pack("{s:O, s:O, s:I, s:s}", "names", names, "text_columns", texts, "id_column",
                                  table->id_column == KIN_NO_COLUMN ? -1 : (json_int_t)table->id_column, "summary",
                                  summary ? json_string_value(summary) : "");
    if (kin_index_version_for(table) >= KIN_VERSION_WITH_GAPS)
        failed |= add_gaps_and_categories(table, moments, root);
    KIN_OWNED char *made = json_dumps(root, JSON_COMPACT);
    if (errno == ENOMEM) /* Jansson does not report every failed allocation, but malloc sets errno */
        return KIN_FAIL_MEMORY(error);
    if (failed || !made)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: cannot store the columns' names; are they UTF-8?", path);
    *text = kin_take(&made);
    return KIN_OK;
}

/* ---- Reading ---- */

static kin_status damaged(const kin_layout *layout, kin_error *error) {
    return kin_index_damaged(layout->path, "description", error);
}

static bool is_integer_between(const json_t *value, json_int_t least, json_int_t most) {
    return json_is_integer(value) && json_integer_value(value) >= least && json_integer_value(value) <= most;
}

static kin_status load_names(const kin_layout *layout, const json_t *names, kin_table *table, kin_error *error) {
    if (!json_is_array(names) || (json_array_size(names) != 0 && json_array_size(names) != table->dimensions))
        return damaged(layout, error);
    for (size_t i = 0; i < json_array_size(names); i++) {
        const char *name = json_string_value(json_array_get(names, i));
        if (!name)
            return damaged(layout, error);
        KIN_TRY(kin_words_add(&table->names, name, strlen(name), error));
    }
    return KIN_OK;
}

static kin_status load_texts(const kin_layout *layout, const json_t *names, kin_table *table, kin_error *error) {
    const size_t count = json_array_size(names), fixed = kin_fixed_sections(layout->header);
    if (fixed + KIN_SECTIONS_PER_TEXT * count != layout->header->section_count)
        return damaged(layout, error);
    table->texts = kin_allocate_zeros(count, sizeof *table->texts);
    if (!table->texts)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < count; i++) {
        const size_t first_section = fixed + KIN_SECTIONS_PER_TEXT * i;
        const size_t size = layout->sections[first_section + KIN_TEXT_BYTES].size;
        const char *name = json_string_value(json_array_get(names, i));
        char *bytes = kin_section_start(layout, first_section + KIN_TEXT_BYTES);
        if (!name || bytes[size - 1] != '\0')
            return kin_index_damaged(layout->path, "text columns", error);
        table->texts[table->text_count++] =
            (kin_text_column){.name = strdup(name),
                              .starts = kin_section_start(layout, first_section + KIN_TEXT_STARTS),
                              .bytes = bytes,
                              .size = size,
                              .borrowed = true};
        if (!table->texts[i].name)
            return KIN_FAIL_MEMORY(error);
    }
    return KIN_OK;
}

static kin_status load_missing_cells(const kin_layout *layout, const json_t *counts, kin_table *table,
                                     kin_moments *moments, kin_error *error) {
    if (json_array_size(counts) != table->dimensions)
        return damaged(layout, error);
    for (size_t i = 0; i < table->dimensions; i++) {
        const json_t *missing = json_array_get(counts, i);
        if (!is_integer_between(missing, 0, (json_int_t)table->rows))
            return damaged(layout, error);
        moments[i].count = table->rows - (size_t)json_integer_value(missing);
        table->has_missing |= moments[i].count < table->rows;
    }
    return KIN_OK;
}

/* A category is named, and the columns of categories are numbered in ascending order. */
static kin_status load_categories(const kin_layout *layout, const json_t *numbers, kin_table *table, kin_error *error) {
    if (json_array_size(numbers) != table->dimensions)
        return damaged(layout, error);
    KIN_OWNED uint32_t *category_of = kin_allocate(table->dimensions, sizeof *category_of);
    if (!category_of)
        return KIN_FAIL_MEMORY(error);
    uint32_t latest = 0;
    for (size_t i = 0; i < table->dimensions; i++) {
        const json_t *number = json_array_get(numbers, i);
        if (!is_integer_between(number, 0, KIN_MAX_DIMENSIONS))
            return damaged(layout, error);
        category_of[i] = (uint32_t)json_integer_value(number);
        if (category_of[i] == 0)
            continue;
        const bool begins_column = category_of[i] > latest;
        if (table->names.count == 0 || (!begins_column && category_of[i] != category_of[i - 1]))
            return damaged(layout, error);
        latest = category_of[i];
    }
    if (latest > 0)
        table->category_of = kin_take(&category_of);
    return KIN_OK;
}

kin_status kin_description_load(const kin_layout *layout, kin_table *table, kin_moments *moments, kin_error *error) {
    json_auto_t *root = NULL;
    KIN_TRY(kin_json_parse(kin_section_start(layout, KIN_DESCRIPTION), layout->sections[KIN_DESCRIPTION].size, 0, &root,
                           NULL, error));
    const json_t *texts = json_object_get(root, "text_columns"), *id_column = json_object_get(root, "id_column");
    const char *summary = json_string_value(json_object_get(root, "summary"));
    if (!summary || !json_is_array(texts) || !is_integer_between(id_column, -1, (json_int_t)json_array_size(texts) - 1))
        return damaged(layout, error);
    table->id_column = json_integer_value(id_column) < 0 ? KIN_NO_COLUMN : (size_t)json_integer_value(id_column);
    table->summary = *summary ? strdup(summary) : NULL;
    if (*summary && !table->summary)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(load_names(layout, json_object_get(root, "names"), table, error));
    KIN_TRY(load_texts(layout, texts, table, error));
    for (size_t i = 0; i < table->dimensions; i++)
        moments[i].count = table->rows;
    if (layout->header->version < KIN_VERSION_WITH_GAPS)
        return KIN_OK;
    KIN_TRY(load_missing_cells(layout, json_object_get(root, "missing_cells"), table, moments, error));
    return load_categories(layout, json_object_get(root, "category_of"), table, error);
}
