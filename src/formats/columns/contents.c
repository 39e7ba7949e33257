/* What one column is, by its name and its cells: measurements, words, codes, ids or a running number. */
#include <strings.h>

#include "formats/columns/columns.h"
#include "formats/values/name_hints.h"

/* Fewer rows than this may well count up by chance. */
enum { SHORTEST_COUNT = 8 };

static bool is_whole(const kin_profile *profile) {
    return !profile->has_fractions && profile->kinds[KIN_CELL_WORD] == 0;
}

static bool counts_up(const kin_profile *profile) {
    return is_whole(profile) && profile->kinds[KIN_CELL_GAP] == 0 && profile->measured >= SHORTEST_COUNT &&
           profile->steps_of_one + 1 == profile->measured;
}

/* Some rows have been removed, or the count begins again for each group of rows. */
static bool mostly_counts_up(const kin_profile *profile) {
    return is_whole(profile) && profile->measured >= SHORTEST_COUNT &&
           3 * profile->steps_of_one >= 2 * profile->measured;
}

/* pandas leaves its index unnamed, and calls it "Unnamed: 0" or "index" on the next round. */
static bool is_index(const kin_columns *chosen, size_t column) {
    const kin_profile *profile = &chosen->survey->columns[column];
    const char *name = kin_sheet_name(chosen->sheet, column);
    if (kin_sheet_lacks_name(chosen->sheet, column) && (column == 0 || counts_up(profile)))
        return true;
    if (strncmp(name, "Unnamed: 0", strlen("Unnamed: 0")) == 0 || strcmp(name, "#") == 0)
        return true;
    return (strcasecmp(name, "index") == 0 || strcmp(name, "level_0") == 0 || strcmp(name, "__index_level_0__") == 0) &&
           is_whole(profile) && profile->least >= 0;
}

/* Ids may recur now and then, as a patient's does who comes twice. */
static bool looks_like_ids(const kin_columns *chosen, size_t column) {
    const kin_profile *profile = &chosen->survey->columns[column];
    const kin_cell_kind kind = chosen->columns[column].kind;
    return kin_name_suggests_ids(kin_sheet_name(chosen->sheet, column)) &&
           2 * profile->values.repeats < kin_value_set_count(&profile->values) && !profile->has_long_text &&
           (kind == KIN_CELL_WORD || (kind == KIN_CELL_NUMBER && !profile->has_fractions));
}

bool kin_columns_holds_ids(const kin_columns *chosen, size_t column) {
    const kin_profile *profile = &chosen->survey->columns[column];
    return looks_like_ids(chosen, column) && profile->values.repeats == 0 &&
           kin_survey_records_with(chosen->survey, column) == chosen->survey->rows;
}

/* Whether the column counts up from row to row, and neither its name nor its range makes it a measure. */
static bool counts_rows(const kin_columns *chosen, size_t column) {
    enum { EARLIEST_YEAR = 1700, LATEST_YEAR = 2100 };
    const kin_profile *profile = &chosen->survey->columns[column];
    return counts_up(profile) && !(profile->least >= EARLIEST_YEAR && profile->most <= LATEST_YEAR) &&
           !(chosen->sheet->records.named && kin_name_suggests_measure(kin_sheet_name(chosen->sheet, column)));
}

static bool is_running_number(const kin_columns *chosen, size_t column) {
    const kin_profile *profile = &chosen->survey->columns[column];
    if (!mostly_counts_up(profile) || chosen->count == 1)
        return false;
    const char *name = kin_sheet_name(chosen->sheet, column);
    if (kin_name_suggests_ids(name) || kin_name_suggests_counter(name))
        return true;
    const bool is_first = column == 0 || chosen->columns[column - 1].role == KIN_INDEX;
    return counts_rows(chosen, column) &&
           (is_first || (chosen->sheet->records.named && (profile->least == 0 || profile->least == 1)));
}

bool kin_columns_may_be_ids(const kin_columns *chosen, size_t column) {
    return !chosen->survey->columns[column].has_fractions &&
           (kin_name_suggests_ids(kin_sheet_name(chosen->sheet, column)) || counts_rows(chosen, column));
}

/* Words among numbers are either mistakes, which must end in a message, or a sign that the numbers are codes too.
 * The more words there are, and the more they differ, the less they look like mistakes. Fractions are seldom codes. */
static bool mixes_codes_and_numbers(const kin_profile *profile) {
    enum { FEW_WORDS = 3, SHORT_SCALE = 10 };
    const size_t words = profile->kinds[KIN_CELL_WORD], different = kin_profile_different_words(profile);
    const double share = (double)words / (double)kin_profile_filled(profile);
    if (profile->has_fractions)
        return (different >= KIN_MANY_WORDS && share >= 0.01) || (different >= FEW_WORDS && share >= 0.1);
    if (different >= KIN_MANY_WORDS || (different > 1 && share >= 0.1))
        return true;
    if (words < FEW_WORDS)
        return false;
    /* Chromosomes are 1 to 22, X and Y. Children are counted as 0, 1, 2 and "3+". */
    return different > 1 ? share >= 0.02 : share >= 0.05 && profile->most - profile->least <= SHORT_SCALE;
}

kin_column_role kin_columns_judge(const kin_columns *chosen, size_t column) {
    const kin_cell_kind kind = chosen->columns[column].kind;
    if (kind == KIN_CELL_GAP)
        return KIN_EMPTY;
    if (kind == KIN_CELL_NUMBER && is_index(chosen, column))
        return KIN_INDEX;
    if (looks_like_ids(chosen, column))
        return KIN_IDS;
    if (kind != KIN_CELL_NUMBER || kin_sheet_declares_words(chosen->sheet, column))
        return KIN_WORDS;
    if (mixes_codes_and_numbers(&chosen->survey->columns[column]))
        return KIN_CODES_AND_NUMBERS;
    return is_running_number(chosen, column) ? KIN_RUNNING_NUMBER : KIN_NUMBERS;
}
