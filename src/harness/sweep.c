#include "harness/sweep.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/handles.h"

/* Words in lower case and numbers without needless digits, so that the results do not depend on the spelling. */
static char *normal_spelling(const char *value) {
    double number = 0;
    char *spelt = kin_parse_real(value, &number) ? kin_format("%.15g", number) : strdup(value);
    for (char *at = spelt; at && *at; at++)
        *at = (char)tolower((unsigned char)*at);
    return spelt;
}

static kin_status parse_values(const char *text, config_key key, kin_words *values, kin_error *error) {
    KIN_CLEANUP(kin_words_free) kin_words words = {0};
    KIN_CLEANUP(kin_options_free_at) kin_options *options = NULL;
    KIN_TRY(kin_words_split(&words, text, error));
    KIN_TRY(kin_options_create(&options, error));
    if (words.count == 0)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "the list is empty");
    for (size_t i = 0; i < words.count; i++) {
        KIN_OWNED char *value = normal_spelling(words.items[i]);
        if (!value)
            return KIN_FAIL_MEMORY(error);
        KIN_TRY(kin_options_set(options, config_keys[key].name, words.items[i], error));
        KIN_TRY(kin_options_set(options, config_keys[key].name, value, error));
        /* A list beyond the limit is refused anyway, and need not be searched to its end. */
        for (size_t j = 0; j < kin_min(i, MOST_COMBINATIONS); j++)
            if (strcmp(values->items[j], value) == 0)
                return KIN_FAIL(error, KIN_ERROR_INPUT, "%s is listed twice", value);
        KIN_TRY(kin_words_add(values, value, strlen(value), error));
    }
    return KIN_OK;
}

/* The longest list takes the blame for a grid that is too large. */
static kin_status count_combinations(const settings *typed, sweep_grid *grid, kin_error *error) {
    char factors[24 * KEY_COUNT] = "";
    double size = 1;
    config_key longest = 0;
    for (config_key key = 0; key < KEY_COUNT; key++) {
        const size_t count = grid->values[key].count, used = strlen(factors);
        if (count == 0)
            continue;
        snprintf(factors + used, sizeof factors - used, "%s%zu", used ? " x " : "", count);
        size *= (double)count;
        if (count > grid->values[longest].count)
            longest = key;
    }
    if (size <= MOST_COMBINATIONS) {
        grid->combination_count = *factors ? (size_t)size : 0;
        return KIN_OK;
    }
    kin_error_set(error, KIN_ERROR_INPUT,
                  "the sweep has %.0f combinations (%s values), and at most %d are allowed: shorten the lists, or "
                  "split them over several configs",
                  size, factors, MOST_COMBINATIONS);
    return settings_blame_sweep(typed, longest, KIN_ERROR_INPUT, error);
}

kin_status sweep_read(const settings *typed, sweep_grid *grid, kin_error *error) {
    *grid = (sweep_grid){0};
    for (config_key key = 0; key < KEY_COUNT; key++) {
        const char *text = settings_sweep_text(typed, key);
        if (text)
            KIN_TRY(settings_blame_sweep(typed, key, parse_values(text, key, &grid->values[key], error), error));
    }
    return count_combinations(typed, grid, error);
}

/* Which of a swept key's values a combination has. */
static size_t choice_of(const sweep_grid *grid, size_t combination, config_key key) {
    for (config_key later = key + 1; later < KEY_COUNT; later++)
        combination /= kin_max(grid->values[later].count, 1);
    return combination % grid->values[key].count;
}

const char *sweep_value(const sweep_grid *grid, size_t combination, const kin_method_info *method, config_key key) {
    const bool swept = grid->values[key].count && method_takes_key(method, key);
    return swept ? grid->values[key].items[choice_of(grid, combination, key)] : NULL;
}

bool sweep_applies(const sweep_grid *grid, size_t combination, const kin_method_info *method) {
    bool takes_any = false;
    for (config_key key = 0; key < KEY_COUNT; key++) {
        if (grid->values[key].count == 0)
            continue;
        if (method_takes_key(method, key))
            takes_any = true;
        else if (choice_of(grid, combination, key) > 0)
            return false;
    }
    return takes_any;
}

kin_status sweep_pass_on(const sweep_grid *grid, size_t combination, const kin_method_info *method,
                         kin_options *options, kin_error *error) {
    for (config_key key = 0; key < KEY_COUNT; key++) {
        const char *value = sweep_value(grid, combination, method, key);
        if (value)
            KIN_TRY(kin_options_set(options, config_keys[key].name, value, error));
    }
    return KIN_OK;
}

void sweep_free(sweep_grid *grid) {
    for (config_key key = 0; key < KEY_COUNT; key++)
        kin_words_free(&grid->values[key]);
}
