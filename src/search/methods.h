/* The table of methods. */
#ifndef KIN_SEARCH_METHODS_H
#define KIN_SEARCH_METHODS_H

#include "data/problem.h"

typedef struct {
    kin_method_info info;
    /* Is called with at least one example and one candidate. */
    kin_status (*run)(const kin_problem *problem, kin_outcome *outcome, kin_error *error);
    bool spreads; /* works on rows that are spread over a group */
} kin_method;

enum { KIN_MOST_METHODS = 32 };

const kin_method *kin_method_chosen(const kin_options *options);

#endif
