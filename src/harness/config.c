#include "harness/config.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/handles.h"

enum { LONGEST_NAME = 200, MOST_MIRRORS = 1000 };

kin_status set_number_option(kin_options *options, const char *name, double value, kin_error *error) {
    char text[32];
    snprintf(text, sizeof text, "%.17g", value);
    return kin_options_set(options, name, text, error);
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
    if (settings_text(&setup->typed, KEY_BASELINES) || !lists_all(&setup->typed, KEY_METHODS))
        return read_methods(&setup->typed, KEY_BASELINES, &setup->baselines, error);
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
    KIN_TRY(read_numbers(&setup->typed, KEY_SIZES, NUMBER_WHOLE, &setup->sizes, error));
    KIN_TRY(read_count(&setup->typed, KEY_RUNS, 1, MOST_RUNS, &setup->runs, error));
    KIN_TRY(read_count(&setup->typed, KEY_SEED, 0, (size_t)-1, &setup->seed, error));
    KIN_TRY(read_count(&setup->typed, KEY_TIMED_RUNS, 0, MOST_RUNS, &setup->timed_runs, error));
    KIN_TRY(read_methods(&setup->typed, KEY_METHODS, &setup->methods, error));
    KIN_TRY(read_baselines(setup, error));
    KIN_TRY(read_switch(&setup->typed, KEY_RANKING, &setup->ranking, error));
    return read_switch(&setup->typed, KEY_SAVE_DRAWS, &setup->save_draws, error);
}

static kin_status read_ablations(config *setup, kin_error *error) {
    KIN_TRY(read_numbers(&setup->typed, KEY_ABLATE_K, NUMBER_POSITIVE, &setup->k_multiples, error));
    KIN_TRY(read_numbers(&setup->typed, KEY_ABLATE_K_ROWS, NUMBER_WHOLE, &setup->k_rows, error));
    KIN_TRY(read_count(&setup->typed, KEY_ABLATE_MIRROR, 0, MOST_MIRRORS, &setup->mirror_count, error));
    KIN_TRY(read_methods(&setup->typed, KEY_MIRROR_METHODS, &setup->mirror_methods, error));
    KIN_TRY(read_numbers(&setup->typed, KEY_ABLATE_ALPHA_MAX, NUMBER_SHARE, &setup->alpha_maxima, error));
    KIN_TRY(read_numbers(&setup->typed, KEY_ABLATE_ALPHA, NUMBER_SHARE, &setup->alphas, error));
    KIN_TRY(read_numbers(&setup->typed, KEY_ABLATE_PREVALENCE, NUMBER_SHARE, &setup->prevalences, error));
    KIN_TRY(read_methods(&setup->typed, KEY_PREVALENCE_METHODS, &setup->prevalence_methods, error));
    setup->prevalence_runs = setup->runs;
    return read_count(&setup->typed, KEY_PREVALENCE_RUNS, 1, MOST_RUNS, &setup->prevalence_runs, error);
}

kin_status config_read(const char *path, const kin_words *overrides, config *setup, kin_error *error) {
    *setup = (config){0};
    KIN_TRY(settings_read(path, &setup->typed, error));
    for (size_t i = 0; i < overrides->count; i++)
        KIN_TRY(settings_override(&setup->typed, overrides->items[i], error));
    KIN_TRY(check_required(&setup->typed, error));
    KIN_TRY(settings_blame(&setup->typed, KEY_NAME, choose_name(setup, error), error));
    size_t position = 0;
    KIN_TRY(read_count(&setup->typed, KEY_POSITION, 0, MOST_RUNS, &position, error));
    KIN_TRY(read_protocol(setup, error));
    KIN_TRY(read_ablations(setup, error));
    KIN_TRY(review_config_read(&setup->typed, setup->runs, &setup->review, error));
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
    review_config_free(&setup->review);
    *setup = (config){0};
}
