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

/* Unicode has a full-width copy of ASCII from U+FF01. Returns the letter that the text begins with a copy of, or 0. */
static char narrow_letter(const char *text) {
    enum { FIRST_COPY = 0xFF01, LAST_COPY = 0xFF5E, LOW_BITS = 0x3F };
    if (text[0] != '\xEF' || !text[1] || !text[2])
        return '\0';
    const int code = 0xF000 | (text[1] & LOW_BITS) << 6 | (text[2] & LOW_BITS);
    return (char)(code >= FIRST_COPY && code <= LAST_COPY ? code - FIRST_COPY + '!' : 0);
}

static void loosen(char *text) {
    char *to = text;
    for (const char *from = text; *from; from++) {
        const char narrow = narrow_letter(from);
        if (narrow) {
            *to++ = narrow;
            from += 2; /* its other bytes */
        } else if (!strchr(" \t\n", *from) && strcmp(from, ".") != 0) {
            *to++ = *from;
        }
    }
    *to = '\0';
}

kin_status kin_value_set_find_near_pair(const kin_value_set *set, size_t pair[2], kin_error *error) {
    KIN_CLEANUP(kin_names_free) kin_names seen = {0};
    pair[0] = pair[1] = KIN_NO_COLUMN;
    for (size_t place = 0; place < kin_value_set_count(set); place++) {
        KIN_OWNED char *loose = strdup(kin_value_set_at(set, place));
        if (!loose)
            return KIN_FAIL_MEMORY(error);
        loosen(loose);
        pair[0] = kin_names_find(&seen, loose);
        if (pair[0] != KIN_NO_COLUMN) {
            pair[1] = place;
            break;
        }
        KIN_TRY(kin_names_add(&seen, loose, error));
    }
    return KIN_OK;
}

void kin_value_set_free(kin_value_set *set) {
    kin_names_free(&set->spellings);
}
