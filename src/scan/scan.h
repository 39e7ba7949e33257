#ifndef KIN_SCAN_SCAN_H
#define KIN_SCAN_SCAN_H

#include "data/problem.h"

kin_status kin_scan(const kin_problem *problem, kin_outcome *outcome, kin_error *error);
/* The same on both tails, whatever the options say. */
kin_status kin_scan_both(const kin_problem *problem, kin_outcome *outcome, kin_error *error);

#endif
