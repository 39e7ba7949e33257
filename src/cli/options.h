/* The flags that stand for the library's options. */
#ifndef KIN_CLI_OPTIONS_H
#define KIN_CLI_OPTIONS_H

#include "cli/command.h"

extern const flag reading_flags[], method_flags[], scan_flags[], sampling_flags[];
/* The Python package's command takes these and hands on their vectors. Here they are listed, and refused. */
extern const flag sentence_flags[];

/* Free the options afterwards, even after a failure. */
kin_status options_from_flags(const invocation *call, kin_options **options, kin_error *error);

/* Opens the first operand, and says on standard error what was used and what was set aside. */
kin_status open_operand(const invocation *call, const kin_options *options, kin_data **data, kin_error *error);

/* The place of --format's value among `names`; 0 without the flag. */
kin_status choose_format(const invocation *call, const char *const *names, size_t count, size_t *index,
                         kin_error *error);

#endif
