#include "formats/values/cell_kind.h"

#include <strings.h>

#include "base/error.h"

static bool is_among(const char *text, const char *const *words, size_t count) {
    enum { CASE_BIT = 'a' - 'A' };
    for (size_t i = 0; i < count; i++)
        if ((*text | CASE_BIT) == (*words[i] | CASE_BIT) && strcasecmp(text, words[i]) == 0)
            return true;
    return false;
}

bool kin_is_gap(const char *text) {
    static const char *const WORDS[] = {"na",   "n/a",    "n.a.",   "n.a",  "<na>", "nan", "-nan",    "+nan",     "nat",
                                        "null", "(null)", "<null>", "none", "nil",  "\\N", "missing", "undefined"};
    static const char *const MARKS[] = {"?", "??", "-", "--", "---", ".", "..", "\xE2\x80\x93", "\xE2\x80\x94"};
    /* What a spreadsheet's formula, or the C library of Windows, writes where there is no result. */
    static const char *const NO_RESULT[] = {"#n/a",    "#n/a n/a", "#na",     "#nv",     "#null!",
                                            "#ref!",   "#num!",    "#div/0!", "#value!", "#name?",
                                            "1.#QNAN", "-1.#QNAN", "1.#IND",  "-1.#IND", "-nan(ind)"};
    if (!*text || is_among(text, WORDS, KIN_COUNT(WORDS)))
        return true;
    const bool begins_with_letter = (*text >= 'a' && *text <= 'z') || (*text >= 'A' && *text <= 'Z');
    return !begins_with_letter &&
           (is_among(text, MARKS, KIN_COUNT(MARKS)) || is_among(text, NO_RESULT, KIN_COUNT(NO_RESULT)));
}

bool kin_is_infinity(const char *text) {
    static const char *const WORDS[] = {"inf", "infinity"};
    return is_among(text + (*text == '-' || *text == '+'), WORDS, KIN_COUNT(WORDS));
}

kin_cell_kind kin_cell_kind_of(const char *text) {
    if (kin_is_number(text))
        return KIN_CELL_NUMBER;
    if (kin_vector_length(text) > 0)
        return KIN_CELL_VECTOR;
    return kin_is_gap(text) || kin_is_infinity(text) ? KIN_CELL_GAP : KIN_CELL_WORD;
}
