/* The grid of a config's [sweep] section: every combination of the values listed for the methods' keys. */
#ifndef KIN_HARNESS_SWEEP_H
#define KIN_HARNESS_SWEEP_H

#include "harness/settings.h"

enum { MOST_COMBINATIONS = 1000 };

/* Combinations count from 0, and the last key's value changes fastest. */
typedef struct {
    kin_words values[KEY_COUNT]; /* in one spelling; empty for a key that is not swept */
    size_t combination_count;    /* 0 without a sweep */
} sweep_grid;

/* Checks every value and the size of the grid. Call sweep_free afterwards, even after a failure. */
kin_status sweep_read(const settings *typed, sweep_grid *grid, kin_error *error);
/* A key's value in a combination. NULL if the key is not swept, or if the method does not take it. */
const char *sweep_value(const sweep_grid *grid, size_t combination, const kin_method_info *method, config_key key);
/* False if the method takes no swept key, or if an earlier combination gives it the same values. */
bool sweep_applies(const sweep_grid *grid, size_t combination, const kin_method_info *method);
/* Sets the options that a combination gives the method. */
kin_status sweep_pass_on(const sweep_grid *grid, size_t combination, const kin_method_info *method,
                         kin_options *options, kin_error *error);
void sweep_free(sweep_grid *grid);

#endif
