/* Turns JSON values into the cells of a record. Each key is a column, and nested keys read "meta.year". */
#ifndef KIN_FORMATS_JSON_CELLS_H
#define KIN_FORMATS_JSON_CELLS_H

#include "formats/json/nodes.h"
#include "formats/records/records.h"

typedef struct {
    const kin_json *json;
    kin_names *names; /* gains the keys that are new */
    kin_record *record;
    bool keeps_first; /* a second value for a column is dropped, and not an error */
    kin_json_path path;
    char *text; /* for a value that is not copied as it is spelled */
    size_t text_capacity;
} kin_json_cells;

/* Empties the record, in time for the cells that it had and not for every key of the file. */
kin_status kin_json_cells_begin(kin_json_cells *to, kin_record *record, kin_error *error);
/* Adds a value as the column `name`, or the members of an object as columns whose names begin with it. */
kin_status kin_json_cells_add(kin_json_cells *to, const char *name, const kin_json_node *value, kin_error *error);
/* Adds the items of a list as columns, named by the items of `names` or, if that is NULL, by their places. */
kin_status kin_json_cells_add_items(kin_json_cells *to, const kin_json_node *list, const kin_json_node *names,
                                    kin_error *error);
bool kin_json_cells_has(const kin_json_cells *to, const char *name);

#endif
