/* One condition of a filter, and the two kinds of column that it can test. */
#ifndef KIN_SEARCH_CONDITION_H
#define KIN_SEARCH_CONDITION_H

#include "data/data.h"

typedef enum { KIN_EQUAL, KIN_UNEQUAL, KIN_LESS, KIN_AT_MOST, KIN_GREATER, KIN_AT_LEAST } kin_comparison;

typedef struct {
    const char *column, *symbol; /* for messages */
    kin_comparison comparison;
    const char *const *values; /* alternatives for KIN_EQUAL, and exactly one otherwise */
    size_t count;
    bool note_each_value; /* that no row has; otherwise there is a note only if no row has any of them */
} kin_condition;

enum { KIN_MOST_VALUE_NOTES = 3 }; /* of one condition, however many values it has */

/* `order` is negative, 0 or positive as a cell is less than, equal to or greater than the value. */
static inline bool kin_comparison_holds(kin_comparison comparison, int order) {
    switch (comparison) {
    case KIN_EQUAL:
        return order == 0;
    case KIN_UNEQUAL:
        return order != 0;
    case KIN_LESS:
        return order < 0;
    case KIN_AT_MOST:
        return order <= 0;
    case KIN_GREATER:
        return order > 0;
    default:
        return order >= 0;
    }
}

/* Both set `meets[row]` to whether the row meets the condition, and add notes for the user. The second sets it only for
 * this process's rows, and the whole group must call it. */
kin_status kin_condition_test_text(const kin_condition *condition, const kin_text_column *column, size_t rows,
                                   bool *meets, kin_words *notes, kin_error *error);
kin_status kin_condition_test_feature(const kin_condition *condition, const kin_data *data, size_t dimension,
                                      bool *meets, kin_words *notes, kin_error *error);

/* The notes that both give. `nearest` is NULL if the column has no values. The second adds none for a count of 0. */
kin_status kin_condition_note_unmet(const kin_condition *condition, const char *value, const char *nearest,
                                    kin_words *notes, kin_error *error);
kin_status kin_condition_note_missing(const kin_condition *condition, size_t count, kin_words *notes, kin_error *error);

/* Parses the value of a condition as a number. Returns false for one such as 1,234, which has two readings. */
bool kin_condition_parse_number(const char *value, double *number);

#endif
