/* The commands, and the flags that they parse. */
#ifndef KIN_CLI_COMMAND_H
#define KIN_CLI_COMMAND_H

#include "base/group.h"
#include "base/words.h"

typedef struct {
    const char *name;  /* without the dashes */
    const char *value; /* what the help calls its value; NULL for a switch */
    const char *help;
    char letter; /* the short form, or 0 */
} flag;

typedef struct {
    kin_words operands;
    kin_words flags, values; /* in the order given; a switch has the value "yes" */
    const kin_group *group;
} invocation;

typedef struct {
    const char *name, *usage, *summary;
    const flag *const *flags; /* lists of flags, each closed by an empty one; NULL after the last list */
    size_t least_operands, most_operands;
    bool spreads;  /* under MPI every process runs it, not just the first */
    bool forwards; /* the arguments are for another program, so all of them become operands as they are */
    kin_status (*run)(const invocation *call, kin_error *error); /* KIN_ERROR_CALL ends in exit status 2 */
} command;

extern const command search_command, review_command, embed_command, index_command, inspect_command, run_command,
    plot_command, report_command;

/* For the flags that only the Python package's command has. */
#define NEEDS_EMBED_PACKAGE "needs pip install 'kinscan[embed]'"

/* The value that the flag was last given, or NULL. */
const char *flag_value(const invocation *call, const char *name);

void print_help(const command *chosen);

/* Parses the arguments and runs the command that they name. */
kin_status dispatch(int argc, char **argv, const kin_group *group, kin_error *error);
/* Gives the exit status, and prints a failure unless `error` is NULL. */
int conclude(kin_status status, const kin_error *error);

#endif
