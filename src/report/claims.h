/* Verdicts on a list of claims. docs/experiments.md describes the file. */
#ifndef KIN_REPORT_CLAIMS_H
#define KIN_REPORT_CLAIMS_H

#include <stdio.h>

#include "report/results.h"

kin_status write_verdicts(FILE *stream, const collection *sets, const char *claims_path, kin_error *error);

#endif
