/* What to search for: from the flags, and from a file of many query sets. */
#ifndef KIN_CLI_QUERY_SETS_H
#define KIN_CLI_QUERY_SETS_H

#include "cli/command.h"

/* The flags that describe one search, in the order of query_flags. */
enum { BY_ROWS, BY_IDS, BY_FILES, NOT_ROWS, NOT_IDS, NOT_FILES, WHERE, ANSWERS, SELECTORS };

typedef struct {
    char *name;  /* NULL if the call has no --queries */
    size_t line; /* in that file */
    kin_words words[SELECTORS];
} query_set;

typedef struct {
    query_set *items;
    size_t count, capacity;
} query_sets;

extern const flag query_flags[];

/* The flags apply to every set. Call query_sets_free afterwards, even after a failure. */
kin_status query_sets_read(const invocation *call, query_sets *sets, kin_error *error);
void query_sets_free(query_sets *sets);

/* Adds the set's examples, negative examples and filters to the query, but not its answers. */
kin_status query_set_apply_examples(const query_set *set, const kin_options *options, kin_query *query,
                                    kin_error *error);
/* Adds all of the set. Where several files answer one row, the last one counts. */
kin_status query_set_apply(const query_set *set, const kin_options *options, kin_query *query, kin_error *error);

#endif
