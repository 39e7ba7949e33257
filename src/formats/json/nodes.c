#include "formats/json/nodes.h"

#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "formats/values/name_hints.h"

kin_json_cursor kin_json_cursor_at(const kin_json_node *parent) {
    return (kin_json_cursor){.parent = parent, .next = parent + 1, .at = parent->start + 1};
}

static const kin_json_node *next_number(const kin_json *json, kin_json_cursor *cursor) {
    if (cursor->at >= cursor->parent->end)
        return NULL;
    const char *text = json->text;
    const size_t start = cursor->at + strspn(text + cursor->at, " \t\n");
    size_t end = start + strcspn(text + start, ",]");
    cursor->at = end + 1;
    if (text[start] == ']')
        return NULL;
    while (end > start && strchr(" \t\n", text[end - 1]))
        end--;
    const bool is_null = end - start == strlen("null") && memcmp(text + start, "null", end - start) == 0;
    cursor->number = (kin_json_node){
        .type = is_null ? KIN_JSON_NULL : KIN_JSON_NUMBER, .start = (uint32_t)start, .end = (uint32_t)end, .size = 1};
    return &cursor->number;
}

const kin_json_node *kin_json_cursor_next(const kin_json *json, kin_json_cursor *cursor) {
    if (cursor->parent->type == KIN_JSON_NUMBERS)
        return next_number(json, cursor);
    const kin_json_node *item = cursor->next;
    if (item == cursor->parent + cursor->parent->size)
        return NULL;
    cursor->next += item->size;
    return item;
}

size_t kin_json_length(const kin_json *json, const kin_json_node *node) {
    if (node->type != KIN_JSON_NUMBERS)
        return node->children;
    size_t count = 0;
    for (kin_json_cursor numbers = kin_json_cursor_at(node); next_number(json, &numbers);)
        count++;
    return count;
}

const kin_json_node *kin_json_first_filled(const kin_json_node *parent) {
    KIN_JSON_FOR_EACH(child, parent) {
        if (child->type != KIN_JSON_NULL)
            return child;
    }
    return NULL;
}

bool kin_json_key_is(const kin_json *json, const kin_json_node *member, const char *key) {
    return member->key_length == strlen(key) && memcmp(json->text + member->key, key, member->key_length) == 0;
}

bool kin_json_key_is_among(const kin_json *json, const kin_json_node *member, const char *const *keys) {
    while (*keys && !kin_json_key_is(json, member, *keys))
        keys++;
    return *keys != NULL;
}

bool kin_json_same_key(const kin_json *json, const kin_json_node *one, const kin_json_node *other) {
    return one->key_length == other->key_length &&
           memcmp(json->text + one->key, json->text + other->key, one->key_length) == 0;
}

bool kin_json_key_is_digits(const kin_json *json, const kin_json_node *member) {
    return member->key_length > 0 && strspn(json->text + member->key, "0123456789") == member->key_length;
}

bool kin_json_key_is_number(const kin_json *json, const kin_json_node *member, size_t number) {
    return kin_json_key_is_digits(json, member) && strtoull(json->text + member->key, NULL, 10) == number;
}

bool kin_json_key_names_vector(const kin_json *json, const kin_json_node *member) {
    return kin_name_suggests_vectors(kin_excerpt_of(json->text + member->key, member->key_length).text);
}

const kin_json_node *kin_json_member(const kin_json *json, const kin_json_node *object, const char *key) {
    if (!object || object->type != KIN_JSON_OBJECT)
        return NULL;
    KIN_JSON_FOR_EACH(member, object) {
        if (kin_json_key_is(json, member, key))
            return member;
    }
    return NULL;
}

enum { ESCAPE_LENGTH = 6, HIGH_SURROGATES = 0xD800, LOW_SURROGATES = 0xDC00, SURROGATE_COUNT = 0x400 };

/* The code in an escape such as \u00e9, which the parser has checked. */
static int32_t escaped_code(const char *escape) {
    char digits[5] = "";
    memcpy(digits, escape + 2, 4);
    return (int32_t)strtol(digits, NULL, 16);
}

static int32_t pass_escaped_character(const char **at, const char *end) {
    enum { REPLACEMENT_CHARACTER = 0xFFFD };
    const int32_t code = escaped_code(*at);
    *at += ESCAPE_LENGTH;
    if (code >= HIGH_SURROGATES && code < LOW_SURROGATES && end - *at >= ESCAPE_LENGTH && memcmp(*at, "\\u", 2) == 0) {
        const int32_t low = escaped_code(*at) - LOW_SURROGATES;
        if (low >= 0 && low < SURROGATE_COUNT) {
            *at += ESCAPE_LENGTH;
            return 0x10000 + (code - HIGH_SURROGATES) * SURROGATE_COUNT + low;
        }
    }
    return code != 0 && utf8proc_codepoint_valid(code) ? code : REPLACEMENT_CHARACTER;
}

size_t kin_json_unescape(const char *text, size_t length, char *to) {
    static const char LETTERS[] = "bfnrt\"\\/", MEANINGS[] = "\b\f\n\r\t\"\\/";
    size_t size = 0;
    for (const char *end = text + length; text < end;) {
        if (*text != '\\') {
            to[size++] = *text++;
        } else if (text[1] == 'u') {
            size += (size_t)utf8proc_encode_char(pass_escaped_character(&text, end), (unsigned char *)to + size);
        } else {
            to[size++] = MEANINGS[strchr(LETTERS, text[1]) - LETTERS];
            text += 2;
        }
    }
    return size;
}

kin_status kin_json_path_add(kin_json_path *path, const char *key, size_t length, kin_error *error) {
    const size_t start = path->length + (path->length > 0);
    if (start + length >= sizeof path->text)
        return KIN_REFUSE(error, "a key is longer than the limit of %zu bytes", KIN_MAX_KEY_PATH);
    path->text[path->length] = '.';
    kin_json_path_cut(path, start + kin_json_unescape(key, length, path->text + start));
    return KIN_OK;
}
