#include "harness/values.h"

#include <gsl/gsl_sort_double.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"

static const struct {
    const char *description;
    bool whole, may_be_0, below_1;
} number_kinds[] = {
    [NUMBER_WHOLE] = {"a whole number from 1 up", .whole = true},
    [NUMBER_WHOLE_OR_0] = {"a whole number", .whole = true, .may_be_0 = true},
    [NUMBER_POSITIVE] = {.description = "a number above 0"},
    [NUMBER_SHARE] = {"a number strictly between 0 and 1", .below_1 = true},
    [NUMBER_SHARE_OR_0] = {"a number from 0 to below 1", .may_be_0 = true, .below_1 = true},
};

bool has_method(const method_list *list, const kin_method_info *method) {
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i] == method)
            return true;
    return false;
}

bool lists_all(const settings *typed, config_key key) {
    const char *text = settings_text(typed, key);
    return text && strcasecmp(text, "all") == 0;
}

static bool parse_number(const char *text, number_kind kind, double *value) {
    size_t whole = 0;
    return kin_parse_real(text, value) && (*value > 0 || (*value == 0 && number_kinds[kind].may_be_0)) &&
           (*value < 1 || !number_kinds[kind].below_1) && (!number_kinds[kind].whole || kin_parse_size(text, &whole));
}

static kin_status parse_numbers(const char *text, number_kind kind, numbers *list, kin_error *error) {
    KIN_CLEANUP(kin_words_free) kin_words words = {0};
    KIN_TRY(kin_words_split(&words, text, error));
    if (words.count == 0)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "the list is empty");
    list->items = kin_allocate(words.count, sizeof *list->items);
    if (!list->items)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < words.count; i++) {
        double value = 0;
        if (!parse_number(words.items[i], kind, &value))
            return KIN_FAIL(error, KIN_ERROR_INPUT, "'%s' is not %s (commas separate the items; decimals take a point)",
                            words.items[i], number_kinds[kind].description);
        list->items[list->count++] = value;
    }
    gsl_sort(list->items, 1, list->count);
    for (size_t i = 1; i < list->count; i++)
        if (list->items[i] == list->items[i - 1])
            return KIN_FAIL(error, KIN_ERROR_INPUT, "%g is listed twice", list->items[i]);
    return KIN_OK;
}

kin_status read_numbers(const settings *typed, config_key key, number_kind kind, numbers *list, kin_error *error) {
    const char *text = settings_text(typed, key);
    return text ? settings_blame(typed, key, parse_numbers(text, kind, list, error), error) : KIN_OK;
}

static kin_status parse_methods(const char *text, method_list *list, kin_error *error) {
    KIN_CLEANUP(kin_words_free) kin_words known = {0};
    KIN_CLEANUP(kin_words_free) kin_words words = {0};
    for (size_t i = 0; kin_method_at(i); i++)
        KIN_TRY(kin_words_add(&known, kin_method_at(i)->name, strlen(kin_method_at(i)->name), error));
    const bool all = strcasecmp(text, "all") == 0;
    if (!all)
        KIN_TRY(kin_words_split(&words, text, error));
    const kin_words *wanted = all ? &known : &words;
    if (wanted->count == 0)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "the list is empty");
    list->items = kin_allocate(wanted->count, sizeof(const kin_method_info *));
    if (!list->items)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < wanted->count; i++) {
        const char *word = wanted->items[i];
        const kin_method_info *method =
            kin_method_at(kin_nearest_word(word, (const char *const *)known.items, known.count));
        if (strcasecmp(word, method->name) != 0)
            return KIN_FAIL(error, KIN_ERROR_INPUT, "there is no method '%s'; the nearest is '%s'", word, method->name);
        if (has_method(list, method))
            return KIN_FAIL(error, KIN_ERROR_INPUT, "%s is listed twice", method->name);
        list->items[list->count++] = method;
    }
    return KIN_OK;
}

kin_status read_methods(const settings *typed, config_key key, method_list *list, kin_error *error) {
    const char *text = settings_text(typed, key);
    return text ? settings_blame(typed, key, parse_methods(text, list, error), error) : KIN_OK;
}

kin_status read_count(const settings *typed, config_key key, size_t least, size_t most, size_t *count,
                      kin_error *error) {
    const char *text = settings_text(typed, key);
    if (!text || (kin_parse_size(text, count) && *count >= least && *count <= most))
        return KIN_OK;
    kin_error_set(error, KIN_ERROR_INPUT, "'%s' is not a whole number from %zu to %zu", text, least, most);
    return settings_blame(typed, key, KIN_ERROR_INPUT, error);
}

kin_status read_switch(const settings *typed, config_key key, bool *on, kin_error *error) {
    static const struct {
        const char *off, *on;
    } spellings[] = {{"no", "yes"}, {"false", "true"}, {"off", "on"}, {"0", "1"}};
    const char *text = settings_text(typed, key);
    for (size_t i = 0; i < KIN_COUNT(spellings); i++) {
        *on = strcasecmp(text, spellings[i].on) == 0;
        if (*on || strcasecmp(text, spellings[i].off) == 0)
            return KIN_OK;
    }
    kin_error_set(error, KIN_ERROR_INPUT, "'%s' is neither yes nor no", text);
    return settings_blame(typed, key, KIN_ERROR_INPUT, error);
}
