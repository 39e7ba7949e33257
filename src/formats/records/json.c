/* JSON as records: JSON Lines, one document, or several documents one after another. json/layout.h finds the rows. */
#include <stdlib.h>

#include "base/memory.h"
#include "formats/json/layout.h"
#include "formats/records/dialects.h"
#include "formats/records/json_cells.h"
#include "formats/records/json_exports.h"
#include "formats/values/name_hints.h"

typedef struct {
    kin_json json;
    kin_json_layout layout;
    kin_json_cells cells;
    kin_json_export about;
    size_t rows_left, rows_served;
    bool index_counts_rows;
    kin_cells bulk_id; /* for the next record, if a line of Elasticsearch's bulk format has given one */
} json_reader;

static void free_reader(void *state) {
    json_reader *reader = state;
    kin_json_free(&reader->json);
    kin_json_layout_free(&reader->layout);
    kin_json_export_free(&reader->about);
    kin_cells_free(&reader->bulk_id);
    free(reader->cells.text);
    free(reader);
}

/* In Elasticsearch's bulk format, a line such as {"index": {"_id": "a"}} comes before each record. */
static bool is_bulk_action(const kin_json *json) {
    static const char *const ACTIONS[] = {"index", "create", NULL};
    const kin_json_node *top = json->nodes, *action = top + 1;
    if (top->type != KIN_JSON_OBJECT || top->children != 1 || action->type != KIN_JSON_OBJECT ||
        !kin_json_key_is_among(json, action, ACTIONS))
        return false;
    return action->children == 0 || json->text[action[1].key] == '_';
}

static kin_status keep_bulk_id(json_reader *reader, kin_error *error) {
    const kin_json_node *id = kin_json_member(&reader->json, reader->json.nodes + 1, "_id");
    kin_cells_keep_first(&reader->bulk_id, 0);
    if (!id || (id->type != KIN_JSON_STRING && id->type != KIN_JSON_NUMBER))
        return KIN_OK;
    return kin_cells_add(&reader->bulk_id, reader->json.text + id->start, id->end - id->start, error);
}

static kin_status add_bulk_id(json_reader *reader, kin_error *error) {
    const kin_json spelled = {.text = reader->bulk_id.bytes};
    const kin_json_node id = {.type = *spelled.text == '"' ? KIN_JSON_STRING : KIN_JSON_NUMBER,
                              .end = (uint32_t)strlen(spelled.text),
                              .size = 1};
    reader->cells.json = &spelled;
    reader->cells.keeps_first = true;
    const kin_status status = kin_json_cells_add(&reader->cells, "_id", &id, error);
    reader->cells.json = &reader->json;
    kin_cells_keep_first(&reader->bulk_id, 0);
    return status;
}

/* Leaves no rows only at the end of the file. */
static kin_status find_rows(json_reader *reader, kin_reading *reading, kin_error *error) {
    kin_json *json = &reader->json;
    while (reader->rows_left == 0) {
        bool found = false;
        KIN_TRY(kin_json_next(json, &found, error));
        if (!found)
            return KIN_OK;
        const kin_json_node *schema = json->values == 1 ? kin_json_schema(json) : NULL;
        if (schema)
            KIN_TRY(kin_json_export_read_schema(&reader->about, json, schema, error));
        if (schema && json->nodes->children == 1)
            continue;
        if (is_bulk_action(json)) {
            KIN_TRY(keep_bulk_id(reader, error));
            continue;
        }
        const kin_status status = kin_json_lay_out(&reader->layout, json, reading, error);
        if (status != KIN_OK && !json->alone)
            kin_error_prefix(error, "line %zu", kin_json_line(json, 0));
        KIN_TRY(status);
        reader->rows_left = reader->layout.is_one_row ? 1 : reader->layout.rows;
        reader->about.has_lists |= !reader->layout.is_one_row;
    }
    return KIN_OK;
}

/* `name` is for a row that is a bare value. */
static kin_status add_row(json_reader *reader, const kin_json_node *row, const char *name, kin_error *error) {
    const kin_json *json = &reader->json;
    const kin_json_node *column_names = reader->layout.column_names;
    if (row->type == KIN_JSON_OBJECT)
        return kin_json_cells_add(&reader->cells, "", row, error);
    const bool is_vector = kin_json_is_vector(json, row);
    const bool is_damaged_vector =
        !is_vector && kin_name_suggests_vectors(name) && kin_json_content_of(json, row) == KIN_JSON_SOME_NUMBER;
    const bool is_tuple = row->type == KIN_JSON_ARRAY && !is_vector && !kin_json_is_list(row + 1) && !is_damaged_vector;
    if (is_tuple || (column_names && kin_json_is_list(row)))
        return kin_json_cells_add_items(&reader->cells, row, column_names, error);
    const char *usual_name = row->type == KIN_JSON_STRING && !is_vector ? "text" : "vector";
    return kin_json_cells_add(&reader->cells, *name ? name : usual_name, row, error);
}

/* The keys of a map, and the index of a frame, are the rows' ids unless they only count the rows from 0. */
static kin_status add_index(json_reader *reader, const kin_json_node *value, bool counts_rows, kin_error *error) {
    const bool has_id = kin_json_cells_has(&reader->cells, "id");
    return kin_json_cells_add(&reader->cells, counts_rows || has_id ? "index" : "id", value, error);
}

static bool keys_count_rows(const kin_json *json, const kin_json_node *map) {
    size_t row = 0;
    KIN_JSON_FOR_EACH(member, map) {
        if (!kin_json_key_is_number(json, member, row++))
            return false;
    }
    return true;
}

static bool items_count_rows(const kin_json *json, const kin_json_node *list) {
    kin_json_cursor items = kin_json_cursor_at(list);
    size_t row = 0;
    for (const kin_json_node *item = NULL; (item = kin_json_cursor_next(json, &items)); row++)
        if (item->type != KIN_JSON_NUMBER || strtoull(json->text + item->start, NULL, 10) != row)
            return false;
    return true;
}

static kin_status add_next_of_list(json_reader *reader, kin_record *record, kin_error *error) {
    kin_json *json = &reader->json;
    kin_json_layout *layout = &reader->layout;
    const bool is_first = reader->rows_left == layout->rows, is_map = layout->fields->node->type == KIN_JSON_OBJECT;
    kin_json_node key = {.type = KIN_JSON_STRING, .size = 1};
    for (kin_json_field *field = layout->fields; field < layout->fields + layout->count; field++) {
        const kin_json_node *value =
            field->role == KIN_JSON_ENVELOPE ? field->node : kin_json_cursor_next(json, &field->cursor);
        if (field == layout->fields) {
            record->line = kin_json_line(json, value->start);
            key.start = value->key - 1;
            key.end = value->key + value->key_length + 1;
        }
        if (field->role == KIN_JSON_INDEX && is_first)
            reader->index_counts_rows = items_count_rows(json, field->node);
        if (field->role == KIN_JSON_ROWS)
            KIN_TRY(add_row(reader, value, field->name, error));
        else if (field->role == KIN_JSON_INDEX)
            KIN_TRY(add_index(reader, value, reader->index_counts_rows, error));
        else
            KIN_TRY(kin_json_cells_add(&reader->cells, field->name, value, error));
        reader->cells.keeps_first = layout->fields->role == KIN_JSON_ROWS;
    }
    if (is_map && is_first)
        reader->index_counts_rows = keys_count_rows(json, layout->fields->node);
    reader->cells.keeps_first = true;
    return is_map ? add_index(reader, &key, reader->index_counts_rows, error) : KIN_OK;
}

static kin_status fill_record(json_reader *reader, kin_record *record, kin_error *error) {
    KIN_TRY(kin_json_cells_begin(&reader->cells, record, error));
    if (reader->layout.is_one_row)
        KIN_TRY(add_row(reader, reader->json.nodes, "", error));
    else
        KIN_TRY(add_next_of_list(reader, record, error));
    return reader->bulk_id.count > 0 ? add_bulk_id(reader, error) : KIN_OK;
}

static kin_status pull_record(kin_records *records, kin_record *record, kin_error *error) {
    json_reader *reader = records->state;
    KIN_TRY(find_rows(reader, records->reading, error));
    if (reader->rows_left == 0)
        return KIN_OK;
    const bool shares_lines = reader->json.in_list || (!reader->layout.is_one_row && reader->layout.rows > 1);
    record->row_from_1 = shares_lines ? reader->rows_served + 1 : 0;
    if (reader->layout.is_one_row)
        record->line = kin_json_line(&reader->json, 0);
    const kin_status status = fill_record(reader, record, error);
    if (status == KIN_ERROR_INPUT)
        kin_error_prefix(error, "%s", kin_record_place(record).text);
    reader->rows_left--;
    reader->rows_served++;
    return status;
}

static bool is_named_json_lines(const char *path) {
    return kin_has_extension(path, ".jsonl") || kin_has_extension(path, ".ndjson");
}

static size_t skip_blanks(const kin_source *source, size_t at) {
    while (at < source->size && strchr(" \t\n", source->bytes[at]))
        at++;
    return at;
}

bool kin_is_json(const kin_reading *reading) {
    if (is_named_json_lines(reading->path) || kin_has_extension(reading->path, ".json"))
        return true;
    const kin_source *source = &reading->source;
    const size_t first = skip_blanks(source, 0), second = skip_blanks(source, first + 1);
    if (second >= source->size)
        return false;
    return (source->bytes[first] == '{' && source->bytes[second] == '"') ||
           (source->bytes[first] == '[' && strchr("-0123456789[{", source->bytes[second]));
}

kin_status kin_json_open(kin_records *records, bool for_features, kin_error *error) {
    json_reader *reader = calloc(1, sizeof *reader);
    if (!reader)
        return KIN_FAIL_MEMORY(error);
    reader->json.source = records->source;
    reader->json.by_lines = is_named_json_lines(records->reading->path);
    reader->json.limit = reader->json.by_lines ? KIN_MAX_RECORD : KIN_MAX_JSON_DOCUMENT;
    reader->layout.describes_rows = !for_features && records->reading->table && records->reading->table->rows > 1;
    reader->cells.json = &reader->json;
    reader->cells.names = &records->names;
    records->named = true;
    records->pull = pull_record;
    records->state = reader;
    records->free_state = free_reader;
    KIN_TRY(kin_records_sample(records, KIN_SAMPLE_RECORDS, error));
    return kin_json_export_settle(&reader->about, records, for_features, error);
}
