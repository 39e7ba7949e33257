/* What each column of a table holds, as far as the table has been read. The choice of columns rests on this. */
#ifndef KIN_FORMATS_SURVEY_H
#define KIN_FORMATS_SURVEY_H

#include "formats/columns/sheet.h"
#include "formats/columns/value_set.h"

enum { KIN_MAX_CATEGORY_VALUES = 1000, KIN_MAX_CATEGORY_BYTES = 200, KIN_MANY_WORDS = 10 };

typedef struct {
    size_t keyed_records;         /* how many JSON records have this key */
    size_t kinds[KIN_CELL_KINDS]; /* how many of its cells are of each kind */

    size_t measured; /* how many numbers the next five describe */
    double least, most, latest;
    size_t steps_of_one; /* numbers that are one more than the number before */
    bool has_fractions;

    size_t vector_length, vector_lead; /* the leader of a majority vote among the vectors' lengths, and its lead */
    size_t vectors_of_that_length;
    bool has_vector_fractions;
    size_t unreadable_vectors;

    kin_value_set values;        /* of every cell that is not blank, from when `collects_values` was set */
    kin_value_set further_words; /* a few of those for which `values` had no room */
    bool collects_values, missed_values, has_long_text;
} kin_profile;

typedef struct {
    kin_profile *columns;
    size_t count, capacity;
    size_t rows, keyed_rows; /* the latter are JSON records, which need not have every column */
} kin_survey;

/* Surveys the sheet's sample. */
kin_status kin_survey_begin(kin_survey *survey, kin_sheet *sheet, kin_error *error);
/* For each record after the sample, call the first of these, and then the second for the cells of interest. */
kin_status kin_survey_count_record(kin_survey *survey, const kin_sheet *sheet, const kin_record *record,
                                   kin_error *error);
kin_status kin_survey_cell(kin_survey *survey, kin_sheet *sheet, const kin_record *record, size_t column,
                           kin_error *error);
void kin_survey_free(kin_survey *survey);

/* How many records have this column: all of them, except in JSON. */
static inline size_t kin_survey_records_with(const kin_survey *survey, size_t column) {
    return survey->rows - survey->keyed_rows + survey->columns[column].keyed_records;
}

/* How many different words the column has, up to KIN_MANY_WORDS. */
size_t kin_profile_different_words(const kin_profile *profile);

/* The cells that are not missing. */
static inline size_t kin_profile_filled(const kin_profile *profile) {
    return profile->kinds[KIN_CELL_NUMBER] + profile->kinds[KIN_CELL_VECTOR] + profile->kinds[KIN_CELL_WORD];
}

/* The length that at least half of the vectors have, or 0: lists of tokens have none. */
static inline size_t kin_profile_usual_length(const kin_profile *profile) {
    return 2 * profile->vectors_of_that_length >= profile->kinds[KIN_CELL_VECTOR] ? profile->vector_length : 0;
}

#endif
