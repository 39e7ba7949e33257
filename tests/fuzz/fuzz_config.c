/* Configs, and the assignments of --set. No data is opened, since the paths in them are the fuzzer's. */
#include <math.h>
#include <string.h>

#include "base/handles.h"
#include "harness/config.h"
#include "readers.h"

static void require_ascending(const numbers *list, double limit) {
    for (size_t i = 0; i < list->count; i++)
        require(list->items[i] > (i ? list->items[i - 1] : 0) && list->items[i] < limit);
}

/* A config that was accepted must not fail halfway through a run, nor write outside its folder. */
static void require_runnable(const config *setup) {
    require(*setup->name && *setup->name != '.' && !strchr(setup->name, '/'));
    require(setup->runs > 0 && setup->prevalence_runs > 0 && setup->sizes.count > 0 && setup->methods.count > 0);
    require_ascending(&setup->sizes, INFINITY);
    require_ascending(&setup->k_multiples, INFINITY);
    require_ascending(&setup->k_rows, INFINITY);
    require(setup->sweep.combination_count <= MOST_COMBINATIONS);
    require_ascending(&setup->alpha_maxima, 1);
    require_ascending(&setup->alphas, 1);
    require_ascending(&setup->prevalences, 1);
    for (size_t i = 0; i < setup->methods.count; i++) {
        KIN_CLEANUP(kin_options_free_at) kin_options *options = NULL;
        kin_error error;
        require(config_search_options(setup, setup->methods.items[i], &options, &error) == KIN_OK);
        for (size_t j = 0; j < setup->alpha_maxima.count; j++)
            require(set_number_option(options, "alpha_max", setup->alpha_maxima.items[j], &error) == KIN_OK);
        for (size_t j = 0; j < setup->sweep.combination_count; j++)
            require(sweep_pass_on(&setup->sweep, j, setup->methods.items[i], options, &error) == KIN_OK);
        for (size_t j = 0; j < setup->alphas.count; j++)
            require(set_number_option(options, "alpha", setup->alphas.items[j], &error) == KIN_OK);
    }
}

static void try_config(const uint8_t *data, size_t size, const kin_words *overrides) {
    char *path = write_input(".ini", data, size);
    KIN_CLEANUP(config_free) config setup = {0};
    kin_error error = {0};
    if (config_read(path, overrides, &setup, &error) == KIN_OK)
        require_runnable(&setup);
    else
        require(strstr(error.message, path) == error.message || strstr(error.message, "--set") == error.message);
    remove_input(path);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const uint8_t SMALLEST[] = "[dataset]\nvectors = a\nlabels = b\nclass = c\n";
    KIN_CLEANUP(kin_words_free) kin_words overrides = {0};
    try_config(data, size, &overrides);
    require(kin_words_add(&overrides, size ? (const char *)data : "", size, NULL) == KIN_OK);
    try_config(SMALLEST, sizeof SMALLEST - 1, &overrides);
    return 0;
}
