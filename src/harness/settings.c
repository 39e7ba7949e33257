#include "harness/settings.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "harness/ini_file.h"

const key_info config_keys[KEY_COUNT] = {
    [KEY_NAME] = {"dataset", "name", NULL, false},
    [KEY_TITLE] = {"dataset", "title", NULL, false},
    [KEY_POSITION] = {"dataset", "position", NULL, false},
    [KEY_GROUP] = {"dataset", "group", NULL, false},
    [KEY_ABOUT] = {"dataset", "about", NULL, false},
    [KEY_VECTORS] = {"dataset", "vectors", NULL, false},
    [KEY_LABELS] = {"dataset", "labels", NULL, false},
    [KEY_LABEL_COLUMN] = {"dataset", "label_column", NULL, false},
    [KEY_CLASS] = {"dataset", "class", NULL, true},
    [KEY_ARRAY] = {"dataset", "array", NULL, false},
    [KEY_COLUMNS] = {"dataset", "columns", NULL, true},
    [KEY_IGNORE] = {"dataset", "ignore", NULL, true},
    [KEY_ID_COLUMN] = {"dataset", "id_column", NULL, false},
    [KEY_MISSING] = {"dataset", "missing", NULL, false},
    [KEY_CATEGORIES] = {"dataset", "categories", NULL, true},
    [KEY_SIZES] = {"protocol", "sizes", "1, 2, 4, 8, 16, 32, 64", false},
    [KEY_RUNS] = {"protocol", "runs", "50", false},
    [KEY_SEED] = {"protocol", "seed", "0", false},
    [KEY_METHODS] = {"protocol", "methods", "scan, kdtree-pre, kdtree-post", false},
    [KEY_BASELINES] = {"protocol", "baselines", NULL, false},
    [KEY_RANKING] = {"protocol", "ranking", "no", false},
    [KEY_TIMED_RUNS] = {"protocol", "timed_runs", "0", false},
    [KEY_SAVE_DRAWS] = {"protocol", "save_draws", "no", false},
    [KEY_STATISTIC] = {"scan", "statistic", NULL, false},
    [KEY_TAIL] = {"scan", "tail", NULL, false},
    [KEY_ALPHA_MAX] = {"scan", "alpha_max", NULL, false},
    [KEY_ALPHA_STEPS] = {"scan", "alpha_steps", NULL, false},
    [KEY_P_VALUES] = {"scan", "p_values", NULL, false},
    [KEY_EXACT] = {"contrast", "exact", NULL, false},
    [KEY_ABLATE_K] = {"ablation", "k", NULL, false},
    [KEY_ABLATE_ALPHA_MAX] = {"ablation", "alpha_max", NULL, false},
    [KEY_ABLATE_ALPHA] = {"ablation", "alpha", NULL, false},
    [KEY_ABLATE_PREVALENCE] = {"ablation", "prevalence", NULL, false},
    [KEY_PREVALENCE_METHODS] = {"ablation", "prevalence_methods", NULL, false},
    [KEY_PREVALENCE_RUNS] = {"ablation", "prevalence_runs", NULL, false},
    [KEY_ABLATE_K_ROWS] = {"ablation", "k_rows", NULL, false},
    [KEY_ABLATE_MIRROR] = {"ablation", "mirror", NULL, false},
    [KEY_MIRROR_METHODS] = {"ablation", "mirror_methods", NULL, false},
    [KEY_REVIEW_ANSWERS] = {"review", "answers", "0, 10, 20, 30, 60", false},
    [KEY_REVIEW_EXAMPLES] = {"review", "examples", "3", false},
    [KEY_REVIEW_ROUND] = {"review", "round", "5", false},
    [KEY_REVIEW_RUNS] = {"review", "runs", NULL, false},
    [KEY_REVIEW_CLASSES] = {"review", "classes", NULL, false},
    [KEY_REVIEW_METHODS] = {"review", "methods", "all", false},
    [KEY_REVIEW_SAMPLING] = {"review", "sampling", "uncertainty, relevance", false},
    [KEY_REVIEW_ERROR_RATE] = {"review", "error_rate", NULL, false},
    [KEY_REVIEW_RECALL] = {"review", "recall", NULL, false},
    [KEY_REVIEW_RECALL_RUNS] = {"review", "recall_runs", NULL, false},
    [KEY_REVIEW_CHECK] = {"review", "check", NULL, false},
    [KEY_REVIEW_ONLY] = {"review", "only", "no", false},
};

static const char SWEEP_SECTION[] = "sweep";

bool is_review_key(config_key key) {
    return strcmp(config_keys[key].section, "review") == 0;
}

bool is_scan(const kin_method_info *method) {
    return strncmp(method->name, "scan", strlen("scan")) == 0;
}

bool is_baseline_method(const kin_method_info *method) {
    return !is_scan(method) && strcmp(method->name, kin_method_at(0)->name) != 0;
}

bool method_takes_key(const kin_method_info *method, config_key key) {
    if (key == KEY_TAIL && strcmp(method->name, "scan-both") == 0)
        return false;
    return strcmp(config_keys[key].section, is_scan(method) ? "scan" : method->name) == 0;
}

bool is_method_key(config_key key) {
    for (size_t i = 0; kin_method_at(i); i++)
        if (method_takes_key(kin_method_at(i), key))
            return true;
    return false;
}

/* Text pasted from a web page has no-break spaces where it shows spaces. */
static const char NO_BREAK_SPACE[] = "\xC2\xA0";

/* The length in bytes of the space that the text begins with, or 0. */
static size_t leading_space(const char *text) {
    if (strncmp(text, NO_BREAK_SPACE, strlen(NO_BREAK_SPACE)) == 0)
        return strlen(NO_BREAK_SPACE);
    return isspace((unsigned char)*text) ? 1 : 0;
}

static char *trim(char *text) {
    while (leading_space(text))
        text += leading_space(text);
    char *end = text;
    for (char *at = text; *at;)
        if (leading_space(at))
            at += leading_space(at);
        else
            end = ++at;
    *end = '\0';
    return text;
}

/* A key as a config spells it, and where its text is kept. */
typedef struct {
    const char *section;
    char name[64];
    bool quotes_items;
    setting *slot;
} key_place;

static key_place plain_place(settings *typed, config_key key) {
    key_place place = {config_keys[key].section, "", config_keys[key].quotes_items, &typed->given[key]};
    snprintf(place.name, sizeof place.name, "%s", config_keys[key].name);
    return place;
}

static key_place sweep_place(settings *typed, config_key key) {
    key_place place = {SWEEP_SECTION, "", false, &typed->swept[key]};
    snprintf(place.name, sizeof place.name, "%s.%s", config_keys[key].section, config_keys[key].name);
    return place;
}

static key_place nearest_place(settings *typed, const char *section, const char *name) {
    key_place known[2 * KEY_COUNT]; /* each key in its own section, and perhaps in [sweep] */
    size_t known_count = 0;
    for (config_key key = 0; key < KEY_COUNT; key++) {
        known[known_count++] = plain_place(typed, key);
        if (!is_method_key(key))
            continue;
        known[known_count++] = sweep_place(typed, key);
        if (strcasecmp(section, SWEEP_SECTION) == 0 && strcasecmp(name, config_keys[key].name) == 0)
            return known[known_count - 1]; /* the method's name was left out */
    }
    /* This section's keys come first, so that they win a tie for the nearest. */
    const key_place *candidates[KIN_COUNT(known)];
    size_t count = 0;
    for (size_t i = 0; i < known_count; i++)
        if (strcasecmp(section, known[i].section) == 0)
            candidates[count++] = &known[i];
    for (size_t i = 0; i < known_count; i++)
        if (strcasecmp(section, known[i].section) != 0)
            candidates[count++] = &known[i];
    const char *names[KIN_COUNT(known)];
    for (size_t i = 0; i < count; i++)
        names[i] = candidates[i]->name;
    return *candidates[kin_nearest_word(name, names, count)];
}

/* `section` and `name` are changed in place. */
static kin_status find_key(settings *typed, char *section, char *name, key_place *place, kin_error *error) {
    section = trim(section);
    name = trim(name);
    for (char *dash = strchr(name, '-'); dash; dash = strchr(dash, '-'))
        *dash = '_';
    *place = nearest_place(typed, section, name);
    if (strcasecmp(section, place->section) == 0 && strcasecmp(name, place->name) == 0)
        return KIN_OK;
    if (!*section)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "'%s' stands before any section; the nearest key is '%s' in [%s]", name,
                        place->name, place->section);
    return KIN_FAIL(error, KIN_ERROR_INPUT, "there is no key '%s' in [%s]%s; the nearest is '%s' in [%s]", name,
                    section,
                    strcasecmp(section, SWEEP_SECTION) == 0 ? ", which takes a method's keys as METHOD.KEY" : "",
                    place->name, place->section);
}

static kin_status store(const key_place *place, char *value, size_t line, kin_error *error) {
    value = trim(value);
    const size_t length = strlen(value);
    const bool quoted = !place->quotes_items && *value == '"' && strchr(value + 1, '"') == value + length - 1;
    free(place->slot->value);
    *place->slot = (setting){quoted ? strndup(value + 1, length - 2) : strdup(value), line};
    return place->slot->value ? KIN_OK : KIN_FAIL_MEMORY(error);
}

static kin_status add_entry(void *typed, const ini_entry *entry, kin_error *error) {
    key_place place;
    KIN_TRY(find_key(typed, entry->section, entry->name, &place, error));
    if (place.slot->value)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "'%s' was already given on line %zu", place.name, place.slot->line);
    return store(&place, entry->value, entry->line, error);
}

kin_status settings_read(const char *path, settings *typed, kin_error *error) {
    *typed = (settings){.path = path};
    return ini_file_read(path, add_entry, typed, error);
}

kin_status settings_override(settings *typed, const char *assignment, kin_error *error) {
    KIN_OWNED char *section = strdup(assignment);
    if (!section)
        return KIN_FAIL_MEMORY(error);
    char *dot = strchr(section, '.'), *equals = strchr(section, '=');
    if (!dot || !equals || equals < dot)
        return KIN_FAIL(error, KIN_ERROR_CALL, "--set takes SECTION.KEY=VALUE, not '%s'", assignment);
    *dot = *equals = '\0';
    key_place place;
    if (find_key(typed, section, dot + 1, &place, error) == KIN_OK)
        return store(&place, equals + 1, 0, error);
    kin_error_prefix(error, "--set");
    return error->status = KIN_ERROR_CALL;
}

const char *settings_text(const settings *typed, config_key key) {
    const char *value = typed->given[key].value;
    return value && *value ? value : config_keys[key].fallback;
}

kin_status settings_blame(const settings *typed, config_key key, kin_status status, kin_error *error) {
    if (status == KIN_OK)
        return KIN_OK;
    const key_info *info = &config_keys[key];
    if (typed->given[key].line)
        kin_error_prefix(error, "%s: line %zu: %s", typed->path, typed->given[key].line, info->name);
    else if (typed->given[key].value)
        kin_error_prefix(error, "%s: --set %s.%s", typed->path, info->section, info->name);
    else
        kin_error_prefix(error, "%s: [%s] %s", typed->path, info->section, info->name);
    return error->status = status == KIN_ERROR_CALL ? KIN_ERROR_INPUT : status;
}

const char *settings_sweep_text(const settings *typed, config_key key) {
    const char *value = typed->swept[key].value;
    return value && *value ? value : NULL;
}

kin_status settings_blame_sweep(const settings *typed, config_key key, kin_status status, kin_error *error) {
    if (status == KIN_OK)
        return KIN_OK;
    const key_info *info = &config_keys[key];
    if (typed->swept[key].line)
        kin_error_prefix(error, "%s: line %zu: %s.%s", typed->path, typed->swept[key].line, info->section, info->name);
    else
        kin_error_prefix(error, "%s: --set %s.%s.%s", typed->path, SWEEP_SECTION, info->section, info->name);
    return error->status = status == KIN_ERROR_CALL ? KIN_ERROR_INPUT : status;
}

void settings_free(settings *typed) {
    for (config_key key = 0; key < KEY_COUNT; key++) {
        kin_free_at(&typed->given[key].value);
        kin_free_at(&typed->swept[key].value);
    }
}
