/* The report: Markdown in which every statement is computed from the results. */
#ifndef KIN_REPORT_REPORT_H
#define KIN_REPORT_REPORT_H

#include <stdio.h>

#include "report/results.h"

/* `claims_path` and `plots`, the figures' folder as seen from the report, may be NULL. */
kin_status write_report(FILE *stream, const study *all, const char *claims_path, const char *plots, kin_error *error);

/* Its parts. */
kin_status write_comparison_tables(FILE *stream, const collection *sets, kin_error *error);
void write_findings(FILE *stream, const collection *sets);

#endif
