/* The result files that pool the draws of all classes: times.csv, estimated-recall.csv and differences.csv. Write
 * errors are left in the stream. */
#ifndef KIN_HARNESS_POOLED_TABLES_H
#define KIN_HARNESS_POOLED_TABLES_H

#include <stdio.h>

#include "harness/experiment.h"

kin_status write_times(FILE *stream, const experiment *work, kin_error *error);

/* Whether any draw of the protocol came with an estimated recall. */
bool has_estimates(const experiment *work);
kin_status write_estimates(FILE *stream, const experiment *work, kin_error *error);

/* Whether there are baselines, other methods to set against them, and enough draws for an interval. */
bool has_differences(const experiment *work);
kin_status write_differences(FILE *stream, const experiment *work, kin_error *error);

#endif
