/* Parsing with Jansson, which reports most failed allocations as faults of syntax, or not at all. */
#ifndef KIN_BASE_JSON_H
#define KIN_BASE_JSON_H

#include <jansson.h>

#include "base/error.h"

/* json_loadb, except that running out of memory is the one failure that it returns. If the text is not JSON, it
 * returns KIN_OK, `*value` is NULL, and `*fault` says why. `fault` may be NULL. */
kin_status kin_json_parse(const void *text, size_t size, size_t flags, json_t **value, json_error_t *fault,
                          kin_error *error);

#endif
