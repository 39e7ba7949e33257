/* Running configs: over threads and ranks, and on from where an earlier run stopped. */
#ifndef KIN_HARNESS_RUNNER_H
#define KIN_HARNESS_RUNNER_H

#include "base/group.h"
#include "base/words.h"

typedef struct {
    const kin_words *configs;
    const kin_words *overrides; /* SECTION.KEY=VALUE, for every config */
    const char *out;
    size_t threads; /* of this process */
    bool force;     /* reuse no finished work */
    const kin_group *group;
} run_request;

/* Checks every config and its data before it starts on the first. `error` must not be NULL. */
kin_status run_experiments(const run_request *request, kin_error *error);

#endif
