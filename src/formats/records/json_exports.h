/* What is known about the columns of JSON that a service or a library has written: its ids, its schema, and whether it
 * ought to have vectors. */
#ifndef KIN_FORMATS_JSON_EXPORTS_H
#define KIN_FORMATS_JSON_EXPORTS_H

#include "formats/json/nodes.h"
#include "formats/records/records.h"

#define KIN_MAX_JSON_DOCUMENT (2048 * KIN_MIB)

typedef struct {
    kin_words text_fields, key_fields; /* by the file's schema */
    bool has_lists;                    /* rows were taken from a list inside a value */
} kin_json_export;

/* Reads a Table Schema, which pandas writes for orient='table'. */
kin_status kin_json_export_read_schema(kin_json_export *about, const kin_json *json, const kin_json_node *schema,
                                       kin_error *error);
/* Sets the sampled records' id column and declared text. If they are `for_features`, it refuses the output of a known
 * service that lacks its vectors. */
kin_status kin_json_export_settle(const kin_json_export *about, kin_records *records, bool for_features,
                                  kin_error *error);
void kin_json_export_free(kin_json_export *about);

#endif
