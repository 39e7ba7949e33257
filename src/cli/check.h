/* --check, which search and review share: a random sample that measures a result. */
#ifndef KIN_CLI_CHECK_H
#define KIN_CLI_CHECK_H

#include "cli/query_sets.h"

extern const flag check_flags[];

/* Refuses a size that is no number, and a file that would give its answers to both the check and the search. */
kin_status refuse_misused_check(const invocation *call, const query_set *set, kin_error *error);

/* Draws the sample, and adds the answers in every --check-answers. Free the check afterwards, even after a failure. */
kin_status draw_check(const invocation *call, const kin_query *query, const kin_options *options,
                      const kin_result *result, kin_check **check, kin_error *error);

#endif
