#include "search/condition.h"

#include <math.h>

#include "formats/table/message.h"
#include "formats/values/number.h"

kin_status kin_condition_note_unmet(const kin_condition *condition, const char *value, const char *nearest,
                                    kin_words *notes, kin_error *error) {
    const char *symbol = condition->comparison == KIN_UNEQUAL ? "=" : condition->symbol;
    if (!nearest)
        return kin_words_add_format(notes, error, "no row has %s %s '%s'; the column is empty",
                                    KIN_SHOW(condition->column), symbol, KIN_SHOW(value));
    return kin_words_add_format(notes, error, "no row has %s %s '%s'; the nearest value is '%s'",
                                KIN_SHOW(condition->column), symbol, KIN_SHOW(value), KIN_SHOW(nearest));
}

kin_status kin_condition_note_missing(const kin_condition *condition, size_t count, kin_words *notes,
                                      kin_error *error) {
    if (count == 0)
        return KIN_OK;
    return kin_words_add_format(notes, error, "%s %s %s leaves out the %zu row%s in which the value is missing",
                                KIN_SHOW(condition->column), condition->symbol, KIN_SHOW(condition->values[0]), count,
                                kin_plural(count));
}

bool kin_condition_parse_number(const char *value, double *number) {
    if (kin_parse_real(value, number))
        return true;
    kin_number written;
    if (!kin_number_parse(value, '.', &written) && !kin_number_parse(value, ',', &written))
        return false;
    *number = written.value;
    return !written.doubtful && isfinite(written.value);
}
