/* The result files that say what the methods were given: draws.csv, mirror-axes.csv and dataset.csv. Write errors are
 * left in the stream. */
#ifndef KIN_HARNESS_INPUT_TABLES_H
#define KIN_HARNESS_INPUT_TABLES_H

#include <stdio.h>

#include "harness/experiment.h"

kin_status write_draws(FILE *stream, const experiment *work, kin_error *error);
kin_status write_mirror_axes(FILE *stream, const experiment *work, kin_error *error);
void write_dataset(FILE *stream, const experiment *work);

#endif
