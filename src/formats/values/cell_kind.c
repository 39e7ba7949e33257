#include "formats/values/cell_kind.h"

#include <strings.h>

#include "base/error.h"

bool kin_is_gap(const char *text) {
    static const char *const GAPS[] = {
        "",          "na",  "n/a",   "n.a.",  "nan",     "-nan",    "<na>",         "null",        "none", "missing",
        "?",         "-",   "--",    ".",     "\\N",     "inf",     "-inf",         "+inf",        "#n/a", "infinity",
        "-infinity", "#nv", "#ref!", "#num!", "#div/0!", "#value!", "\xE2\x80\x93", "\xE2\x80\x94"};
    for (size_t i = 0; i < KIN_COUNT(GAPS); i++)
        if (strcasecmp(text, GAPS[i]) == 0)
            return true;
    return false;
}

kin_cell_kind kin_cell_kind_of(const char *text) {
    if (kin_is_number(text))
        return KIN_CELL_NUMBER;
    if (kin_vector_length(text) > 0)
        return KIN_CELL_VECTOR;
    return kin_is_gap(text) ? KIN_CELL_GAP : KIN_CELL_WORD;
}
