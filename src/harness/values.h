/* A key's text as a checked value. A key that has no text and no default leaves the value as it is. An error names the
 * key and where it was given. */
#ifndef KIN_HARNESS_VALUES_H
#define KIN_HARNESS_VALUES_H

#include "harness/settings.h"

enum { MOST_RUNS = 1000000 };

typedef struct {
    double *items; /* ascending */
    size_t count;
} numbers;

typedef enum { NUMBER_WHOLE, NUMBER_WHOLE_OR_0, NUMBER_POSITIVE, NUMBER_SHARE, NUMBER_SHARE_OR_0 } number_kind;

typedef struct {
    const kin_method_info **items;
    size_t count;
} method_list;

/* The caller frees a list's items, even after a failure. */
kin_status read_numbers(const settings *typed, config_key key, number_kind kind, numbers *list, kin_error *error);
kin_status read_methods(const settings *typed, config_key key, method_list *list, kin_error *error);
kin_status read_count(const settings *typed, config_key key, size_t least, size_t most, size_t *count,
                      kin_error *error);
kin_status read_switch(const settings *typed, config_key key, bool *on, kin_error *error);

bool has_method(const method_list *list, const kin_method_info *method);
/* Whether the key's text is "all". */
bool lists_all(const settings *typed, config_key key);

#endif
