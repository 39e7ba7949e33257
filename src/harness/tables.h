/* The CSV files of a finished experiment. All but times.csv depend on the config and the data alone. */
#ifndef KIN_HARNESS_TABLES_H
#define KIN_HARNESS_TABLES_H

#include <stdio.h>

#include "harness/experiment.h"

bool has_table(const experiment *work, result_file file);
/* Write errors are left in the stream. */
kin_status write_table(FILE *stream, const experiment *work, result_file file, kin_error *error);

#endif
