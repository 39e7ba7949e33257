/* A config as it was typed: the text of each known key, and where it stands. */
#ifndef KIN_HARNESS_SETTINGS_H
#define KIN_HARNESS_SETTINGS_H

#include "base/words.h"

typedef enum {
    KEY_NAME,
    KEY_TITLE,
    KEY_POSITION,
    KEY_GROUP,
    KEY_ABOUT,
    KEY_VECTORS,
    KEY_LABELS,
    KEY_LABEL_COLUMN,
    KEY_CLASS,
    KEY_ARRAY,
    KEY_COLUMNS,
    KEY_IGNORE,
    KEY_ID_COLUMN,
    KEY_MISSING,
    KEY_CATEGORIES,
    KEY_SIZES,
    KEY_RUNS,
    KEY_SEED,
    KEY_METHODS,
    KEY_BASELINES,
    KEY_RANKING,
    KEY_TIMED_RUNS,
    KEY_SAVE_DRAWS,
    KEY_STATISTIC,
    KEY_TAIL,
    KEY_ALPHA_MAX,
    KEY_ALPHA_STEPS,
    KEY_P_VALUES,
    KEY_EXACT,
    KEY_ABLATE_K,
    KEY_ABLATE_ALPHA_MAX,
    KEY_ABLATE_ALPHA,
    KEY_ABLATE_PREVALENCE,
    KEY_PREVALENCE_METHODS,
    KEY_PREVALENCE_RUNS,
    KEY_ABLATE_K_ROWS,
    KEY_ABLATE_MIRROR,
    KEY_MIRROR_METHODS,
    KEY_REVIEW_ANSWERS,
    KEY_REVIEW_EXAMPLES,
    KEY_REVIEW_ROUND,
    KEY_REVIEW_RUNS,
    KEY_REVIEW_CLASSES,
    KEY_REVIEW_METHODS,
    KEY_REVIEW_SAMPLING,
    KEY_REVIEW_ERROR_RATE,
    KEY_REVIEW_RECALL,
    KEY_REVIEW_RECALL_RUNS,
    KEY_REVIEW_CHECK,
    KEY_REVIEW_ONLY,
    KEY_COUNT
} config_key;

typedef struct {
    const char *section, *name;
    const char *fallback; /* NULL if there is none */
    bool quotes_items;    /* a list of the user's names, which may hold commas */
} key_info;

extern const key_info config_keys[KEY_COUNT];

bool is_review_key(config_key key);
bool is_scan(const kin_method_info *method);
/* A baseline is any method but the default and the scans. */
bool is_baseline_method(const kin_method_info *method);
/* A section with a method's name holds that method's keys, each named as the library's option. */
bool is_method_key(config_key key);
bool method_takes_key(const kin_method_info *method, config_key key);

typedef struct {
    char *value; /* NULL if the key was not given */
    size_t line; /* 0 if it came from --set */
} setting;

typedef struct {
    const char *path; /* borrowed */
    setting given[KEY_COUNT];
    setting swept[KEY_COUNT]; /* the lists in [sweep], which takes the keys of methods as SECTION.KEY */
} settings;

/* Call settings_free afterwards, even after a failure. */
kin_status settings_read(const char *path, settings *typed, kin_error *error);
/* Applies SECTION.KEY=VALUE. */
kin_status settings_override(settings *typed, const char *assignment, kin_error *error);
/* The given text unless that is empty, else the default, else NULL. */
const char *settings_text(const settings *typed, config_key key);
/* Passes a status on. A failure becomes the fault of this key, with its place before the message. */
kin_status settings_blame(const settings *typed, config_key key, kin_status status, kin_error *error);
/* The same two for a key's list in [sweep]. */
const char *settings_sweep_text(const settings *typed, config_key key);
kin_status settings_blame_sweep(const settings *typed, config_key key, kin_status status, kin_error *error);
void settings_free(settings *typed);

#endif
