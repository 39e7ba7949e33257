/* Looking at the nodes of a parsed JSON value. */
#ifndef KIN_FORMATS_JSON_NODES_H
#define KIN_FORMATS_JSON_NODES_H

#include "formats/json/tree.h"

#define KIN_JSON_FOR_EACH(child, parent)                                                                               \
    for (const kin_json_node *(child) = (parent) + 1; (child) < (parent) + (parent)->size; (child) += (child)->size)

static inline bool kin_json_is_list(const kin_json_node *node) {
    return node->type == KIN_JSON_NUMBERS || node->type == KIN_JSON_ARRAY;
}

/* Goes through the children of a node, or through the items of a leaf of numbers. */
typedef struct {
    const kin_json_node *parent, *next;
    size_t at;            /* in a leaf */
    kin_json_node number; /* stands for the latest item of a leaf */
} kin_json_cursor;

kin_json_cursor kin_json_cursor_at(const kin_json_node *parent);
/* The next item, which lasts until the next call, or NULL. */
const kin_json_node *kin_json_cursor_next(const kin_json *json, kin_json_cursor *cursor);
size_t kin_json_length(const kin_json *json, const kin_json_node *node);
/* The first child that is not null, or NULL. */
const kin_json_node *kin_json_first_filled(const kin_json_node *parent);

/* Keys are compared as they are spelled, without decoding escapes. */
bool kin_json_key_is(const kin_json *json, const kin_json_node *member, const char *key);
/* `keys` ends with NULL. */
bool kin_json_key_is_among(const kin_json *json, const kin_json_node *member, const char *const *keys);
bool kin_json_same_key(const kin_json *json, const kin_json_node *one, const kin_json_node *other);
bool kin_json_key_is_number(const kin_json *json, const kin_json_node *member, size_t number);
bool kin_json_key_is_digits(const kin_json *json, const kin_json_node *member);
/* Whether kin_name_suggests_vectors holds for the key. */
bool kin_json_key_names_vector(const kin_json *json, const kin_json_node *member);
/* NULL if `object` is NULL, is no object, or lacks the key. */
const kin_json_node *kin_json_member(const kin_json *json, const kin_json_node *object, const char *key);

/* Decodes the inside of a string to UTF-8, which is never longer, and returns its length. NUL and half of a surrogate
 * pair cannot be held as text, and become U+FFFD. */
size_t kin_json_unescape(const char *text, size_t length, char *to);

/* The keys that lead to a value, joined by dots, as in "meta.year". */
typedef struct {
    char text[KIN_MAX_KEY_PATH];
    size_t length;
} kin_json_path;

/* Adds a key as it is spelled in the JSON. */
kin_status kin_json_path_add(kin_json_path *path, const char *key, size_t length, kin_error *error);

static inline void kin_json_path_cut(kin_json_path *path, size_t length) {
    path->text[path->length = length] = '\0';
}

#endif
