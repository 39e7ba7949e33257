#include "harness/config.h"

#include <gsl/gsl_sort_double.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/handles.h"

enum { LONGEST_NAME = 200, MOST_RUNS = 1000000, MOST_MIRRORS = 1000 };

typedef enum { WHOLE, POSITIVE, SHARE } number_kind;

bool has_method(const method_list *list, const kin_method_info *method) {
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i] == method)
            return true;
    return false;
}

kin_status set_number_option(kin_options *options, const char *name, double value, kin_error *error) {
    char text[32];
    snprintf(text, sizeof text, "%.17g", value);
    return kin_options_set(options, name, text, error);
}

static kin_status parse_numbers(const char *text, number_kind kind, numbers *list, kin_error *error) {
    static const char *const wanted[] = {"a whole number from 1 up", "a number above 0",
                                         "a number strictly between 0 and 1"};
    KIN_CLEANUP(kin_words_free) kin_words words = {0};
    KIN_TRY(kin_words_split(&words, text, error));
    if (words.count == 0)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "the list is empty");
    list->items = kin_allocate(words.count, sizeof *list->items);
    if (!list->items)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < words.count; i++) {
        double value = 0;
        size_t whole = 0;
        if (!kin_parse_real(words.items[i], &value) || value <= 0 || (kind == SHARE && value >= 1) ||
            (kind == WHOLE && !kin_parse_size(words.items[i], &whole)))
            return KIN_FAIL(error, KIN_ERROR_INPUT, "'%s' is not %s (commas separate the items; decimals take a point)",
                            words.items[i], wanted[kind]);
        list->items[list->count++] = value;
    }
    gsl_sort(list->items, 1, list->count);
    for (size_t i = 1; i < list->count; i++)
        if (list->items[i] == list->items[i - 1])
            return KIN_FAIL(error, KIN_ERROR_INPUT, "%g is listed twice", list->items[i]);
    return KIN_OK;
}

static kin_status read_numbers(config *setup, config_key key, number_kind kind, numbers *list, kin_error *error) {
    const char *text = settings_text(&setup->typed, key);
    return text ? settings_blame(&setup->typed, key, parse_numbers(text, kind, list, error), error) : KIN_OK;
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

static kin_status read_methods(config *setup, config_key key, method_list *list, kin_error *error) {
    const char *text = settings_text(&setup->typed, key);
    return text ? settings_blame(&setup->typed, key, parse_methods(text, list, error), error) : KIN_OK;
}

static kin_status read_count(config *setup, config_key key, size_t least, size_t most, size_t *count,
                             kin_error *error) {
    const char *text = settings_text(&setup->typed, key);
    if (!text || (kin_parse_size(text, count) && *count >= least && *count <= most))
        return KIN_OK;
    kin_error_set(error, KIN_ERROR_INPUT, "'%s' is not a whole number from %zu to %zu", text, least, most);
    return settings_blame(&setup->typed, key, KIN_ERROR_INPUT, error);
}

static kin_status read_switch(config *setup, config_key key, bool *on, kin_error *error) {
    static const char *const answers[] = {"no", "yes", "false", "true", "off", "on", "0", "1"};
    const char *text = settings_text(&setup->typed, key);
    for (size_t i = 0; i < KIN_COUNT(answers); i++)
        if (strcasecmp(text, answers[i]) == 0) {
            *on = i % 2;
            return KIN_OK;
        }
    kin_error_set(error, KIN_ERROR_INPUT, "'%s' is neither yes nor no", text);
    return settings_blame(&setup->typed, key, KIN_ERROR_INPUT, error);
}

static kin_status choose_name(config *setup, kin_error *error) {
    const char *given = settings_text(&setup->typed, KEY_NAME), *slash = strrchr(setup->typed.path, '/');
    const char *file = slash ? slash + 1 : setup->typed.path, *dot = strrchr(file, '.');
    setup->name = given ? strdup(given) : strndup(file, dot ? (size_t)(dot - file) : strlen(file));
    if (!setup->name)
        return KIN_FAIL_MEMORY(error);
    const char *name = setup->name;
    if (*name && *name != '.' && !strpbrk(name, "/\\\t\r\n") && strlen(name) <= LONGEST_NAME)
        return KIN_OK;
    return KIN_FAIL(error, KIN_ERROR_INPUT,
                    "'%s' cannot name a folder: use 1 to %d bytes, with no slash and no dot at the start", name,
                    LONGEST_NAME);
}

static kin_status check_required(const settings *typed, kin_error *error) {
    static const config_key required[] = {KEY_VECTORS, KEY_CLASS};
    for (size_t i = 0; i < KIN_COUNT(required); i++)
        if (!settings_text(typed, required[i]))
            return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: [dataset] needs a value for '%s'", typed->path,
                            config_keys[required[i]].name);
    if (!settings_text(typed, KEY_LABELS) == !settings_text(typed, KEY_LABEL_COLUMN))
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: [dataset] needs exactly one of 'labels' and 'label_column'",
                        typed->path);
    return KIN_OK;
}

static kin_status check_method_keys(const config *setup, kin_error *error) {
    KIN_CLEANUP(kin_options_free_at) kin_options *options = NULL;
    KIN_TRY(kin_options_create(&options, error));
    for (config_key key = 0; key < KEY_COUNT; key++)
        if (is_method_key(key))
            KIN_TRY(config_pass_on(setup, key, options, error));
    return KIN_OK;
}

/* With `methods = all`, the baselines are by default all methods but the default one and the scans. */
static kin_status read_baselines(config *setup, kin_error *error) {
    const char *methods = settings_text(&setup->typed, KEY_METHODS);
    if (settings_text(&setup->typed, KEY_BASELINES) || !methods || strcasecmp(methods, "all") != 0)
        return read_methods(setup, KEY_BASELINES, &setup->baselines, error);
    method_list *list = &setup->baselines;
    list->items = kin_allocate(setup->methods.count, sizeof(const kin_method_info *));
    if (!list->items)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < setup->methods.count; i++)
        if (is_baseline_method(setup->methods.items[i]))
            list->items[list->count++] = setup->methods.items[i];
    return KIN_OK;
}

static kin_status read_protocol(config *setup, kin_error *error) {
    KIN_TRY(read_numbers(setup, KEY_SIZES, WHOLE, &setup->sizes, error));
    KIN_TRY(read_count(setup, KEY_RUNS, 1, MOST_RUNS, &setup->runs, error));
    KIN_TRY(read_count(setup, KEY_SEED, 0, (size_t)-1, &setup->seed, error));
    KIN_TRY(read_count(setup, KEY_TIMED_RUNS, 0, MOST_RUNS, &setup->timed_runs, error));
    KIN_TRY(read_methods(setup, KEY_METHODS, &setup->methods, error));
    KIN_TRY(read_baselines(setup, error));
    KIN_TRY(read_switch(setup, KEY_RANKING, &setup->ranking, error));
    return read_switch(setup, KEY_SAVE_DRAWS, &setup->save_draws, error);
}

static kin_status read_ablations(config *setup, kin_error *error) {
    KIN_TRY(read_numbers(setup, KEY_ABLATE_K, POSITIVE, &setup->k_multiples, error));
    KIN_TRY(read_numbers(setup, KEY_ABLATE_K_ROWS, WHOLE, &setup->k_rows, error));
    KIN_TRY(read_count(setup, KEY_ABLATE_MIRROR, 0, MOST_MIRRORS, &setup->mirror_count, error));
    KIN_TRY(read_methods(setup, KEY_MIRROR_METHODS, &setup->mirror_methods, error));
    KIN_TRY(read_numbers(setup, KEY_ABLATE_ALPHA_MAX, SHARE, &setup->alpha_maxima, error));
    KIN_TRY(read_numbers(setup, KEY_ABLATE_ALPHA, SHARE, &setup->alphas, error));
    KIN_TRY(read_numbers(setup, KEY_ABLATE_PREVALENCE, SHARE, &setup->prevalences, error));
    KIN_TRY(read_methods(setup, KEY_PREVALENCE_METHODS, &setup->prevalence_methods, error));
    setup->prevalence_runs = setup->runs;
    return read_count(setup, KEY_PREVALENCE_RUNS, 1, MOST_RUNS, &setup->prevalence_runs, error);
}

kin_status config_read(const char *path, const kin_words *overrides, config *setup, kin_error *error) {
    *setup = (config){0};
    KIN_TRY(settings_read(path, &setup->typed, error));
    for (size_t i = 0; i < overrides->count; i++)
        KIN_TRY(settings_override(&setup->typed, overrides->items[i], error));
    KIN_TRY(check_required(&setup->typed, error));
    KIN_TRY(settings_blame(&setup->typed, KEY_NAME, choose_name(setup, error), error));
    size_t position = 0;
    KIN_TRY(read_count(setup, KEY_POSITION, 0, MOST_RUNS, &position, error));
    KIN_TRY(read_protocol(setup, error));
    KIN_TRY(read_ablations(setup, error));
    KIN_TRY(check_method_keys(setup, error));
    return sweep_read(&setup->typed, &setup->sweep, error);
}

char *config_path(const config *setup, config_key key) {
    const char *path = settings_text(&setup->typed, key), *slash = strrchr(setup->typed.path, '/');
    const int folder_length = slash && *path != '/' ? (int)(slash + 1 - setup->typed.path) : 0;
    return kin_format("%.*s%s", folder_length, setup->typed.path, path);
}

kin_status config_pass_on(const config *setup, config_key key, kin_options *options, kin_error *error) {
    const char *text = settings_text(&setup->typed, key);
    if (!text)
        return KIN_OK;
    return settings_blame(&setup->typed, key, kin_options_set(options, config_keys[key].name, text, error), error);
}

kin_status config_search_options(const config *setup, const kin_method_info *method, kin_options **options,
                                 kin_error *error) {
    KIN_TRY(kin_options_create(options, error));
    KIN_TRY(kin_options_set(*options, "method", method->name, error));
    KIN_TRY(kin_options_set(*options, "threads", "1", error));
    for (config_key key = 0; key < KEY_COUNT; key++)
        if (method_takes_key(method, key))
            KIN_TRY(config_pass_on(setup, key, *options, error));
    return KIN_OK;
}

void config_free(config *setup) {
    settings_free(&setup->typed);
    free(setup->name);
    free(setup->sizes.items);
    free(setup->k_multiples.items);
    free(setup->k_rows.items);
    free(setup->alpha_maxima.items);
    free(setup->alphas.items);
    free(setup->prevalences.items);
    free(setup->methods.items);
    free(setup->baselines.items);
    free(setup->prevalence_methods.items);
    free(setup->mirror_methods.items);
    sweep_free(&setup->sweep);
    *setup = (config){0};
}
