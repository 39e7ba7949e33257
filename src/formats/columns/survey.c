#include "formats/columns/survey.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "formats/values/name_hints.h"

void kin_survey_free(kin_survey *survey) {
    for (size_t column = 0; column < survey->count; column++) {
        kin_value_set_free(&survey->columns[column].further_words);
        kin_value_set_free(&survey->columns[column].values);
    }
    free(survey->columns);
}

/* Collecting the values of every numeric column would be slow. It is done where they may be ids or categories. */
static kin_status add_new_columns(kin_survey *survey, const kin_sheet *sheet, kin_error *error) {
    const size_t first_new = survey->count, width = kin_sheet_width(sheet);

    if (!kin_reserve(&survey->columns, &survey->capacity, width, sizeof *survey->columns))
        return KIN_FAIL_MEMORY(error);
    for (size_t column = first_new; column < width; column++)
        survey->columns[column] =
            (kin_profile){.collects_values = kin_sheet_declares_words(sheet, column) ||
                                             kin_name_suggests_ids(kin_sheet_name(sheet, column))};
    survey->count = width;
    const kin_words *categories = &sheet->options.categories;
    for (size_t i = 0; i < categories->count; i++) {
        const size_t column = kin_names_find(&sheet->records.names, categories->items[i]);
        if (column != KIN_NO_COLUMN)
            survey->columns[column].collects_values = true;
    }
    return KIN_OK;
}

kin_status kin_survey_count_record(kin_survey *survey, const kin_sheet *sheet, const kin_record *record,
                                   kin_error *error) {
    if (survey->count < kin_sheet_width(sheet))
        KIN_TRY(add_new_columns(survey, sheet, error));
    survey->rows++;
    survey->keyed_rows += record->filled != NULL;
    for (size_t i = 0; record->filled && i < record->filled_count; i++)
        survey->columns[record->filled[i]].keyed_records++;
    return KIN_OK;
}

static void count_number(kin_profile *profile, double number) {
    const bool is_first = profile->measured++ == 0;
    profile->kinds[KIN_CELL_NUMBER]++;
    profile->steps_of_one += !is_first && number == profile->latest + 1;
    profile->least = is_first || number < profile->least ? number : profile->least;
    profile->most = is_first || number > profile->most ? number : profile->most;
    profile->latest = number;
    profile->has_fractions |= number != floor(number);
}

/* The lengths vote as in Boyer and Moore's algorithm for a majority. */
static void count_vector(kin_profile *profile, size_t length, bool has_fractions) {
    profile->kinds[KIN_CELL_VECTOR]++;
    if (profile->vector_lead == 0 && length != profile->vector_length) {
        profile->vector_length = length;
        profile->vectors_of_that_length = 0;
    }
    profile->vector_lead = length == profile->vector_length ? profile->vector_lead + 1 : profile->vector_lead - 1;
    profile->has_vector_fractions |= has_fractions;
}

static bool has_fractions(const float *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (isfinite(values[i]) && values[i] != floorf(values[i]))
            return true;
    return false;
}

enum { VALUES_LOOKED_AT = 64, SHORTEST_BASE64 = 16 };

/* A list such as [1.0, 2.0] holds whole numbers, as it would in memory. */
static bool text_has_fractions(const char *text) {
    float values[VALUES_LOOKED_AT] = {0};
    const kin_vector_shape shape = kin_vector_parse(text, values, VALUES_LOOKED_AT);
    return *text == '[' ? has_fractions(values, VALUES_LOOKED_AT) : shape.fraction;
}

/* Most words begin with a letter and have no digit or bracket. That rules out numbers, and all vectors but base64. */
static bool is_plainly_no_number(const char *text) {
    const bool begins_with_letter = (*text >= 'a' && *text <= 'z') || (*text >= 'A' && *text <= 'Z');
    const size_t length = begins_with_letter ? strcspn(text, "0123456789([") : 0;
    return begins_with_letter && text[length] == '\0' && (length < SHORTEST_BASE64 || strchr(text, ' '));
}

static void count_text(kin_profile *profile, const char *text) {
    const bool may_hold_numbers = *text && !is_plainly_no_number(text);
    kin_number number;
    if (may_hold_numbers && (kin_number_parse(text, '.', &number) || kin_number_parse(text, ',', &number))) {
        count_number(profile, number.value);
        return;
    }
    const size_t length = may_hold_numbers ? kin_vector_length(text) : 0;
    profile->unreadable_vectors += may_hold_numbers && kin_is_unreadable_vector(text);
    if (length > 0)
        count_vector(profile, length, profile->has_vector_fractions || text_has_fractions(text));
    else
        profile->kinds[kin_is_gap(text) || kin_is_infinity(text) ? KIN_CELL_GAP : KIN_CELL_WORD]++;
}

/* A vector in memory is missing if it is NaN from end to end. */
static void count_cell(kin_profile *profile, const kin_sheet *sheet, const kin_record *record, size_t column) {
    const double *number = kin_sheet_number(sheet, record, column);
    const float *vector = kin_sheet_vector(sheet, record, column);
    const size_t width = vector ? sheet->columns[column].width : 0;
    if (number && isfinite(*number))
        count_number(profile, *number);
    else if (width > 0 && !(isnan(vector[0]) && isnan(vector[width - 1])))
        count_vector(profile, width, has_fractions(vector, kin_min(width, VALUES_LOOKED_AT)));
    else
        count_text(profile, kin_cells_at(&record->cells, column));
}

static kin_status collect_value(kin_profile *profile, const char *text, kin_error *error) {
    profile->has_long_text |= strnlen(text, KIN_MAX_CATEGORY_BYTES + 1) > KIN_MAX_CATEGORY_BYTES;
    if (!profile->has_long_text)
        KIN_TRY(kin_value_set_add(&profile->values, text, KIN_MAX_CATEGORY_VALUES, error));
    const bool is_left_out = profile->has_long_text || profile->values.overflowed;
    if (!is_left_out || profile->further_words.overflowed || kin_cell_kind_of(text) != KIN_CELL_WORD ||
        kin_names_find_exact(&profile->values.spellings, text) != KIN_NO_COLUMN)
        return KIN_OK;
    return kin_value_set_add(&profile->further_words, KIN_SHOW(text), KIN_MANY_WORDS, error);
}

/* The second look at a cell depends on what the first has found in its column. */
static kin_status look_again(kin_profile *profile, kin_sheet *sheet, const kin_record *record, size_t column,
                             kin_error *error) {
    if (profile->kinds[KIN_CELL_VECTOR] > 0)
        profile->vectors_of_that_length +=
            kin_sheet_vector(sheet, record, column) ||
            kin_vector_length(kin_cells_at(&record->cells, column)) == profile->vector_length;
    if (!profile->collects_values)
        return KIN_OK;
    const char *text = kin_sheet_text(sheet, record, column);
    return *text ? collect_value(profile, text, error) : KIN_OK;
}

kin_status kin_survey_begin(kin_survey *survey, kin_sheet *sheet, kin_error *error) {
    const kin_records *records = &sheet->records;
    const kin_record *begin = records->sample + records->first, *end = records->sample + records->sample_count;
    for (const kin_record *record = begin; record < end; record++) {
        if (kin_records_skips(records, record))
            continue;
        KIN_TRY(kin_survey_count_record(survey, sheet, record, error));
        for (size_t i = 0; i < kin_sheet_cell_count(sheet, record); i++) {
            const size_t column = kin_sheet_column_of_cell(record, i);
            count_cell(&survey->columns[column], sheet, record, column);
        }
    }
    bool all_are_plain = true;
    for (size_t column = 0; column < survey->count; column++) {
        kin_profile *profile = &survey->columns[column];
        profile->collects_values |= profile->kinds[KIN_CELL_WORD] > 0 || profile->kinds[KIN_CELL_NUMBER] == 0;
        all_are_plain = all_are_plain && !profile->collects_values && profile->kinds[KIN_CELL_VECTOR] == 0;
    }
    for (const kin_record *record = begin; !all_are_plain && record < end; record++) {
        if (kin_records_skips(records, record))
            continue;
        for (size_t i = 0; i < kin_sheet_cell_count(sheet, record); i++) {
            const size_t column = kin_sheet_column_of_cell(record, i);
            KIN_TRY(look_again(&survey->columns[column], sheet, record, column, error));
        }
    }
    return KIN_OK;
}

kin_status kin_survey_cell(kin_survey *survey, kin_sheet *sheet, const kin_record *record, size_t column,
                           kin_error *error) {
    kin_profile *profile = &survey->columns[column];
    count_cell(profile, sheet, record, column);
    if (!profile->collects_values && profile->kinds[KIN_CELL_WORD] > 0) {
        profile->collects_values = true;
        profile->missed_values = profile->kinds[KIN_CELL_NUMBER] > 0;
    }
    return look_again(profile, sheet, record, column, error);
}

size_t kin_profile_different_words(const kin_profile *profile) {
    size_t count = kin_value_set_count(&profile->further_words);
    for (size_t i = 0; count < KIN_MANY_WORDS && i < kin_value_set_count(&profile->values); i++)
        count += kin_cell_kind_of(kin_value_set_at(&profile->values, i)) == KIN_CELL_WORD;
    return count;
}
