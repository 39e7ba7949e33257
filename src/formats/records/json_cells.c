/* A record's bytes begin with an empty string, at which every column without a value points. */
#include "formats/records/json_cells.h"

#include "base/memory.h"
#include "formats/json/vectors.h"
#include "formats/values/name_hints.h"

/* Gives the record a cell for each of `count` columns. */
static kin_status widen(kin_record *record, size_t count, kin_error *error) {
    kin_cells *cells = &record->cells;
    const size_t cleared = cells->starts_capacity;
    if (!kin_reserve(&cells->starts, &cells->starts_capacity, count, sizeof *cells->starts))
        return KIN_FAIL_MEMORY(error);
    memset(cells->starts + cleared, 0, (cells->starts_capacity - cleared) * sizeof *cells->starts);
    cells->count = kin_max(cells->count, count);
    return KIN_OK;
}

kin_status kin_json_cells_begin(kin_json_cells *to, kin_record *record, kin_error *error) {
    to->record = record;
    to->keeps_first = false;
    for (; record->filled_count > 0; record->filled_count--)
        record->cells.starts[record->filled[record->filled_count - 1]] = 0;
    if (!kin_reserve(&record->cells.bytes, &record->cells.bytes_capacity, 1, 1) ||
        !kin_reserve(&record->filled, &record->filled_capacity, 1, sizeof *record->filled))
        return KIN_FAIL_MEMORY(error);
    record->cells.bytes[0] = '\0';
    record->cells.size = 1;
    return widen(record, kin_max(1, to->names->list.count), error);
}

static bool is_filled(const kin_record *record, size_t column) {
    return column < record->cells.count && record->cells.starts[column] > 0;
}

bool kin_json_cells_has(const kin_json_cells *to, const char *name) {
    return is_filled(to->record, kin_names_find_exact(to->names, name));
}

static kin_status find_column(kin_json_cells *to, size_t *column, kin_error *error) {
    const kin_words *known = &to->names->list;
    const kin_record *record = to->record;
    *column = record->filled_count > 0 ? record->filled[record->filled_count - 1] + 1 : 0; /* keys keep their order */
    if (*column >= known->count || strcmp(known->items[*column], to->path.text) != 0)
        *column = kin_names_find_exact(to->names, to->path.text);
    if (*column != KIN_NO_COLUMN)
        return KIN_OK;
    *column = known->count;
    if (*column == KIN_MAX_KEYS)
        return KIN_REFUSE(error, "there are more keys than the limit of %zu", KIN_MAX_KEYS);
    KIN_TRY(kin_names_add(to->names, to->path.text, error));
    return widen(to->record, known->count, error);
}

static kin_status set_cell(kin_json_cells *to, const char *text, size_t length, kin_error *error) {
    kin_record *record = to->record;
    size_t column = 0;
    KIN_TRY(find_column(to, &column, error));
    if (is_filled(record, column))
        return to->keeps_first ? KIN_OK : KIN_REFUSE(error, "the key '%s' occurs twice", KIN_SHOW(to->path.text));
    kin_cells *cells = &record->cells;
    if (!kin_reserve(&record->filled, &record->filled_capacity, record->filled_count + 1, sizeof *record->filled) ||
        !kin_reserve(&cells->bytes, &cells->bytes_capacity, cells->size + length + 1, 1))
        return KIN_FAIL_MEMORY(error);
    record->filled[record->filled_count++] = column;
    /* A view of this one cell, so that it is trimmed as the cells of other text are. */
    kin_cells cell = {.starts = cells->starts + column,
                      .starts_capacity = 1,
                      .bytes = cells->bytes,
                      .size = cells->size,
                      .bytes_capacity = cells->bytes_capacity};
    KIN_TRY(kin_cells_add_trimmed(&cell, text, length, error));
    cells->size = cell.size;
    return KIN_OK;
}

static size_t size_of(const kin_json_node *node) {
    return node->end - node->start;
}

static kin_status reserve_text(kin_json_cells *to, size_t size, kin_error *error) {
    return kin_reserve(&to->text, &to->text_capacity, size, 1) ? KIN_OK : KIN_FAIL_MEMORY(error);
}

/* Copies a value as it is spelled, without the quotes of a string, and returns the end of the copy. */
static char *copy_bare(const kin_json *json, const kin_json_node *node, char *to) {
    const size_t quote = node->type == KIN_JSON_STRING, length = size_of(node) - 2 * quote;
    memcpy(to, json->text + node->start + quote, length);
    return to + length;
}

/* Spells the children of a node, which may be wrapped numbers, as a plain list. */
static kin_status set_list_of_children(kin_json_cells *to, const kin_json_node *parent, kin_error *error) {
    KIN_TRY(reserve_text(to, size_of(parent), error));
    char *end = to->text;
    KIN_JSON_FOR_EACH(child, parent) {
        const kin_json_node *wrapped = kin_json_wrapped_number(to->json, child);
        *end++ = child == parent + 1 ? '[' : ',';
        end = copy_bare(to->json, wrapped ? wrapped : child, end);
    }
    *end++ = ']';
    return set_cell(to, to->text, (size_t)(end - to->text), error);
}

static const kin_json_node *member_among(const kin_json *json, const kin_json_node *object, const char *const *keys,
                                         kin_json_type type) {
    KIN_JSON_FOR_EACH(member, object) {
        if (member->type == type && kin_json_key_is_among(json, member, keys))
            return member;
    }
    return NULL;
}

/* The values of a sparse vector must not pass for a dense one. They are spelled with their indices, as Spark prints
 * them: (8,[0,2],[0.5,2]), or without the width if there is none. */
static kin_status set_sparse(kin_json_cells *to, const kin_json_node *width, const kin_json_node *indices,
                             const kin_json_node *values, kin_error *error) {
    const kin_json_node *const parts[] = {width, indices, values};
    KIN_TRY(reserve_text(to, (width ? size_of(width) : 0) + size_of(indices) + size_of(values) + sizeof "(,,)", error));
    char *end = to->text;
    for (size_t i = width ? 0 : 1; i < KIN_COUNT(parts); i++) {
        const char before = end == to->text ? '(' : ',';
        *end++ = before;
        end = copy_bare(to->json, parts[i], end);
    }
    *end++ = ')';
    return set_cell(to, to->text, (size_t)(end - to->text), error);
}

static kin_status add_value(kin_json_cells *to, const kin_json_node *value, size_t depth, kin_error *error);

static kin_status add_members(kin_json_cells *to, const kin_json_node *object, size_t depth, kin_error *error) {
    static const char *const VALUES[] = {"values", NULL}, *const INDICES[] = {"indices", "dimensions", NULL};
    static const char *const WIDTHS[] = {"size", "dim", "dimension", "dimensions", NULL};
    if (depth > KIN_MAX_NESTING)
        return KIN_REFUSE(error, "objects are nested deeper than the limit of %zu", KIN_MAX_NESTING);
    const kin_json *json = to->json;
    const kin_json_node *values = member_among(json, object, VALUES, KIN_JSON_NUMBERS);
    const kin_json_node *indices = values ? member_among(json, object, INDICES, KIN_JSON_NUMBERS) : NULL;
    if (indices && kin_json_length(json, indices) != kin_json_length(json, values))
        indices = NULL;
    const size_t length = to->path.length;
    KIN_JSON_FOR_EACH(member, object) {
        KIN_TRY(kin_json_path_add(&to->path, json->text + member->key, member->key_length, error));
        if (indices && member == values)
            KIN_TRY(set_sparse(to, member_among(json, object, WIDTHS, KIN_JSON_NUMBER), indices, values, error));
        else if (member != indices)
            KIN_TRY(add_value(to, member, depth, error));
        kin_json_path_cut(&to->path, length);
    }
    return KIN_OK;
}

typedef enum { COLUMNS, DENSE_VECTOR, SPARSE_VECTOR } object_meaning;

/* JavaScript writes a Float32Array as {"0": 0.5, "1": 2}. With other indices, or with words under a name that says
 * so, it is a sparse vector. */
static object_meaning meaning_of(const kin_json_cells *to, const kin_json_node *object) {
    if (object->children == 0 || object->size != object->children + 1 || object[1].type != KIN_JSON_NUMBER)
        return COLUMNS;
    const bool named_sparse = strstr(to->path.text, "sparse") != NULL;
    if (!named_sparse && !kin_name_suggests_vectors(to->path.text))
        return COLUMNS;
    bool dense = !named_sparse;
    for (size_t i = 0; i < object->children; i++) {
        const kin_json_node *member = object + 1 + i;
        if (member->type != KIN_JSON_NUMBER || (!named_sparse && !kin_json_key_is_digits(to->json, member)))
            return COLUMNS;
        dense = dense && kin_json_key_is_number(to->json, member, i);
    }
    return dense ? DENSE_VECTOR : SPARSE_VECTOR;
}

static kin_status add_value(kin_json_cells *to, const kin_json_node *value, size_t depth, kin_error *error) {
    const kin_json *json = to->json;
    const char *text = json->text + value->start;
    const bool is_array = value->type == KIN_JSON_ARRAY;
    if (is_array && kin_json_wrapped_number(json, value + 1) && kin_json_is_vector(json, value))
        return set_list_of_children(to, value, error);
    /* An API wraps its one result in a list. */
    if (is_array && value->children == 1 && value[1].type == KIN_JSON_OBJECT &&
        kin_json_content_of(json, value) == KIN_JSON_EMBEDDING)
        return add_members(to, value + 1, depth + 1, error);
    /* An empty object has no columns, but Qdrant writes one for a point that lacks its vector. */
    if (value->type == KIN_JSON_OBJECT && value->children == 0 && kin_name_suggests_vectors(to->path.text))
        return set_cell(to, "", 0, error);
    const object_meaning meaning = value->type == KIN_JSON_OBJECT ? meaning_of(to, value) : COLUMNS;
    if (meaning == DENSE_VECTOR)
        return set_list_of_children(to, value, error);
    if (value->type == KIN_JSON_OBJECT && meaning == COLUMNS)
        return add_members(to, value, depth + 1, error);
    if (value->type != KIN_JSON_STRING)
        return set_cell(to, text, value->type == KIN_JSON_NULL ? 0 : size_of(value), error);
    const size_t length = size_of(value) - 2;
    if (!memchr(text + 1, '\\', length))
        return set_cell(to, text + 1, length, error);
    KIN_TRY(reserve_text(to, length, error));
    return set_cell(to, to->text, kin_json_unescape(text + 1, length, to->text), error);
}

kin_status kin_json_cells_add(kin_json_cells *to, const char *name, const kin_json_node *value, kin_error *error) {
    const size_t length = strnlen(name, sizeof to->path.text - 1);
    memcpy(to->path.text, name, length);
    kin_json_path_cut(&to->path, length);
    return add_value(to, value, 0, error);
}

kin_status kin_json_cells_add_items(kin_json_cells *to, const kin_json_node *list, const kin_json_node *names,
                                    kin_error *error) {
    const kin_json *json = to->json;
    kin_json_cursor items = kin_json_cursor_at(list), titles = kin_json_cursor_at(names ? names : list);
    size_t place = 1;
    for (const kin_json_node *item = NULL; (item = kin_json_cursor_next(json, &items)); place++) {
        const kin_json_node *title = names ? kin_json_cursor_next(json, &titles) : NULL;
        if (names && !title)
            return KIN_REFUSE(error, "the row has more values than the %zu names in 'columns'", place - 1);
        kin_json_path_cut(&to->path, 0);
        char *name = to->path.text;
        if (title && title->type == KIN_JSON_STRING)
            KIN_TRY(kin_json_path_add(&to->path, json->text + title->start + 1, size_of(title) - 2, error));
        else if (title)
            snprintf(name, sizeof to->path.text, "%.*s", (int)kin_min(size_of(title), KIN_MAX_KEY_PATH),
                     json->text + title->start);
        else
            snprintf(name, sizeof to->path.text, "column%zu", place);
        to->path.length = strlen(name);
        KIN_TRY(add_value(to, item, 0, error));
    }
    if (names && kin_json_cursor_next(json, &titles))
        return KIN_REFUSE(error, "the row has %zu values, which is fewer than the names in 'columns'", place - 1);
    return KIN_OK;
}
