/* Which columns of words are categories, and what their values are. Ids, dates and free text are not categories. */
#include <stdlib.h>
#include <strings.h>

#include "base/memory.h"
#include "formats/columns/columns.h"
#include "formats/values/name_hints.h"

enum { MOST_AUTO_VALUES = 100, FEW_VALUES = 10 };

/* "Auto" is the column of that name if there is one. */
bool kin_columns_means_auto(const kin_columns *chosen, const char *item) {
    return strcasecmp(item, "auto") == 0 &&
           (strcmp(item, "auto") == 0 || kin_names_find(&chosen->sheet->records.names, item) == KIN_NO_COLUMN);
}

bool kin_columns_asks_for_auto(const kin_columns *chosen) {
    const kin_words *asked = &chosen->options->categories;
    for (size_t i = 0; i < asked->count; i++)
        if (kin_columns_means_auto(chosen, asked->items[i]))
            return true;
    return false;
}

static bool has_value(const kin_value_set *values, const char *text) {
    return kin_names_find_exact(&values->spellings, text) != KIN_NO_COLUMN;
}

static size_t count_values_that(const kin_value_set *values, bool (*test)(const char *text)) {
    size_t count = 0;
    for (size_t i = 0; i < kin_value_set_count(values); i++)
        count += test(kin_value_set_at(values, i));
    return count;
}

static bool is_no_gap(const char *text) {
    return !kin_is_gap(text);
}

static bool is_two_letter_code(const char *text) {
    return strlen(text) == 2 && !kin_is_gap(text) && !strpbrk(text, "0123456789") && strcasecmp(text, "no") != 0;
}

/* Some words for a gap are values in the right company. "None" is a usual answer, "NA" is Namibia among countries and
 * North America among regions, "Na" is sodium, and "-" is the other strand beside "+". */
static bool is_value(const char *text, const kin_value_set *values) {
    if (!kin_is_gap(text) || strcasecmp(text, "none") == 0)
        return true;
    if (strcmp(text, "-") == 0)
        return has_value(values, "+");
    if (strcasecmp(text, "na") != 0)
        return false;
    const size_t codes = count_values_that(values, is_two_letter_code);
    return strcmp(text, "Na") == 0 || (codes > 1 && 2 * codes > count_values_that(values, is_no_gap)) ||
           has_value(values, "EMEA") || has_value(values, "APAC") || has_value(values, "EU");
}

/* A month's English name, or its first three letters or more. */
static bool is_month(const char *word, size_t length) {
    static const char *const months[] = {"january", "february", "march",     "april",   "may",      "june",
                                         "july",    "august",   "september", "october", "november", "december"};
    for (size_t i = 0; length >= 3 && i < KIN_COUNT(months); i++)
        if (strncasecmp(word, months[i], length) == 0)
            return true;
    return false;
}

/* Such as 9-Nov-07 or November 9, 2007: one month, two numbers or more, and no other word. */
static bool is_date_in_words(const char *text) {
    const char *marks = " -/.,:";
    size_t months = 0, numbers = 0;
    for (size_t length = 0; *(text += strspn(text, marks)); text += length) {
        length = strcspn(text, marks);
        if (strspn(text, "0123456789") == length)
            numbers++;
        else if (is_month(text, length))
            months++;
        else
            return false;
    }
    return months == 1 && numbers >= 2;
}

/* Such as 2007-11-09, 9/11/07 or 12:30. */
static bool is_date_or_time_in_digits(const char *text) {
    const char *digits = "0123456789", *first_mark = text + strspn(text, digits);
    if (first_mark == text || !*first_mark || strspn(first_mark + 1, digits) == 0)
        return false;
    const char *second_mark = first_mark + 1 + strspn(first_mark + 1, digits);
    return *first_mark == ':' || (strchr("-/.", *first_mark) && *second_mark == *first_mark);
}

static bool is_date_or_time(const char *text) {
    return is_date_or_time_in_digits(text) || is_date_in_words(text);
}

static bool is_sentence(const char *text) {
    enum { MOST_WORDS_OF_A_NAME = 6, FEWEST_WORDS_OF_A_SENTENCE = 3 };
    size_t words = 1;
    for (const char *space = text; (space = strchr(space, ' ')); space++)
        words++;
    return words > MOST_WORDS_OF_A_NAME ||
           (words >= FEWEST_WORDS_OF_A_SENTENCE && strchr(".?!", text[strlen(text) - 1]));
}

static bool is_list(const char *text) {
    return *text == '{' || (*text == '[' && text[strlen(text) - 1] == ']');
}

static bool mostly(const kin_value_set *values, bool (*test)(const char *text)) {
    return 2 * count_values_that(values, test) > count_values_that(values, is_no_gap);
}

static bool is_free_text(const kin_columns *chosen, size_t column) {
    const kin_profile *profile = &chosen->survey->columns[column];
    return chosen->columns[column].role == KIN_WORDS &&
           (profile->has_long_text || mostly(&profile->values, is_sentence) ||
            kin_name_suggests_free_text(kin_sheet_name(chosen->sheet, column)));
}

/* The values of a category recur. In a few rows they have little chance to. */
static bool values_recur(const kin_profile *profile) {
    const size_t different = count_values_that(&profile->values, is_no_gap), filled = kin_profile_filled(profile);
    return 2 * different <= filled || (different <= FEW_VALUES && 4 * different <= 3 * filled) || different == 1;
}

static size_t count_values(const kin_value_set *values) {
    size_t count = 0;
    for (size_t i = 0; i < kin_value_set_count(values); i++)
        count += is_value(kin_value_set_at(values, i), values);
    return count;
}

static bool suits(const kin_columns *chosen, size_t column) {
    const kin_profile *profile = &chosen->survey->columns[column];
    const kin_column *about = &chosen->columns[column];
    const char *name = kin_sheet_name(chosen->sheet, column);
    if ((about->role != KIN_WORDS && about->role != KIN_CODES_AND_NUMBERS) || about->kind == KIN_CELL_VECTOR ||
        profile->missed_values || profile->has_long_text)
        return false;
    const size_t count = count_values(&profile->values);
    return count > 1 && count <= MOST_AUTO_VALUES && values_recur(profile) && !is_free_text(chosen, column) &&
           !mostly(&profile->values, is_date_or_time) && !mostly(&profile->values, is_list) &&
           !kin_name_suggests_ids(name) && !kin_name_ends_in(name, "ids labels classes targets");
}

static int compare_values(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* The values are sorted, so that the dimensions do not depend on the order of the rows. */
static kin_status take(kin_columns *chosen, size_t column, kin_error *error) {
    const kin_value_set *seen = &chosen->survey->columns[column].values;
    KIN_OWNED const char **sorted = kin_allocate(kin_value_set_count(seen), sizeof *sorted);
    if (!sorted)
        return KIN_FAIL_MEMORY(error);
    size_t count = 0;
    for (size_t i = 0; i < kin_value_set_count(seen); i++)
        if (is_value(kin_value_set_at(seen, i), seen))
            sorted[count++] = kin_value_set_at(seen, i);
    qsort(sorted, count, sizeof *sorted, compare_values);
    for (size_t i = 0; i < count; i++)
        KIN_TRY(kin_value_set_add(&chosen->columns[column].values, sorted[i], count, error));
    return kin_columns_add_categories(chosen, column, error);
}

static kin_status check_named(const kin_columns *chosen, size_t column, kin_error *error) {
    const kin_profile *profile = &chosen->survey->columns[column];
    const kin_excerpt name = kin_excerpt_of(kin_sheet_name(chosen->sheet, column), SIZE_MAX);
    const size_t count = count_values(&profile->values);
    if (profile->has_long_text || chosen->columns[column].kind == KIN_CELL_VECTOR)
        return KIN_REFUSE(error, "'%s' holds %s, so it cannot be in --categories", name.text,
                          chosen->columns[column].kind == KIN_CELL_VECTOR ? "vectors" : "free text");
    if (profile->values.overflowed)
        return KIN_REFUSE(error, "'%s' has more different values than the limit of %d for --categories", name.text,
                          KIN_MAX_CATEGORY_VALUES);
    if (count == 0)
        return KIN_REFUSE(error, "'%s' is in --categories, but all of its cells are missing", name.text);
    if (count > FEW_VALUES && !values_recur(profile))
        return KIN_REFUSE(error,
                          "'%s' has %zu different values in %zu cells, as ids and free text do, so it cannot be in "
                          "--categories",
                          name.text, count, kin_profile_filled(profile));
    return KIN_OK;
}

/* Texts with one column beside them, such as their language, are most likely waiting to be embedded. */
static kin_status refuse_lone_category(const kin_columns *chosen, kin_error *error) {
    size_t suitable = 0, category = 0, text = KIN_NO_COLUMN;
    for (size_t column = 0; column < chosen->count; column++) {
        suitable += chosen->columns[column].suits_category;
        category = chosen->columns[column].suits_category ? column : category;
        text = is_free_text(chosen, column) ? column : text;
    }
    if (suitable != 1 || text == KIN_NO_COLUMN)
        return KIN_OK;
    const kin_excerpt name = kin_excerpt_of(kin_sheet_name(chosen->sheet, category), SIZE_MAX);
    return KIN_REFUSE(error,
                      "has no column of numbers to use; the text in '%s' must be embedded first, or --categories '%s' "
                      "searches by that column alone",
                      KIN_SHOW(kin_sheet_name(chosen->sheet, text)), name.text);
}

kin_status kin_columns_take_categories(kin_columns *chosen, kin_error *error) {
    for (size_t column = 0; column < chosen->count; column++)
        chosen->columns[column].suits_category = !chosen->holds_vectors && suits(chosen, column);
    const bool by_default = chosen->feature_count == 0 && chosen->options->categories.count == 0;
    if (by_default)
        KIN_TRY(refuse_lone_category(chosen, error));
    const bool takes_all = by_default || kin_columns_asks_for_auto(chosen);
    for (size_t column = 0; column < chosen->count; column++) {
        const bool is_named = chosen->columns[column].role == KIN_CATEGORIES;
        if (is_named)
            KIN_TRY(check_named(chosen, column, error));
        if (is_named || (takes_all && chosen->columns[column].suits_category))
            KIN_TRY(take(chosen, column, error));
    }
    return KIN_OK;
}
