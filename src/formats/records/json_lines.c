/* JSON Lines: an object, or a bare array of numbers, on each line. Nested objects give columns such as "meta.year".
 *
 * Jansson decodes escapes and checks arrays of anything but numbers. The walk over the keys is here, so that numbers
 * stay as they are spelled: long ids keep their digits, Python's NaN gets a message that names it, and an embedding
 * costs no allocation per value. */
#include <stdlib.h>

#include "base/memory.h"
#include "formats/records/dialects.h"

typedef struct {
    char *line; /* a copy that ends in NUL */
    size_t line_capacity;
    const char *at, *end;
    char path[KIN_MAX_KEY_PATH + 1];
    kin_names *names;
    kin_cells values; /* in the line's order */
    size_t *places;   /* for each column, 1 + its place among `values`, or 0 */
    size_t places_capacity;
} walker;

static void free_walker(void *state) {
    walker *walk = state;
    free(walk->line);
    free(walk->places);
    kin_cells_free(&walk->values);
    free(walk);
}

static bool pass(walker *walk, char letter) {
    walk->at += strspn(walk->at, " \t");
    if (*walk->at != letter)
        return false;
    walk->at += letter != '\0';
    return true;
}

static kin_status refuse_syntax(const walker *walk, const char *expected, kin_error *error) {
    if (walk->at == walk->end)
        return KIN_REFUSE(error, "the JSON is cut short; JSON Lines has one whole record on each line");
    return KIN_REFUSE(error, "the JSON needs %s at '%s'", expected, KIN_SHOW(walk->at));
}

static kin_status decode(walker *walk, json_t **value, kin_error *error) {
    json_error_t cause;
    *value = json_loadb(walk->at, (size_t)(walk->end - walk->at),
                        JSON_DECODE_ANY | JSON_DISABLE_EOF_CHECK | JSON_DECODE_INT_AS_REAL, &cause);
    if (!*value)
        return KIN_REFUSE(error, "the JSON is damaged or cut short (%s)", KIN_SHOW(cause.text));
    walk->at += cause.position;
    return KIN_OK;
}

/* `*text` points into the line, or into `*decoded` if there were escapes. */
static kin_status read_string(walker *walk, json_t **decoded, const char **text, size_t *length, kin_error *error) {
    *text = walk->at + 1;
    *length = strcspn(*text, "\"\\");
    if ((*text)[*length] == '"') {
        walk->at += *length + 2;
        return KIN_OK;
    }
    KIN_TRY(decode(walk, decoded, error));
    *text = json_string_value(*decoded);
    *length = json_string_length(*decoded);
    return KIN_OK;
}

static kin_status find_column(walker *walk, size_t *column, kin_error *error) {
    const kin_words *known = &walk->names->list;
    *column = walk->values.count; /* keys usually come in the same order */
    if (*column >= known->count || strcmp(known->items[*column], walk->path) != 0)
        *column = kin_names_find_exact(walk->names, walk->path);
    if (*column != KIN_NO_COLUMN)
        return walk->places[*column] ? KIN_REFUSE(error, "the key '%s' occurs twice", KIN_SHOW(walk->path)) : KIN_OK;
    *column = known->count;
    if (*column == KIN_MAX_KEYS)
        return KIN_REFUSE(error, "there are more keys than the limit of %zu", KIN_MAX_KEYS);
    if (!kin_reserve(&walk->places, &walk->places_capacity, *column + 1, sizeof *walk->places))
        return KIN_FAIL_MEMORY(error);
    return kin_names_add(walk->names, walk->path, error);
}

static bool is_literal(const char *text, size_t length) {
    static const char *const WORDS[] = {"true", "false", "null", "NaN", "Infinity", "-Infinity"};
    kin_number number;
    if (kin_number_scan(text, '.', &number) == text + length)
        return true;
    for (size_t i = 0; i < KIN_COUNT(WORDS); i++)
        if (length == strlen(WORDS[i]) && memcmp(text, WORDS[i], length) == 0)
            return true;
    return false;
}

static kin_status read_value(walker *walk, kin_error *error) {
    json_auto_t *decoded = NULL;
    const char *text = walk->at;
    size_t length = 0, column = 0;
    if (*text == '"') {
        KIN_TRY(read_string(walk, &decoded, &text, &length, error));
    } else if (*text == '[') {
        length = 1 + strcspn(text + 1, "[]{\"");
        if (text[length] == ']')
            walk->at += length + 1;
        else
            KIN_TRY(decode(walk, &decoded, error));
        length = (size_t)(walk->at - text);
    } else {
        length = strcspn(text, ",} \t");
        if (!is_literal(text, length))
            return refuse_syntax(walk, "a value", error);
        walk->at += length;
        length = *text == 'n' ? 0 : length;
    }
    KIN_TRY(find_column(walk, &column, error));
    walk->places[column] = walk->values.count + 1;
    return kin_cells_add_trimmed(&walk->values, text, length, error);
}

/* Puts the key into the path after `*length` bytes. */
static kin_status read_key(walker *walk, size_t *length, kin_error *error) {
    json_auto_t *decoded = NULL;
    const char *key = NULL;
    size_t key_length = 0;
    walk->at += strspn(walk->at, " \t");
    if (*walk->at != '"')
        return refuse_syntax(walk, "a key in double quotes", error);
    KIN_TRY(read_string(walk, &decoded, &key, &key_length, error));
    if (*length + key_length >= KIN_MAX_KEY_PATH)
        return KIN_REFUSE(error, "a key is longer than the limit of %zu bytes", KIN_MAX_KEY_PATH);
    memcpy(walk->path + *length, key, key_length);
    *length += key_length;
    walk->path[*length] = '\0';
    return pass(walk, ':') ? KIN_OK : refuse_syntax(walk, "a colon", error);
}

static kin_status read_object(walker *walk, size_t prefix, size_t depth, kin_error *error) {
    if (depth > KIN_MAX_NESTING)
        return KIN_REFUSE(error, "objects are nested deeper than the limit of %zu", KIN_MAX_NESTING);
    if (pass(walk, '}'))
        return KIN_OK;
    do {
        size_t length = prefix;
        KIN_TRY(read_key(walk, &length, error));
        if (pass(walk, '{')) {
            walk->path[length] = '.';
            KIN_TRY(read_object(walk, length + 1, depth + 1, error));
        } else {
            KIN_TRY(read_value(walk, error));
        }
    } while (pass(walk, ','));
    return pass(walk, '}') ? KIN_OK : refuse_syntax(walk, "a comma or a closing brace", error);
}

static kin_status read_line(walker *walk, kin_cells *cells, kin_error *error) {
    kin_cells_keep_first(&walk->values, 0);
    for (size_t column = 0; column < walk->names->list.count; column++)
        walk->places[column] = 0;
    if (pass(walk, '{')) {
        KIN_TRY(read_object(walk, 0, 1, error));
    } else if (*walk->at == '[') {
        const char *inside = walk->at + 1 + strspn(walk->at + 1, " \t");
        if (*inside == '\0' || *inside == '{' || (*inside == '[' && strstr(inside, "],")))
            return KIN_REFUSE(error, "this is one JSON array, not JSON Lines. Convert it with: jq -c '.[]' FILE");
        memcpy(walk->path, "vector", sizeof "vector");
        KIN_TRY(read_value(walk, error));
    } else {
        return refuse_syntax(walk, "an object or an array", error);
    }
    if (!pass(walk, '\0'))
        return refuse_syntax(walk, "the end of the line", error);
    for (size_t column = 0; column < walk->names->list.count; column++) {
        const char *text = walk->places[column] ? kin_cells_at(&walk->values, walk->places[column] - 1) : "";
        KIN_TRY(kin_cells_add(cells, text, strlen(text), error));
    }
    return cells->count > 0 ? KIN_OK : kin_cells_add(cells, "", 0, error);
}

static kin_status pull_record(kin_records *records, kin_record *record, kin_error *error) {
    walker *walk = records->state;
    kin_source *source = records->source;
    do {
        size_t end = 0;
        KIN_TRY(kin_source_peek_line(source, 0, records->lines + 1, &end, error));
        if (source->size == 0)
            return KIN_OK;
        if (!kin_reserve(&walk->line, &walk->line_capacity, end + 1, 1))
            return KIN_FAIL_MEMORY(error);
        memcpy(walk->line, source->bytes, end);
        walk->line[end] = '\0';
        walk->at = walk->line;
        walk->end = walk->line + end;
        kin_source_advance(source, kin_min(end + 1, source->size));
        record->line = ++records->lines;
    } while (pass(walk, '\0'));
    const kin_status status = read_line(walk, &record->cells, error);
    if (status != KIN_OK)
        kin_error_prefix(error, "line %zu", record->line);
    return status;
}

static size_t skip_blanks(const kin_source *source, size_t at) {
    while (at < source->size && strchr(" \t\n", source->bytes[at]))
        at++;
    return at;
}

bool kin_is_jsonl(const kin_reading *reading) {
    if (kin_has_extension(reading->path, ".jsonl") || kin_has_extension(reading->path, ".ndjson") ||
        kin_has_extension(reading->path, ".json"))
        return true;
    const kin_source *source = &reading->source;
    const size_t first = skip_blanks(source, 0), second = skip_blanks(source, first + 1);
    if (second >= source->size)
        return false;
    return (source->bytes[first] == '{' && source->bytes[second] == '"') ||
           (source->bytes[first] == '[' && strchr("-0123456789[{", source->bytes[second]));
}

kin_status kin_jsonl_open(kin_records *records, kin_error *error) {
    walker *walk = calloc(1, sizeof *walk);
    if (!walk)
        return KIN_FAIL_MEMORY(error);
    walk->names = &records->names;
    records->named = true;
    records->pull = pull_record;
    records->state = walk;
    records->free_state = free_walker;
    return KIN_OK;
}
