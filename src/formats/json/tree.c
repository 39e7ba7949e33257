#include "formats/json/tree.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "formats/values/number.h"

enum { DEEPEST_VALUE = 256, READ_STEP = 1 << 16, LONGEST_ESCAPE = 6, EXCERPT_SIZE = 32 };
static const char BLANKS[] = " \t\n";

static size_t text_offset(const kin_json *json) {
    return json->window ? (size_t)(json->text - json->window) : 0;
}

static size_t text_size(const kin_json *json) {
    return json->window_size - text_offset(json);
}

size_t kin_json_line(kin_json *json, size_t place) {
    const char *from = json->text + kin_min(place, json->line_at), *to = json->text + kin_max(place, json->line_at);
    size_t line_ends = 0;
    for (; (from = memchr(from, '\n', (size_t)(to - from))); from++)
        line_ends++;
    json->line = place > json->line_at ? json->line + line_ends : json->line - line_ends;
    json->line_at = place;
    return json->line + 1;
}

/* Moves more of the source into the window. Places in the text stay the same, but pointers to it do not. */
static kin_status read_more(kin_json *json, bool *ended, kin_error *error) {
    KIN_TRY(kin_source_peek(json->source, 1, error));
    const size_t kept = text_size(json), count = kin_min(json->source->size, READ_STEP);
    if (text_offset(json) > 0)
        memmove(json->window, json->text, kept + 1);
    json->window_size = kept;
    const bool reserved = kin_reserve(&json->window, &json->window_capacity, kept + count + 1, 1);
    json->text = json->window;
    if (!reserved)
        return KIN_FAIL_MEMORY(error);
    memcpy(json->window + kept, json->source->bytes, count);
    json->window_size += count;
    json->window[json->window_size] = '\0';
    kin_source_advance(json->source, count);
    *ended = count == 0;
    return KIN_OK;
}

static kin_status refuse_size(kin_json *json, size_t start, size_t limit, kin_error *error) {
    return KIN_REFUSE(error, "line %zu: a JSON value is longer than the limit of %zu MiB%s", kin_json_line(json, start),
                      limit / KIN_MIB, limit > KIN_MAX_RECORD ? "; save one record on each line instead" : "");
}

/* Passes bytes as `span`, which is strspn or strcspn, does with this set. */
static kin_status pass_span(kin_json *json, size_t (*span)(const char *, const char *), const char *set,
                            kin_error *error) {
    for (const size_t start = json->at;;) {
        json->at += span(json->text + json->at, set);
        if (json->text[json->at])
            return KIN_OK;
        if (json->at - start > KIN_MAX_RECORD)
            return refuse_size(json, start, KIN_MAX_RECORD, error);
        bool ended = false;
        KIN_TRY(read_more(json, &ended, error));
        if (json->at > json->limit)
            return refuse_size(json, 0, json->limit, error);
        if (ended)
            return KIN_OK;
    }
}

static kin_status look_ahead(kin_json *json, size_t count, kin_error *error) {
    for (bool ended = false; !ended && text_size(json) < json->at + count;)
        KIN_TRY(read_more(json, &ended, error));
    return json->at > json->limit ? refuse_size(json, 0, json->limit, error) : KIN_OK;
}

/* Passes blanks, and gives the byte after them, or NUL at the end of the file. */
static kin_status peek(kin_json *json, char *letter, kin_error *error) {
    if (json->text[json->at] <= ' ')
        KIN_TRY(pass_span(json, strspn, BLANKS, error));
    *letter = json->text[json->at];
    return KIN_OK;
}

static kin_status refuse_syntax(kin_json *json, const char *expected, kin_error *error) {
    KIN_TRY(look_ahead(json, EXCERPT_SIZE, error));
    const char *rest = json->text + json->at;
    const size_t first_line = kin_json_line(json, 0), line = kin_json_line(json, json->at);
    if (!*rest)
        return KIN_REFUSE(error, "line %zu: the JSON that begins here is cut short", first_line);
    const kin_excerpt found = kin_excerpt_of(rest, strcspn(rest, "\n"));
    if (line == first_line)
        return KIN_REFUSE(error, "line %zu: the JSON needs %s at %s%s%s", line, expected, *rest == '\n' ? "" : "'",
                          found.text, *rest == '\n' ? "the end of the line" : "'");
    return KIN_REFUSE(error, "line %zu: the JSON that begins here is cut short or damaged: line %zu needs %s at '%s'",
                      first_line, line, expected, found.text);
}

static kin_status pass_string(kin_json *json, kin_error *error) {
    for (json->at++;; json->at += 2) {
        KIN_TRY(pass_span(json, strcspn, "\"\\\n", error));
        if (json->text[json->at] != '\\')
            break;
        KIN_TRY(look_ahead(json, LONGEST_ESCAPE + 1, error));
        const char *escape = json->text + json->at + 1;
        if (!*escape || !(*escape == 'u' ? strspn(escape + 1, "0123456789abcdefABCDEF") >= 4
                                         : strchr("\"\\/bfnrt", *escape) != NULL))
            return refuse_syntax(json, "a valid escape", error);
    }
    if (json->text[json->at] != '"')
        return refuse_syntax(json, "a closing quote", error);
    json->at++;
    return KIN_OK;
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

static kin_status pass_literal(kin_json *json, kin_json_type *type, kin_error *error) {
    const size_t start = json->at;
    KIN_TRY(pass_span(json, strcspn, ",]} \t\n", error));
    *type = json->text[start] == 'n' ? KIN_JSON_NULL : KIN_JSON_NUMBER;
    if (is_literal(json->text + start, json->at - start))
        return KIN_OK;
    json->at = json->text[json->at] ? start : json->at;
    return refuse_syntax(json, "a value", error);
}

/* Passes the array if it is a leaf, and otherwise stays at its start. */
static kin_status try_numbers(kin_json *json, bool *is_leaf, kin_error *error) {
    const size_t start = json->at++;
    KIN_TRY(pass_span(json, strcspn, "[]{}\"", error));
    *is_leaf = json->text[json->at] == ']';
    json->at = *is_leaf ? json->at + 1 : start;
    return KIN_OK;
}

static kin_status pass_key(kin_json *json, kin_json_node *member, kin_error *error) {
    char letter = 0;
    KIN_TRY(peek(json, &letter, error));
    if (letter != '"')
        return refuse_syntax(json, "a key in double quotes", error);
    member->key = (uint32_t)json->at + 1;
    KIN_TRY(pass_string(json, error));
    member->key_length = (uint32_t)json->at - member->key - 1;
    KIN_TRY(peek(json, &letter, error));
    if (letter != ':')
        return refuse_syntax(json, "a colon", error);
    json->at++;
    return KIN_OK;
}

static kin_status parse_value(kin_json *json, kin_json_node node, size_t depth, kin_error *error);

static kin_status parse_children(kin_json *json, kin_json_node *parent, size_t depth, kin_error *error) {
    const bool is_object = parent->type == KIN_JSON_OBJECT;
    if (depth == DEEPEST_VALUE)
        return KIN_REFUSE(error, "line %zu: the JSON is nested deeper than the limit of %d",
                          kin_json_line(json, json->at), DEEPEST_VALUE);
    char letter = 0;
    json->at++;
    KIN_TRY(peek(json, &letter, error));
    for (bool more = !is_object || letter != '}'; more; json->at += more) {
        kin_json_node child = {0};
        if (is_object)
            KIN_TRY(pass_key(json, &child, error));
        KIN_TRY(parse_value(json, child, depth + 1, error));
        parent->children++;
        KIN_TRY(peek(json, &letter, error));
        more = letter == ',';
    }
    if (letter != (is_object ? '}' : ']'))
        return refuse_syntax(json, is_object ? "a comma or a closing brace" : "a comma or a closing bracket", error);
    json->at++;
    return KIN_OK;
}

static kin_status parse_value(kin_json *json, kin_json_node node, size_t depth, kin_error *error) {
    const size_t index = json->node_count;
    if (!kin_reserve(&json->nodes, &json->node_capacity, index + 1, sizeof node))
        return KIN_FAIL_MEMORY(error);
    json->node_count++;
    char letter = 0;
    bool is_leaf = false;
    KIN_TRY(peek(json, &letter, error));
    node.start = (uint32_t)json->at;
    if (letter == '[')
        KIN_TRY(try_numbers(json, &is_leaf, error));
    if (is_leaf) {
        node.type = KIN_JSON_NUMBERS;
    } else if (letter == '[' || letter == '{') {
        node.type = letter == '[' ? KIN_JSON_ARRAY : KIN_JSON_OBJECT;
        KIN_TRY(parse_children(json, &node, depth, error));
    } else if (letter == '"') {
        node.type = KIN_JSON_STRING;
        KIN_TRY(pass_string(json, error));
    } else {
        KIN_TRY(pass_literal(json, &node.type, error));
    }
    node.end = (uint32_t)json->at;
    node.size = (uint32_t)(json->node_count - index);
    json->nodes[index] = node;
    return json->at > json->limit ? refuse_size(json, 0, json->limit, error) : KIN_OK;
}

/* Makes the text begin where the parser stands. */
static void drop_passed_text(kin_json *json) {
    kin_json_line(json, json->at);
    json->text += json->at;
    json->at = json->line_at = 0;
}

/* Between values there may also be the marks of files that were joined or saved on DOS, and those of RFC 7464. */
static kin_status peek_between_values(kin_json *json, char *letter, kin_error *error) {
    KIN_TRY(pass_span(json, strspn, " \t\n\x1A\x1E\xEF\xBB\xBF", error));
    *letter = json->text[json->at];
    return KIN_OK;
}

/* Enters the list at which the parser stands, if it holds arrays or objects. */
static kin_status try_entering_list(kin_json *json, kin_error *error) {
    const size_t start = json->at++;
    char letter = 0;
    KIN_TRY(peek(json, &letter, error));
    json->in_list = letter == '[' || letter == '{';
    json->at = json->in_list ? json->at : start;
    return KIN_OK;
}

static kin_status leave_item(kin_json *json, kin_error *error) {
    char letter = 0;
    KIN_TRY(peek(json, &letter, error));
    if (letter != ',' && letter != ']')
        return refuse_syntax(json, "a comma or a closing bracket", error);
    json->at++;
    json->in_list = letter == ',';
    return json->in_list ? peek(json, &letter, error) : KIN_OK;
}

kin_status kin_json_next(kin_json *json, bool *found, kin_error *error) {
    char letter = 0;
    bool ended = false;
    if (!json->window)
        KIN_TRY(read_more(json, &ended, error));
    if (json->in_list)
        KIN_TRY(leave_item(json, error));
    if (!json->in_list) {
        KIN_TRY(peek_between_values(json, &letter, error));
        *found = letter != '\0';
        if (!*found)
            return KIN_OK;
        drop_passed_text(json);
        if (letter != '[' && letter != '{')
            return refuse_syntax(json, "an object or an array", error);
        if (letter == '[' && !json->by_lines)
            KIN_TRY(try_entering_list(json, error));
    }
    *found = true;
    drop_passed_text(json);
    json->node_count = 0;
    KIN_TRY(parse_value(json, (kin_json_node){0}, 0, error));
    json->alone = json->values++ == 0 && !json->in_list;
    if (json->alone) {
        KIN_TRY(peek_between_values(json, &letter, error));
        json->alone = letter == '\0';
    }
    return KIN_OK;
}

void kin_json_free(kin_json *json) {
    free(json->window);
    free(json->nodes);
}
