#include "formats/json/layout.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "formats/json/orientation.h"
#include "formats/values/name_hints.h"

/* Every row gets a copy of the envelope, so only a few short values of it are kept. */
enum { MOST_ENVELOPE_VALUES = 32, LONGEST_ENVELOPE_VALUE = 256 };
enum { MOST_SPLITS = 16 };

static const char *const REQUEST_IDS[] = {"custom_id", "recordId", NULL};

void kin_json_layout_free(kin_json_layout *layout) {
    free(layout->fields);
    kin_cells_free(&layout->paths);
}

const kin_json_node *kin_json_schema(const kin_json *json) {
    const kin_json_node *top = json->nodes, *schema = kin_json_member(json, top, "schema");
    const kin_json_node *fields = kin_json_member(json, schema, "fields"), *data = kin_json_member(json, top, "data");
    return fields && kin_json_is_list(fields) && (top->children == 1 || (data && kin_json_is_list(data))) ? schema
                                                                                                          : NULL;
}

/* A list of objects or of lists. A list of base64 strings is one too, and a list of words or numbers is not. */
static bool is_list_of_rows(const kin_json *json, const kin_json_node *node) {
    if (node->type != KIN_JSON_ARRAY || kin_json_is_vector(json, node))
        return false;
    const kin_json_node *item = kin_json_first_filled(node);
    return item && (item->type == KIN_JSON_OBJECT || kin_json_is_list(item) || kin_json_is_vector(json, item));
}

/* As in {"train": {"ids": [...], "vectors": [...]}, "test": {...}}, which is two tables and not two rows. */
static bool holds_splits(const kin_json *json, const kin_json_node *object) {
    if (object->children > MOST_SPLITS)
        return false;
    KIN_JSON_FOR_EACH(member, kin_json_first_filled(object)) {
        if (member->children > 1 && is_list_of_rows(json, member) &&
            kin_json_content_of(json, member) >= KIN_JSON_SOME_VECTOR)
            return true;
    }
    return false;
}

/* Only a whole document can be a map of rows. In one of many records, such an object is a group of columns. */
static bool is_keyed_table(const kin_json *json, const kin_json_node *node) {
    return json->alone && kin_json_is_keyed_table(json, node) && !holds_splits(json, node);
}

static kin_status add_field(kin_json_layout *layout, const kin_json_node *node, const kin_json_node *parent,
                            const kin_json_path *path, kin_error *error) {
    if (!kin_reserve(&layout->fields, &layout->capacity, layout->count + 1, sizeof *layout->fields))
        return KIN_FAIL_MEMORY(error);
    layout->fields[layout->count++] = (kin_json_field){.node = node, .parent = parent};
    return kin_cells_add(&layout->paths, path->text, path->length, error);
}

static kin_status find_fields(kin_json_layout *layout, const kin_json *json, const kin_json_node *node,
                              const kin_json_node *parent, kin_json_path *path, kin_error *error) {
    /* Chroma answers a query with one list for each query vector. */
    if (node->type == KIN_JSON_ARRAY && node->children == 1 && node[1].type == KIN_JSON_ARRAY && parent &&
        !kin_json_is_vector(json, node) && !kin_json_key_is(json, node, "data"))
        node++;
    if (node->type != KIN_JSON_OBJECT || is_keyed_table(json, node))
        return add_field(layout, node, parent, path, error);
    const kin_json_node *schema = parent ? NULL : kin_json_schema(json);
    const size_t length = path->length;
    KIN_JSON_FOR_EACH(member, node) {
        if (member == schema)
            continue;
        KIN_TRY(kin_json_path_add(path, json->text + member->key, member->key_length, error));
        KIN_TRY(find_fields(layout, json, member, node, path, error));
        kin_json_path_cut(path, length);
    }
    return KIN_OK;
}

static bool has_vector_name(const kin_json_field *field) {
    return kin_name_suggests_vectors(field->name);
}

/* The names in pandas' orient='split', or NULL. */
static const kin_json_node *column_names_for(const kin_json *json, const kin_json_field *field) {
    if (field->node->type != KIN_JSON_ARRAY || !kin_json_key_is(json, field->node, "data"))
        return NULL;
    const kin_json_node *names = kin_json_member(json, field->parent, "columns"), *row = field->node + 1;
    return names && kin_json_is_list(names) && kin_json_is_list(row) &&
                   kin_json_length(json, names) == kin_json_length(json, row)
               ? names
               : NULL;
}

static bool may_hold_rows(const kin_json *json, const kin_json_field *field) {
    if (field->node->type == KIN_JSON_OBJECT || is_list_of_rows(json, field->node) || column_names_for(json, field))
        return true;
    const bool is_whole_file = json->alone && !field->parent;
    return is_whole_file && field->node->type == KIN_JSON_ARRAY && field->node[1].type == KIN_JSON_STRING &&
           kin_json_content_of(json, field->node) == KIN_JSON_WORDS;
}

static kin_json_content content_of(const kin_json *json, const kin_json_field *field) {
    const kin_json_content content = kin_json_content_of(json, field->node);
    return content >= KIN_JSON_SOME_NUMBER && has_vector_name(field) ? KIN_JSON_EMBEDDING : content;
}

/* Finds the list that --array names, or else the one with the most to offer, and the names of all that are as good. */
static kin_json_field *best_list(kin_json_layout *layout, const kin_json *json, const char *array, kin_list *equals) {
    kin_json_field *best = NULL;
    kin_json_content most = KIN_JSON_WORDS;
    for (kin_json_field *field = layout->fields; field < layout->fields + layout->count; field++) {
        if (!may_hold_rows(json, field))
            continue;
        const bool asked_for = array && strcmp(array, field->name) == 0;
        const kin_json_content content = content_of(json, field);
        if (asked_for || !best || content > most) {
            best = field;
            most = content;
            *equals = (kin_list){0};
        }
        if (content == most)
            kin_list_add(equals, "'%s'", KIN_SHOW(field->name));
        if (asked_for)
            break;
    }
    return best;
}

static bool is_matrix(const kin_json *json, const kin_json_field *list) {
    return list->node->type == KIN_JSON_ARRAY && kin_json_is_vector(json, kin_json_first_filled(list->node)) &&
           !column_names_for(json, list);
}

/* What stands beside a list that may hold the rows. */
typedef struct {
    bool number, id, vector, embedding; /* one of its own, outside any list */
    bool inputs;                        /* a parallel list of texts or ids */
    bool named_in_options;
} surroundings;

static surroundings look_around(const kin_json_layout *layout, const kin_json *json, const kin_json_field *list,
                                const kin_reading *reading) {
    static const char *const IDS[] = {"id", "_id", NULL};
    static const char *const INPUTS[] = {"texts", "ids", "documents", "input", "inputs", "keys", "sentences", NULL};
    const kin_table *data = reading->options->like;
    const char *array = kin_reading_array(reading);
    const bool is_matrix_of_embeddings = is_matrix(json, list) && has_vector_name(list);
    surroundings seen = {0};
    for (const kin_json_field *field = layout->fields; field < layout->fields + layout->count; field++) {
        const kin_json_node *node = field->node;
        if (field == list)
            continue;
        const bool vector = kin_json_is_vector(json, node);
        const bool parallel = kin_json_is_list(node) && kin_json_length(json, node) == list->node->children;
        seen.number |= node->type == KIN_JSON_NUMBER;
        seen.id |= kin_json_key_is_among(json, node, IDS) && !kin_json_is_list(node);
        seen.vector |= vector && !parallel && !kin_json_key_is(json, node, "columns");
        seen.embedding |= vector && has_vector_name(field) && !(parallel && is_matrix_of_embeddings);
        seen.inputs |= parallel && kin_json_key_is_among(json, node, INPUTS);
        seen.named_in_options |= vector && array && strcmp(array, field->name) == 0;
        seen.named_in_options |= data && data->names.count > 0 && strcmp(data->names.items[0], field->name) == 0;
    }
    return seen;
}

/* Scripts that call an API log each call as [request, response, metadata]. */
static bool is_request_and_response(const kin_json *json, const kin_json_node *list) {
    const kin_json_node *request = list + 1, *response = request + request->size;
    return (list->children == 2 || list->children == 3) && kin_json_content_of(json, request) < KIN_JSON_SOME_VECTOR &&
           kin_json_content_of(json, response) == KIN_JSON_EMBEDDING;
}

/* A record may have lists of its own, such as tags or boxes, and stays one row. */
static bool list_holds_the_rows(const kin_json_layout *layout, const kin_json *json, const kin_json_field *list,
                                const kin_reading *reading) {
    const char *array = kin_reading_array(reading);
    if (array && strcmp(array, list->name) == 0)
        return true;
    if (!list->parent && list->node->type == KIN_JSON_OBJECT)
        return !array || !kin_json_is_vector(json, kin_json_first_filled(list->node)) ||
               !kin_json_member(json, list->node, array);
    if (!list->parent)
        return json->alone || (list->node[1].type == KIN_JSON_OBJECT && !is_request_and_response(json, list->node));
    const kin_json_content content = content_of(json, list);
    const surroundings seen = look_around(layout, json, list, reading);
    if (seen.named_in_options)
        return false;
    if (json->alone)
        return content == KIN_JSON_EMBEDDING || !(seen.embedding || (seen.vector && content < KIN_JSON_SOME_VECTOR));
    /* A matrix under an id may be one item's vectors for its tokens. */
    if (seen.embedding || (is_matrix(json, list) && seen.id && !seen.inputs))
        return false;
    return content == KIN_JSON_EMBEDDING || (content == KIN_JSON_SOME_VECTOR && !seen.number && !seen.vector);
}

static bool is_parallel(const kin_json *json, const kin_json_field *field, const kin_json_field *list,
                        kin_json_content content_of_list) {
    static const char *const HEADINGS[] = {"columns", "included", "feature_names", NULL};
    if (!kin_json_is_list(field->node) || list->node->type == KIN_JSON_OBJECT ||
        kin_json_key_is_among(json, field->node, HEADINGS) ||
        kin_json_length(json, field->node) != list->node->children)
        return false;
    /* Another table of the same length is no part of this one. */
    const kin_json_content content = content_of(json, field);
    return !is_list_of_rows(json, field->node) || (content < KIN_JSON_SOME_VECTOR && content < content_of_list);
}

static bool is_kept_in_envelope(const kin_json *json, const kin_json_field *field, const kin_json_field *list,
                                kin_json_content content) {
    const kin_json_node *node = field->node;
    if (kin_json_is_list(node) || node->type == KIN_JSON_OBJECT)
        return false;
    if (list->node->children > 1 && node->end - node->start > LONGEST_ENVELOPE_VALUE)
        return false;
    /* "embeddings": null must reach the rules for columns, or the metadata would be searched in their place. */
    if (node->type == KIN_JSON_NULL)
        return content < KIN_JSON_SOME_VECTOR && has_vector_name(field);
    return !json->alone || kin_json_key_is_among(json, node, REQUEST_IDS);
}

/* Leaves only the fields that are used, with the list of rows first. */
static void assign_roles(kin_json_layout *layout, const kin_json *json, kin_json_field *chosen) {
    kin_json_field list = *chosen;
    const kin_json_content content = content_of(json, &list);
    layout->column_names = column_names_for(json, &list);
    layout->rows = list.node->children;
    memmove(layout->fields + 1, layout->fields, (size_t)(chosen - layout->fields) * sizeof list);
    size_t count = 1, envelope_values = 0;
    for (size_t i = 1; i < layout->count; i++) {
        kin_json_field field = layout->fields[i];
        if (is_parallel(json, &field, &list, content)) {
            const bool is_index = layout->column_names && kin_json_key_is(json, field.node, "index");
            field.role = is_index ? KIN_JSON_INDEX : KIN_JSON_PARALLEL;
            /* A list beside the rows goes by its own key, as the rows' members do. */
            const char *dot = strrchr(list.name, '.');
            if (dot && field.parent == list.parent &&
                strncmp(field.name, list.name, (size_t)(dot + 1 - list.name)) == 0)
                field.name += dot + 1 - list.name;
        } else if (is_kept_in_envelope(json, &field, &list, content) && envelope_values++ < MOST_ENVELOPE_VALUES) {
            field.role = KIN_JSON_ENVELOPE;
        }
        if (field.role != KIN_JSON_UNUSED)
            layout->fields[count++] = field;
    }
    list.role = KIN_JSON_ROWS;
    layout->fields[0] = list;
    layout->count = count;
}

static void name_fields(kin_json_layout *layout) {
    for (size_t i = 0; i < layout->count; i++)
        layout->fields[i].name = kin_cells_at(&layout->paths, i);
}

static kin_status take_members_as_columns(kin_json_layout *layout, const kin_json *json, const kin_json_node *table,
                                          kin_error *error) {
    layout->count = 0;
    kin_cells_keep_first(&layout->paths, 0);
    KIN_JSON_FOR_EACH(column, table) {
        kin_json_path name = {.length = 0};
        KIN_TRY(kin_json_path_add(&name, json->text + column->key, column->key_length, error));
        KIN_TRY(add_field(layout, column, table, &name, error));
        layout->fields[layout->count - 1].role = column->type == KIN_JSON_NULL ? KIN_JSON_ENVELOPE : KIN_JSON_PARALLEL;
    }
    name_fields(layout);
    kin_json_field *first = layout->fields;
    while (first->role != KIN_JSON_PARALLEL)
        first++;
    const kin_json_field leading = *first;
    *first = layout->fields[0];
    layout->fields[0] = leading;
    layout->rows = kin_json_length(json, leading.node);
    return KIN_OK;
}

/* A page of results that is empty has no rows, and the numbers in its envelope are not one. */
static bool is_empty_page(const kin_json_layout *layout, const kin_json *json, const kin_reading *reading) {
    bool empty_list = false;
    for (const kin_json_field *field = layout->fields; field < layout->fields + layout->count; field++) {
        if (kin_json_is_vector(json, field->node))
            return false;
        empty_list |= field->node->type == KIN_JSON_NUMBERS && kin_json_length(json, field->node) == 0 &&
                      field->parent &&
                      (json->alone ? !reading->options->like : strcmp(field->name, layout->rows_path.text) == 0);
    }
    return empty_list;
}

static bool has_nested_list(const kin_json *json) {
    for (size_t i = 0; i < json->node_count; i++)
        if (json->nodes[i].type == KIN_JSON_ARRAY)
            return true;
    return false;
}

/* Ids or texts that do not line up with the rows are a fault, and are not just left out. */
static kin_status check_parallel_lengths(const kin_json_layout *layout, const kin_json *json,
                                         const kin_json_field *list, kin_error *error) {
    static const char *const PER_ROW[] = {"ids", "texts", "documents", NULL};
    for (const kin_json_field *field = layout->fields; field < layout->fields + layout->count; field++) {
        if (!kin_json_is_list(field->node) || !kin_json_key_is_among(json, field->node, PER_ROW))
            continue;
        const size_t length = kin_json_length(json, field->node);
        if (length > 0 && length != list->node->children)
            return KIN_REFUSE(error, "'%s' has %zu value%s, but '%s' has %u", KIN_SHOW(field->name), length,
                              kin_plural(length), KIN_SHOW(list->name), list->node->children);
    }
    return KIN_OK;
}

static kin_status take_rows_from(kin_json_layout *layout, const kin_json *json, kin_json_field *list,
                                 kin_reading *reading, kin_error *error) {
    const char *array = kin_reading_array(reading);
    if (array && strcmp(array, list->name) == 0 && !is_matrix(json, list))
        kin_reading_use_array(reading);
    if (is_matrix(json, list))
        KIN_TRY(check_parallel_lengths(layout, json, list, error));
    bool keys_are_rows = true;
    if (list->node->type == KIN_JSON_OBJECT)
        KIN_TRY(kin_json_orient(json, list->node, reading, &keys_are_rows, error));
    snprintf(layout->rows_path.text, sizeof layout->rows_path.text, "%s", list->name);
    if (list->node->type == KIN_JSON_OBJECT)
        snprintf(reading->layout_note, sizeof reading->layout_note, "each key is a %s",
                 keys_are_rows ? "row" : "column");
    else if (*list->name && !is_matrix(json, list))
        snprintf(reading->layout_note, sizeof reading->layout_note, "the rows are the items of '%s'",
                 KIN_SHOW(list->name));
    if (!keys_are_rows)
        return take_members_as_columns(layout, json, list->node, error);
    assign_roles(layout, json, list);
    return KIN_OK;
}

/* As in {"a": "cat", "b": "dog"}, which pandas writes for a Series. As data it would be one row. */
static bool is_map_of_labels(const kin_json_layout *layout, const kin_json *json) {
    const kin_json_node *top = json->nodes;
    return layout->describes_rows && json->alone && top->type == KIN_JSON_OBJECT && top->children > 1 &&
           top->size == top->children + 1 && !kin_json_is_list(top + 1);
}

static kin_status take_labels(kin_json_layout *layout, const kin_json *json, kin_error *error) {
    if (!kin_reserve(&layout->fields, &layout->capacity, 1, sizeof *layout->fields))
        return KIN_FAIL_MEMORY(error);
    const kin_json_node *map = json->nodes;
    layout->fields[layout->count++] =
        (kin_json_field){.node = map, .role = KIN_JSON_ROWS, .name = "label", .cursor = kin_json_cursor_at(map)};
    layout->rows = map->children;
    return KIN_OK;
}

kin_status kin_json_lay_out(kin_json_layout *layout, const kin_json *json, kin_reading *reading, kin_error *error) {
    layout->count = layout->rows = 0;
    layout->column_names = NULL;
    layout->is_one_row = !json->alone && !*layout->rows_path.text && !has_nested_list(json);
    if (layout->is_one_row)
        return KIN_OK;
    if (is_map_of_labels(layout, json))
        return take_labels(layout, json, error);
    kin_json_path path;
    kin_json_path_cut(&path, 0);
    kin_cells_keep_first(&layout->paths, 0);
    KIN_TRY(find_fields(layout, json, json->nodes, NULL, &path, error));
    name_fields(layout);
    kin_list equals = {0};
    kin_json_field *list = best_list(layout, json, kin_reading_array(reading), &equals);
    if (!list || !list_holds_the_rows(layout, json, list, reading)) {
        layout->is_one_row = !is_empty_page(layout, json, reading);
        return KIN_OK;
    }
    if (equals.count > 1)
        return KIN_REFUSE(error, "several lists could be the rows: %s; pick one with --array NAME", equals.text);
    KIN_TRY(take_rows_from(layout, json, list, reading, error));
    for (size_t i = 0; i < layout->count; i++)
        layout->fields[i].cursor = kin_json_cursor_at(layout->fields[i].node);
    return KIN_OK;
}
