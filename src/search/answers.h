/* Answers are facts, whatever the method makes of them. */
#ifndef KIN_SEARCH_ANSWERS_H
#define KIN_SEARCH_ANSWERS_H

#include "search/query.h"

/* Lists the rows answered yes that no filter rules out, in ascending order. The whole group calls these functions. */
kin_status kin_query_list_yes_rows(const kin_query *query, const kin_problem *problem, kin_hits *rows,
                                   kin_error *error);
/* Puts those rows before the method's matches, with the highest score and the probability 1. */
kin_status kin_outcome_add_yes_rows(const kin_query *query, const kin_problem *problem, kin_outcome *outcome,
                                    kin_error *error);

#endif
