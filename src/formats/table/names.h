/* Distinct column names, found in constant time: a table may have a million of them. */
#ifndef KIN_FORMATS_NAMES_H
#define KIN_FORMATS_NAMES_H

#include <jansson.h>

#include "formats/table/table.h"

typedef struct {
    kin_words list;
    json_t *exact, *folded; /* hash tables from a name, and from its lower case, to its place */
} kin_names;

/* A name that is taken gets its column's number added: "width (7)". */
kin_status kin_names_add(kin_names *names, const char *name, kin_error *error);
/* Both give KIN_NO_COLUMN if there is none. The second falls back on any letter case. */
size_t kin_names_find_exact(const kin_names *names, const char *name);
size_t kin_names_find(const kin_names *names, const char *name);
void kin_names_free(kin_names *names);

#endif
