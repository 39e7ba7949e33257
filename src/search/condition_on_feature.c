/* Tests a condition on a feature. Its value is rounded to a float as the cells were, so x <= 0.1 holds for a cell that
 * was written 0.1. */
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "formats/table/message.h"
#include "formats/values/cell_kind.h"
#include "search/condition.h"

/* A value of the condition, and the cells that are nearest to it on either side. */
typedef struct {
    double written; /* NaN asks for the missing cells */
    float below, above;
} bound;

static kin_status parse_value(const kin_condition *condition, const char *value, double *number, kin_error *error) {
    const bool is_equality = condition->comparison == KIN_EQUAL || condition->comparison == KIN_UNEQUAL;
    if (kin_condition_parse_number(value, number))
        return KIN_OK;
    if (strcasecmp(value, "true") == 0 || strcasecmp(value, "false") == 0)
        *number = strcasecmp(value, "true") == 0;
    else if (is_equality && kin_is_gap(value))
        *number = NAN;
    else if (kin_is_number(value))
        return KIN_REFUSE(error,
                          "'%s' could be two numbers; write it with a decimal point and without thousands separators",
                          KIN_SHOW(value));
    else
        return KIN_REFUSE(error, "the column '%s' holds numbers, and '%s' is not one", KIN_SHOW(condition->column),
                          KIN_SHOW(value));
    return KIN_OK;
}

static kin_status note_unmet(const kin_condition *condition, const char *value, const bound *near, kin_words *notes,
                             kin_error *error) {
    const float nearest = near->written - near->below <= near->above - near->written ? near->below : near->above;
    char text[32];
    snprintf(text, sizeof text, "%.*g", FLT_DIG + 1, nearest);
    if (strtof(text, NULL) != nearest || strchr(text, 'e'))
        snprintf(text, sizeof text, "%.*g", FLT_DECIMAL_DIG + 1, nearest);
    return kin_condition_note_unmet(condition, value, isfinite(nearest) ? text : NULL, notes, error);
}

/* Above 2^24 a float cannot tell neighbouring whole numbers apart, as in a time stamp. */
static bool is_blurred(const bound *near) {
    return fabs(near->written) >= 1 << FLT_MANT_DIG && near->below == near->above;
}

static kin_status note_values(const kin_condition *condition, const bound *bounds, bool any_meets, kin_words *notes,
                              kin_error *error) {
    const size_t earlier_notes = notes->count;
    for (size_t i = 0; i < condition->count && notes->count < earlier_notes + KIN_MOST_VALUE_NOTES; i++) {
        const bound *near = &bounds[i];
        const bool is_absent = near->below != near->above;
        bool is_unmet = !any_meets;
        if (condition->comparison == KIN_UNEQUAL || (condition->comparison == KIN_EQUAL && condition->note_each_value))
            is_unmet = is_absent;
        if (isnan(near->written))
            continue;
        if (is_unmet)
            KIN_TRY(note_unmet(condition, condition->values[i], near, notes, error));
        if (is_blurred(near))
            KIN_TRY(kin_words_add_format(notes, error,
                                         "a feature keeps 7 digits, so values near %s count as equal to it; --ignore "
                                         "'%s' sets the column aside as text, which is compared exactly",
                                         KIN_SHOW(condition->values[i]), KIN_SHOW(condition->column)));
    }
    return KIN_OK;
}

static bool test_cell(kin_comparison comparison, float cell, bound *near) {
    if (isnan(near->written))
        return isnan(cell) == (comparison == KIN_EQUAL);
    if (isnan(cell))
        return false;
    const float value = (float)near->written;
    if (cell <= value && cell > near->below)
        near->below = cell;
    if (cell >= value && cell < near->above)
        near->above = cell;
    return kin_comparison_holds(comparison, (cell > value) - (cell < value));
}

kin_status kin_condition_test_feature(const kin_condition *condition, const kin_data *data, size_t dimension,
                                      bool *meets, kin_words *notes, kin_error *error) {
    KIN_OWNED bound *bounds = kin_allocate(condition->count, sizeof *bounds);
    if (!bounds)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < condition->count; i++) {
        bounds[i] = (bound){.below = -INFINITY, .above = INFINITY};
        KIN_TRY(parse_value(condition, condition->values[i], &bounds[i].written, error));
    }
    uint64_t meeting = 0, missing = 0;
    for (size_t row = data->table.first_row; kin_data_owns(data, row); row++) {
        const float cell = kin_data_local(data, row)[dimension];
        meets[row] = false;
        for (size_t i = 0; i < condition->count; i++)
            meets[row] |= test_cell(condition->comparison, cell, &bounds[i]);
        meeting += meets[row];
        missing += isnan(cell) != 0;
    }
    KIN_TRY(kin_group_reduce(data->group, &meeting, 1, KIN_SUM_UINT64, error));
    KIN_TRY(kin_group_reduce(data->group, &missing, 1, KIN_SUM_UINT64, error));
    for (size_t i = 0; i < condition->count; i++) {
        KIN_TRY(kin_group_reduce(data->group, &bounds[i].below, 1, KIN_MAX_FLOAT, error));
        KIN_TRY(kin_group_reduce(data->group, &bounds[i].above, 1, KIN_MIN_FLOAT, error));
    }
    KIN_TRY(note_values(condition, bounds, meeting > 0, notes, error));
    if (condition->comparison == KIN_EQUAL || isnan(bounds[0].written))
        return KIN_OK;
    return kin_condition_note_missing(condition, missing, notes, error);
}
