#include "formats/annotations/matching.h"

#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "base/memory.h"

#define DIGITS "0123456789"

enum { LONGEST_NUMBER = 40 };

/* The digits of a number, and how many of them stand before its decimal mark once the exponent is applied. */
typedef struct {
    char digits[LONGEST_NUMBER + 1];
    long whole_digits;
    bool negative;
} decimal;

/* Programs write an exponent with a sign, or after a fraction. Without either, "2E1" is more likely a code. */
static bool parse_exponent(const char *text, bool after_fraction, long *exponent) {
    const bool has_sign = *text == '+' || *text == '-';
    const size_t length = strspn(text + has_sign, DIGITS);
    *exponent = strtol(text, NULL, 10);
    return (has_sign || after_fraction) && length > 0 && length <= 3 && !text[has_sign + length];
}

static bool parse_decimal(const char *text, decimal *number) {
    *number = (decimal){.negative = *text == '-'};
    text += number->negative || *text == '+';
    const size_t whole = strspn(text, DIGITS);
    const char *mark = text + whole;
    const bool has_fraction = *mark == '.' || *mark == ',';
    const size_t fraction = has_fraction ? strspn(mark + 1, DIGITS) : 0;
    const char *end = mark + has_fraction + fraction;
    /* The comma in 1,000 may separate thousands. */
    if (whole == 0 || whole + fraction > LONGEST_NUMBER || (*mark == ',' && (fraction == 0 || fraction == 3)))
        return false;
    long exponent = 0;
    if (*end && !((*end == 'e' || *end == 'E') && parse_exponent(end + 1, has_fraction, &exponent)))
        return false;
    memcpy(number->digits, text, whole);
    memcpy(number->digits + whole, mark + has_fraction, fraction);
    number->whole_digits = (long)whole + exponent;
    return true;
}

/* Writes a whole number in its shortest form. This works on the digits, since a double would confuse long ids. */
static bool spell_whole_number(const char *text, char spelled[LONGEST_NUMBER + 2]) {
    decimal number;
    if (!parse_decimal(text, &number))
        return false;
    const size_t leading_zeros = strspn(number.digits, "0");
    const char *digits = number.digits + leading_zeros;
    if (!*digits) {
        memcpy(spelled, "0", sizeof "0");
        return true;
    }
    const long length = number.whole_digits - (long)leading_zeros;
    if (length <= 0 || length > LONGEST_NUMBER)
        return false;
    const size_t copied = strnlen(digits, (size_t)length);
    if (digits[copied + strspn(digits + copied, "0")])
        return false;
    if (number.negative)
        *spelled++ = '-';
    memset(spelled, '0', (size_t)length);
    memcpy(spelled, digits, copied);
    spelled[length] = '\0';
    return true;
}

char *kin_spelling_key(const char *text, kin_sameness sameness) {
    if (sameness == KIN_SAME_ID && text[0] == '\'' && text[1] && strchr("=+-@", text[1]))
        text++;
    KIN_OWNED char *key = kin_normalize_spelling(text);
    if (!key || sameness == KIN_SAME_TEXT)
        return kin_take(&key);
    const bool is_code = sameness != KIN_SAME_ID && key[0] == '0' && strspn(key, DIGITS) > 1; /* such as 007 */
    char number[LONGEST_NUMBER + 2];
    return !is_code && spell_whole_number(key, number) ? strdup(number) : kin_take(&key);
}

bool kin_is_missing_word(const char *text) {
    static const char *const MISSING[] = {"",     "NA",  "N/A", "n/a",  "#N/A", "<NA>", "NaN", "nan",
                                          "-nan", "NAN", "NaT", "NULL", "null", "None", "\\N", "?"};
    for (size_t i = 0; i < KIN_COUNT(MISSING); i++)
        if (text[0] == MISSING[i][0] && strcmp(text, MISSING[i]) == 0)
            return true;
    return false;
}

/* A hash table with open addressing, from a string to its first place in an array. Jansson's, which serves for the
 * names of columns, would take several times the memory for millions of ids. */
typedef struct {
    const char *const *keys;
    size_t *slots; /* a place plus 1, or 0 if the slot is empty */
    size_t mask;
} key_table;

static void free_key_table(key_table *table) {
    free(table->slots);
}

static size_t *slot_of(const key_table *table, const char *key) {
    size_t at = XXH3_64bits(key, strlen(key)) & table->mask;
    while (table->slots[at] && strcmp(table->keys[table->slots[at] - 1], key) != 0)
        at = (at + 1) & table->mask;
    return &table->slots[at];
}

/* Keys that are NULL are left out. */
static kin_status fill_key_table(key_table *table, const char *const *keys, size_t count, kin_error *error) {
    size_t size = 1024; /* Most look-ups of a few keys then end at an empty slot. */
    while (size < 2 * count)
        size *= 2;
    *table = (key_table){keys, kin_allocate_zeros(size, sizeof *table->slots), size - 1};
    if (!table->slots)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = count; i-- > 0;)
        if (keys[i])
            *slot_of(table, keys[i]) = i + 1;
    return KIN_OK;
}

static bool record_match(const key_table *table, const char *key, size_t row, kin_match *matches) {
    const size_t slot = *slot_of(table, key);
    if (slot == 0)
        return false;
    kin_match *match = &matches[slot - 1];
    if (match->row == KIN_NO_ROW)
        match->row = row;
    else if (match->second_row == KIN_NO_ROW)
        match->second_row = row;
    return true;
}

/* Matches were recorded for the first of several equal keys only. */
static void copy_to_equal_keys(const key_table *table, size_t count, kin_match *matches) {
    for (size_t i = 0; i < count; i++)
        if (table->keys[i])
            matches[i] = matches[*slot_of(table, table->keys[i]) - 1];
}

static kin_status match_other_spellings(const kin_text_column *column, size_t rows, const char *const *values,
                                        size_t count, kin_sameness sameness, kin_match *matches, bool *matched_rows,
                                        kin_error *error) {
    KIN_CLEANUP(kin_words_free) kin_words keys = {kin_allocate_zeros(count, sizeof(char *)), 0, count};
    if (!keys.items)
        return KIN_FAIL_MEMORY(error);
    keys.count = count;
    for (size_t i = 0; i < count; i++) {
        if (matches[i].row != KIN_NO_ROW)
            continue;
        keys.items[i] = kin_spelling_key(values[i], sameness);
        if (!keys.items[i])
            return KIN_FAIL_MEMORY(error);
    }
    KIN_CLEANUP(free_key_table) key_table table = {0};
    KIN_TRY(fill_key_table(&table, (const char *const *)keys.items, count, error));
    for (size_t row = 0; row < rows; row++) {
        if (matched_rows[row])
            continue;
        KIN_OWNED char *key = kin_spelling_key(kin_column_cell(column, row), sameness);
        if (!key)
            return KIN_FAIL_MEMORY(error);
        matched_rows[row] = record_match(&table, key, row, matches);
    }
    copy_to_equal_keys(&table, count, matches);
    return KIN_OK;
}

kin_status kin_match_values(const kin_text_column *column, size_t rows, const char *const *values, size_t count,
                            kin_sameness sameness, kin_match *matches, bool *matched_rows, kin_error *error) {
    KIN_OWNED bool *own_flags = matched_rows ? NULL : kin_allocate(rows, sizeof *own_flags);
    matched_rows = matched_rows ? matched_rows : own_flags;
    if (!matched_rows)
        return KIN_FAIL_MEMORY(error);
    KIN_CLEANUP(free_key_table) key_table table = {0};
    KIN_TRY(fill_key_table(&table, values, count, error));
    for (size_t i = 0; i < count; i++)
        matches[i] = (kin_match){KIN_NO_ROW, KIN_NO_ROW};
    for (size_t row = 0; row < rows; row++)
        matched_rows[row] = record_match(&table, kin_column_cell(column, row), row, matches);
    copy_to_equal_keys(&table, count, matches);
    for (size_t i = 0; i < count; i++)
        if (matches[i].row == KIN_NO_ROW)
            return match_other_spellings(column, rows, values, count, sameness, matches, matched_rows, error);
    return KIN_OK;
}

const char **kin_column_cells(const kin_text_column *column, size_t rows) {
    const char **cells = kin_allocate(rows, sizeof *cells);
    for (size_t row = 0; cells && row < rows; row++)
        cells[row] = kin_column_cell(column, row);
    return cells;
}

kin_status kin_count_unique_cells(const kin_text_column *column, size_t rows, size_t *unique, kin_error *error) {
    KIN_OWNED const char **cells = kin_column_cells(column, rows);
    KIN_OWNED kin_match *matches = kin_allocate(rows, sizeof *matches);
    if (!cells || !matches)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(kin_match_values(column, rows, cells, rows, KIN_SAME_TEXT, matches, NULL, error));
    *unique = 0;
    for (size_t row = 0; row < rows; row++)
        *unique += matches[row].second_row == KIN_NO_ROW;
    return KIN_OK;
}
