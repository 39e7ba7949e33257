/* Parses a stream of JSON values, one at a time, into a tree of places in the text.
 *
 * This is not Jansson's job here, for three reasons. Numbers must stay as they are spelled, so that long ids keep their
 * digits. Real exports hold what Jansson refuses: Python's NaN, \u0000 and lone surrogates. And a vector must cost no
 * memory for each of its numbers, so an array that holds only numbers and literals is one leaf. */
#ifndef KIN_FORMATS_JSON_TREE_H
#define KIN_FORMATS_JSON_TREE_H

#include "formats/bytes/source.h"
#include "formats/table/message.h"

typedef enum {
    KIN_JSON_NULL,
    KIN_JSON_NUMBER, /* or true, false, NaN or Infinity */
    KIN_JSON_STRING,
    KIN_JSON_NUMBERS, /* an array without strings, arrays or objects; its items are not checked */
    KIN_JSON_ARRAY,
    KIN_JSON_OBJECT
} kin_json_type;

/* Nodes lie in the order of the text, so a node's first child follows it. */
typedef struct {
    kin_json_type type;
    uint32_t start, end;      /* in the text, with any quotes or brackets */
    uint32_t key, key_length; /* for a member of an object; without its quotes */
    uint32_t children, size;  /* the size counts the node and all below it */
} kin_json_node;

typedef struct {
    kin_source *source;
    bool by_lines;    /* the file is JSON Lines by its name, so a list at its top is one value */
    size_t limit;     /* on the bytes of one value */
    const char *text; /* of the latest value */
    kin_json_node *nodes;
    bool alone; /* the latest value is the whole file */

    char *window; /* the latest value and what has been read after it, with a NUL at the end */
    size_t window_size, window_capacity, node_count, node_capacity;
    size_t at;            /* in `text` */
    size_t line, line_at; /* the line of the latest place that was asked for, and that place */
    size_t values;        /* how many have been parsed */
    bool in_list;         /* the values are the items of a list at the top of the file */
} kin_json;

/* Parses the next value into nodes[0], or sets `*found` to false. A list of arrays or objects at the top of the file
 * gives its items one by one, so it may be of any size. */
kin_status kin_json_next(kin_json *json, bool *found, kin_error *error);
/* The line, from 1, of a place in the latest value. It takes time for the distance from the last such place. */
size_t kin_json_line(kin_json *json, size_t place);
void kin_json_free(kin_json *json);

#endif
