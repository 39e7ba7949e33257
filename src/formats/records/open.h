/* Tells which kind of text a file holds, and opens it as records. */
#ifndef KIN_FORMATS_OPEN_H
#define KIN_FORMATS_OPEN_H

#include "formats/records/records.h"

/* Samples a decoded source. Delimited text has no names or width until kin_heading_settle.
 * `for_features` is false for labels and metadata, whose lines are prose and are not split at spaces. */
kin_status kin_records_open(kin_records *records, kin_reading *reading, bool for_features, kin_error *error);

#endif
