/* The CSV files of a simulated review. */
#ifndef KIN_HARNESS_REVIEW_TABLES_H
#define KIN_HARNESS_REVIEW_TABLES_H

#include <stdio.h>

#include "harness/experiment.h"

bool has_review_table(const experiment *work, result_file file);
/* Write errors are left in the stream. */
kin_status write_review_table(FILE *stream, const experiment *work, result_file file, kin_error *error);

#endif
