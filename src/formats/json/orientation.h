/* Whether the keys of a JSON object name rows, as in a map from ids to vectors, or columns, as in pandas' default. */
#ifndef KIN_FORMATS_JSON_ORIENTATION_H
#define KIN_FORMATS_JSON_ORIENTATION_H

#include "formats/bytes/input_file.h"
#include "formats/json/nodes.h"

/* Whether the object is a table in one of these two ways: its values are all lists, or all objects that look alike. */
bool kin_json_is_keyed_table(const kin_json *json, const kin_json_node *object);
/* Decides by the options, the types and the sizes. If those leave a doubt, it fails and names the flag that decides. */
kin_status kin_json_orient(const kin_json *json, const kin_json_node *table, kin_reading *reading, bool *keys_are_rows,
                           kin_error *error);

#endif
