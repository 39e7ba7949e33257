/* Answers are facts, whatever the method makes of them. */
#ifndef KIN_SEARCH_ANSWERS_H
#define KIN_SEARCH_ANSWERS_H

#include "search/query.h"

/* Puts the rows that are answered yes, unless a filter rules them out, before the method's matches. They get the
 * highest score and the probability 1. The whole group calls it. */
kin_status kin_outcome_add_yes_rows(const kin_query *query, const kin_problem *problem, kin_outcome *outcome,
                                    kin_error *error);

#endif
