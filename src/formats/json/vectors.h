/* The forms that a vector takes in JSON. */
#ifndef KIN_FORMATS_JSON_VECTORS_H
#define KIN_FORMATS_JSON_VECTORS_H

#include "formats/json/nodes.h"

/* Whether the node is one dense vector: a list of numbers, perhaps wrapped or quoted, or a string of base64. */
bool kin_json_is_vector(const kin_json *json, const kin_json_node *node);
/* The number inside an object such as MongoDB's {"$numberDouble": "0.5"} or DynamoDB's {"N": "0.5"}, or NULL. */
const kin_json_node *kin_json_wrapped_number(const kin_json *json, const kin_json_node *node);

/* The most that a value holds, from least to most. */
typedef enum {
    KIN_JSON_WORDS,
    KIN_JSON_SOME_NUMBER,
    KIN_JSON_SOME_VECTOR,
    KIN_JSON_EMBEDDING /* under a key that says so; it may be null or unreadable */
} kin_json_content;

/* Looks at every member of an object, but only at the first item of a list that has a key. */
kin_json_content kin_json_content_of(const kin_json *json, const kin_json_node *node);

#endif
