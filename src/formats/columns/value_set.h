/* The different values of a column. Spellings that look alike are one value, and so are "1" and "1.0". */
#ifndef KIN_FORMATS_VALUE_SET_H
#define KIN_FORMATS_VALUE_SET_H

#include "formats/table/names.h"

typedef struct {
    kin_names spellings; /* in the order of adding */
    size_t repeats;      /* how often a value was added again */
    bool overflowed;     /* a value did not fit, and nothing has been added since */
} kin_value_set;

/* Adds the value unless the set has it, or has `most` values already. */
kin_status kin_value_set_add(kin_value_set *set, const char *text, size_t most, kin_error *error);
/* Sets `*place` to the value's place, or to KIN_NO_COLUMN. With `any_case`, a value in another letter case will do. */
kin_status kin_value_set_find(const kin_value_set *set, const char *text, bool any_case, size_t *place,
                              kin_error *error);
/* Finds two values that differ only in letter case, in spaces, in a full stop at the end or in the width of their
 * letters. They may be meant as one. `pair` gets their places, or KIN_NO_COLUMN in both. */
kin_status kin_value_set_find_near_pair(const kin_value_set *set, size_t pair[2], kin_error *error);
void kin_value_set_free(kin_value_set *set);

static inline size_t kin_value_set_count(const kin_value_set *set) {
    return set->spellings.list.count;
}

static inline const char *kin_value_set_at(const kin_value_set *set, size_t place) {
    return set->spellings.list.items[place];
}

#endif
