/* A config with every value checked that can be checked without the data. */
#ifndef KIN_HARNESS_CONFIG_H
#define KIN_HARNESS_CONFIG_H

#include "harness/files.h"
#include "harness/review_config.h"
#include "harness/sweep.h"

typedef struct {
    settings typed;
    char *name;
    numbers sizes, k_multiples, k_rows, alpha_maxima, alphas, prevalences;
    size_t runs, seed, timed_runs, prevalence_runs, mirror_count;
    method_list methods, baselines, prevalence_methods, mirror_methods;
    sweep_grid sweep;
    review_config review;
    bool ranking, save_draws;
} config;

/* `overrides` are SECTION.KEY=VALUE. Call config_free afterwards, even after a failure. */
kin_status config_read(const char *path, const kin_words *overrides, config *setup, kin_error *error);
/* The key's path as seen from the working directory, for free(). */
char *config_path(const config *setup, config_key key);
/* Sets the library's option of the key's name, if the key has a value. */
kin_status config_pass_on(const config *setup, config_key key, kin_options *options, kin_error *error);
/* The options for a search by `method` on one thread. */
kin_status config_search_options(const config *setup, const kin_method_info *method, kin_options **options,
                                 kin_error *error);
void config_free(config *setup);

static inline bool has_part(const config *setup, experiment_part part) {
    return part == PART_REVIEW ? setup->review.wanted : !setup->review.only;
}

kin_status set_number_option(kin_options *options, const char *name, double value, kin_error *error);

#endif
