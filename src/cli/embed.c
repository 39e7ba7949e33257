/* kinscan embed. The Python package does the work, in a program of its own. */
#include <errno.h>
#include <stdint.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "cli/command.h"

static char program[] = "kinscan-embed";

static kin_status embed(const invocation *call, kin_error *error) {
    KIN_OWNED char **arguments = kin_allocate_zeros(call->operands.count + 2, sizeof *arguments);
    if (!arguments)
        return KIN_FAIL_MEMORY(error);
    arguments[0] = program;
    bool wants_help = false;
    for (size_t i = 0; i < call->operands.count; i++) {
        arguments[i + 1] = call->operands.items[i];
        wants_help |= strcmp(arguments[i + 1], "--help") == 0 || strcmp(arguments[i + 1], "-h") == 0;
    }
    execvp(program, arguments);
    /* A folder on the PATH that cannot be searched gives EACCES in place of ENOENT. */
    if (errno != ENOENT && errno != EACCES)
        return KIN_FAIL_SYSTEM(error, program, "start");
    if (!wants_help)
        return KIN_FAIL(error, KIN_ERROR_SYSTEM, "embed " NEEDS_EMBED_PACKAGE ", which puts %s on the PATH", program);
    print_help(&embed_command);
    return KIN_OK;
}

static const flag embed_flags[] = {
    {"out", "FILE", "the file to write (default: the name of TEXTS with .kin)", 'o'},
    {"column", "NAME", "the column of a table that holds the texts", 0},
    {"model", "NAME", "a model on the Hugging Face hub, or a folder", 0},
    {0},
};

const command embed_command = {
    .name = "embed",
    .usage = "TEXTS [flags]",
    .summary = "turn texts into vectors to search; " NEEDS_EMBED_PACKAGE,
    .flags = (const flag *const[]){embed_flags, NULL},
    .most_operands = SIZE_MAX,
    .forwards = true,
    .run = embed,
};
