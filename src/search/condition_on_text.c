/* Tests a condition on a column of text. = and != compare the text itself, and the other comparisons read each cell as
 * a number or a date. Every process has all of the text, so each reaches the same notes by itself. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "formats/annotations/matching.h"
#include "formats/table/message.h"
#include "formats/values/cell_kind.h"
#include "search/condition.h"
#include "search/iso_date.h"

/* The cell that is nearest as a number if both are numbers, and otherwise by its spelling. NULL if all are empty. */
static const char *nearest_cell(const kin_text_column *column, size_t rows, const char *value) {
    const char *by_number = NULL, *by_spelling = NULL;
    double wanted = 0, number = 0, least_distance = INFINITY;
    const bool is_number = kin_parse_real(value, &wanted);
    for (size_t row = 0; row < rows && is_number; row++) {
        const char *cell = kin_column_cell(column, row);
        if (kin_parse_real(cell, &number) && fabs(number - wanted) < least_distance) {
            least_distance = fabs(number - wanted);
            by_number = cell;
        }
    }
    for (size_t row = 0, fewest_edits = SIZE_MAX; row < rows && !by_number && fewest_edits > 0; row++) {
        const char *cell = kin_column_cell(column, row);
        const size_t edits = *cell ? kin_edit_distance(value, cell) : SIZE_MAX;
        if (edits < fewest_edits) {
            fewest_edits = edits;
            by_spelling = cell;
        }
    }
    return by_number ? by_number : by_spelling;
}

/* = takes a number as it is written, so that a code such as 1.0 does not find 1. */
static kin_status test_equal(const kin_condition *condition, const kin_text_column *column, size_t rows, bool *meets,
                             kin_words *notes, kin_error *error) {
    KIN_OWNED kin_match *matches = kin_allocate(condition->count, sizeof *matches);
    if (!matches)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(kin_match_values(column, rows, condition->values, condition->count, KIN_SAME_TEXT, matches, meets, error));
    for (size_t i = 0; i < condition->count && !condition->note_each_value; i++)
        if (matches[i].row != KIN_NO_ROW)
            return KIN_OK;
    for (size_t i = 0, noted = 0; i < condition->count && noted < KIN_MOST_VALUE_NOTES; i++) {
        if (matches[i].row != KIN_NO_ROW)
            continue;
        const char *value = condition->values[i];
        KIN_TRY(kin_condition_note_unmet(condition, value, nearest_cell(column, rows, value), notes, error));
        noted++;
    }
    return KIN_OK;
}

/* != rules out every spelling of its value, and the missing cells. */
static kin_status test_unequal(const kin_condition *condition, const kin_text_column *column, size_t rows, bool *meets,
                               kin_words *notes, kin_error *error) {
    const char *value = condition->values[0];
    KIN_OWNED char *unwanted = kin_spelling_key(value, KIN_SAME_VALUE);
    if (!unwanted)
        return KIN_FAIL_MEMORY(error);
    size_t equal = 0, missing = 0;
    for (size_t row = 0; row < rows; row++) {
        KIN_OWNED char *key = kin_spelling_key(kin_column_cell(column, row), KIN_SAME_VALUE);
        if (!key)
            return KIN_FAIL_MEMORY(error);
        const bool is_equal = strcmp(key, unwanted) == 0, is_missing = !is_equal && kin_is_missing_word(key);
        equal += is_equal;
        missing += is_missing;
        meets[row] = !is_equal && !is_missing;
    }
    if (kin_is_missing_word(unwanted))
        return KIN_OK;
    if (equal == 0)
        KIN_TRY(kin_condition_note_unmet(condition, value, nearest_cell(column, rows, value), notes, error));
    return kin_condition_note_missing(condition, missing, notes, error);
}

/* A text as a number or a date. As the value of a condition, a year such as 2024 is both a number and a date. */
typedef struct {
    bool is_number, is_whole, is_date;
    double number;
    size_t whole; /* exact, where a double would round a long id */
    kin_date date;
} ordered_value;

static ordered_value read_cell(const char *text, char decimal_mark) {
    ordered_value value = {0};
    kin_number written;
    value.is_whole = kin_parse_size(text, &value.whole);
    value.is_number = kin_number_parse(text, decimal_mark, &written);
    /* The readers' parser is exact only to a float's digits. */
    if (value.is_number && (decimal_mark != '.' || !kin_parse_real(text, &value.number)))
        value.number = written.value;
    value.is_date = !value.is_number && kin_date_parse(text, &value.date);
    return value;
}

/* Returns false if the two cannot be compared. */
static bool compare(const ordered_value *cell, const ordered_value *bound, int *order) {
    if (cell->is_whole && bound->is_whole)
        *order = (cell->whole > bound->whole) - (cell->whole < bound->whole);
    else if (cell->is_number && bound->is_number)
        *order = (cell->number > bound->number) - (cell->number < bound->number);
    else if (cell->is_date && bound->is_date)
        *order = kin_date_compare(&cell->date, &bound->date);
    else
        return false;
    return true;
}

static char find_decimal_mark(const kin_text_column *column, size_t rows) {
    size_t points = 0, commas = 0;
    for (size_t row = 0; row < rows; row++) {
        const char *cell = kin_column_cell(column, row);
        kin_number number;
        if (!strpbrk(cell, ".,"))
            continue;
        const bool point = kin_number_parse(cell, '.', &number), comma = kin_number_parse(cell, ',', &number);
        points += point && !comma;
        commas += comma && !point;
    }
    return commas > points ? ',' : '.';
}

/* What the cells of a column turned out to be. */
typedef struct {
    size_t meeting, missing, incomparable;
    size_t first_incomparable;
    const char *nearest; /* of the cells that fail the condition, or NULL */
    ordered_value nearest_value;
} tally;

static void keep_if_nearer(tally *seen, const char *cell, const ordered_value *value, kin_comparison comparison) {
    int order = 0;
    if (!seen->nearest || (compare(value, &seen->nearest_value, &order) && kin_comparison_holds(comparison, order))) {
        seen->nearest = cell;
        seen->nearest_value = *value;
    }
}

static kin_status test_order(const kin_condition *condition, const kin_text_column *column, size_t rows, bool *meets,
                             kin_words *notes, kin_error *error) {
    const char *value = condition->values[0];
    ordered_value bound = {0};
    bound.is_whole = kin_parse_size(value, &bound.whole);
    bound.is_number = kin_condition_parse_number(value, &bound.number);
    bound.is_date = kin_date_parse(value, &bound.date);
    if (!bound.is_number && !bound.is_date)
        return KIN_REFUSE(error, "%s takes a number such as 1234.5 or a date such as 2024-03-09, not '%s'",
                          condition->symbol, KIN_SHOW(value));
    const char decimal_mark = find_decimal_mark(column, rows);
    tally seen = {0};
    for (size_t row = 0; row < rows; row++) {
        const char *cell = kin_column_cell(column, row);
        const ordered_value cell_value = read_cell(cell, decimal_mark);
        int order = 0;
        const bool is_comparable = compare(&cell_value, &bound, &order);
        meets[row] = is_comparable && kin_comparison_holds(condition->comparison, order);
        if (meets[row])
            seen.meeting++;
        else if (is_comparable)
            keep_if_nearer(&seen, cell, &cell_value, condition->comparison);
        else if (kin_is_gap(cell) || kin_is_missing_word(cell))
            seen.missing++;
        else if (seen.incomparable++ == 0)
            seen.first_incomparable = row;
    }
    const char *kind = !bound.is_number ? "date like 2024-03-09" : bound.is_date ? "number or ISO date" : "number";
    const char *example = kin_column_cell(column, seen.first_incomparable);
    if (seen.incomparable > 0 && seen.incomparable + seen.missing == rows)
        return KIN_REFUSE(error, "the column '%s' holds no %s to compare with %s; row %zu has '%s'",
                          KIN_SHOW(condition->column), kind, KIN_SHOW(value), seen.first_incomparable,
                          KIN_SHOW(example));
    if (seen.meeting == 0)
        KIN_TRY(kin_condition_note_unmet(condition, value, seen.nearest, notes, error));
    if (seen.incomparable > 0)
        KIN_TRY(kin_words_add_format(notes, error, "%s %s %s leaves out %zu row%s with no %s, such as '%s' in row %zu",
                                     KIN_SHOW(condition->column), condition->symbol, KIN_SHOW(value), seen.incomparable,
                                     kin_plural(seen.incomparable), kind, KIN_SHOW(example), seen.first_incomparable));
    return kin_condition_note_missing(condition, seen.missing, notes, error);
}

kin_status kin_condition_test_text(const kin_condition *condition, const kin_text_column *column, size_t rows,
                                   bool *meets, kin_words *notes, kin_error *error) {
    if (condition->comparison == KIN_EQUAL)
        return test_equal(condition, column, rows, meets, notes, error);
    if (condition->comparison == KIN_UNEQUAL)
        return test_unequal(condition, column, rows, meets, notes, error);
    return test_order(condition, column, rows, meets, notes, error);
}
