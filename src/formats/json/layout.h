/* Where the rows are in one JSON value.
 *
 * Usually the value is one row. But an API's response or a whole document holds its rows in a list somewhere inside,
 * perhaps with parallel lists beside it. What surrounds those lists is called the envelope. */
#ifndef KIN_FORMATS_JSON_LAYOUT_H
#define KIN_FORMATS_JSON_LAYOUT_H

#include "formats/bytes/input_file.h"
#include "formats/json/vectors.h"
#include "formats/table/cells.h"

typedef enum {
    KIN_JSON_UNUSED,
    KIN_JSON_ROWS,     /* a list or map, whose items are the rows */
    KIN_JSON_PARALLEL, /* a list or map with one more value for each row */
    KIN_JSON_INDEX,    /* the same, holding the index of a pandas frame */
    KIN_JSON_ENVELOPE  /* one value, which every row gets */
} kin_json_role;

/* A value that is reached from the top through objects alone. */
typedef struct {
    const kin_json_node *node, *parent;
    kin_json_role role;
    const char *name;       /* of its column, or what the names of its columns begin with */
    kin_json_cursor cursor; /* at its next item */
} kin_json_field;

typedef struct {
    bool describes_rows; /* set by the caller: the file holds labels or metadata for data of several rows */

    bool is_one_row; /* and then nothing else here applies */
    size_t rows;
    kin_json_field *fields; /* those that are used; the first is ROWS or PARALLEL */
    size_t count;
    const kin_json_node *column_names; /* a list of names for the items of each row, as in pandas' orient='split' */

    size_t capacity;
    kin_cells paths;         /* of the fields, before the unused ones are dropped */
    kin_json_path rows_path; /* of the latest list of rows; it tells an empty page of results from a row */
} kin_json_layout;

/* Lays out the latest value. One `layout` serves for every value of a file. */
kin_status kin_json_lay_out(kin_json_layout *layout, const kin_json *json, kin_reading *reading, kin_error *error);
void kin_json_layout_free(kin_json_layout *layout);

/* The table schema, as pandas writes it, if the latest value is one or has one beside its data; otherwise NULL. */
const kin_json_node *kin_json_schema(const kin_json *json);

#endif
