/* What one cell of text holds: a number, a whole vector, a gap or a word. */
#ifndef KIN_FORMATS_CELL_KIND_H
#define KIN_FORMATS_CELL_KIND_H

#include "formats/values/number.h"
#include "formats/values/vector.h"

/* Empty, or a word for a missing value such as NA. */
bool kin_is_gap(const char *text);
/* Such as "inf". That is no missing value and no number that can be used, so among numbers it ends in a message. */
bool kin_is_infinity(const char *text);

typedef enum { KIN_CELL_GAP, KIN_CELL_NUMBER, KIN_CELL_VECTOR, KIN_CELL_WORD, KIN_CELL_KINDS } kin_cell_kind;
kin_cell_kind kin_cell_kind_of(const char *text);

/* Gaps do not count, and numbers win a tie: a stray word must end in a message, not in a lost column. */
static inline kin_cell_kind kin_prevailing_kind(const size_t kinds[KIN_CELL_KINDS]) {
    const size_t numbers = kinds[KIN_CELL_NUMBER], vectors = kinds[KIN_CELL_VECTOR], words = kinds[KIN_CELL_WORD];
    if (numbers + vectors + words == 0)
        return KIN_CELL_GAP;
    if (words > numbers + vectors)
        return KIN_CELL_WORD;
    return vectors > numbers ? KIN_CELL_VECTOR : KIN_CELL_NUMBER;
}

#endif
