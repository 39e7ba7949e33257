#include "formats/columns/value_set.h"

#include <string.h>

#include "base/memory.h"

/* pandas writes whole numbers as "1.0" once their column has a gap. */
static void drop_zero_decimals(char *text) {
    char *digits = text + (*text == '-'), *point = digits + strspn(digits, "0123456789");
    if (point > digits && strcmp(point, ".0") == 0)
        *point = '\0';
}

/* A new string for free(), or NULL. */
static char *usual_spelling(const char *text) {
    char *spelling = kin_normalize_spelling(text);
    if (spelling)
        drop_zero_decimals(spelling);
    return spelling;
}

kin_status kin_value_set_find(const kin_value_set *set, const char *text, bool any_case, size_t *place,
                              kin_error *error) {
    *place = kin_names_find_exact(&set->spellings, text);
    if (*place != KIN_NO_COLUMN)
        return KIN_OK;
    KIN_OWNED char *spelling = usual_spelling(text);
    if (!spelling)
        return KIN_FAIL_MEMORY(error);
    *place = (any_case ? kin_names_find : kin_names_find_exact)(&set->spellings, spelling);
    return KIN_OK;
}

kin_status kin_value_set_add(kin_value_set *set, const char *text, size_t most, kin_error *error) {
    if (set->overflowed)
        return KIN_OK;
    size_t place = 0;
    KIN_TRY(kin_value_set_find(set, text, false, &place, error));
    set->repeats += place != KIN_NO_COLUMN;
    set->overflowed = place == KIN_NO_COLUMN && kin_value_set_count(set) == most;
    if (place != KIN_NO_COLUMN || set->overflowed)
        return KIN_OK;
    KIN_OWNED char *spelling = usual_spelling(text);
    return spelling ? kin_names_add(&set->spellings, spelling, error) : KIN_FAIL_MEMORY(error);
}

void kin_value_set_free(kin_value_set *set) {
    kin_names_free(&set->spellings);
}
