/* kinscan run */
#include <omp.h>
#include <stdint.h>
#include <string.h>

#include "base/memory.h"
#include "cli/command.h"
#include "harness/runner.h"

enum { MOST_THREADS = 1024 };

static kin_status run_configs(const invocation *call, kin_error *error) {
    KIN_CLEANUP(kin_words_free) kin_words overrides = {0};
    for (size_t i = 0; i < call->flags.count; i++)
        if (strcmp(call->flags.items[i], "set") == 0)
            KIN_TRY(kin_words_add(&overrides, call->values.items[i], strlen(call->values.items[i]), error));
    const char *out = flag_value(call, "out"), *threads = flag_value(call, "threads");
    run_request request = {.configs = &call->operands,
                           .overrides = &overrides,
                           .out = out ? out : "results",
                           .threads = (size_t)omp_get_max_threads(),
                           .force = flag_value(call, "force") != NULL,
                           .group = call->group};
    if (!*request.out)
        return KIN_FAIL(error, KIN_ERROR_CALL, "--out needs the name of a folder");
    if (threads && (!kin_parse_size(threads, &request.threads) || !request.threads || request.threads > MOST_THREADS))
        return KIN_FAIL(error, KIN_ERROR_CALL, "--threads takes a whole number from 1 to %d, not '%s'", MOST_THREADS,
                        threads);
    return run_experiments(&request, error);
}

static const flag run_flags[] = {
    {"out", "DIR", "write to DIR/NAME (default: results)", 'o'},
    {"set", "SECTION.KEY=VALUE", "override a key in every config; may be repeated", 0},
    {"threads", "N", "threads of each process (default: every core)", 0},
    {"force", NULL, "compute everything again, even what an earlier run finished", 0},
    {0},
};

const command run_command = {
    .name = "run",
    .usage = "CONFIG... [flags]",
    .summary = "measure methods on labelled data, and write the results as CSV",
    .flags = (const flag *const[]){run_flags, NULL},
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .spreads = true,
    .run = run_configs,
};
