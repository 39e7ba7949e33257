/* Tells which kind of text a file holds, and opens it as records. */
#ifndef KIN_FORMATS_OPEN_H
#define KIN_FORMATS_OPEN_H

#include "formats/records/records.h"

/* Samples a decoded source. Delimited text has no names or width until kin_heading_settle. */
kin_status kin_records_open(kin_records *records, kin_reading *reading, bool split_at_spaces, kin_error *error);

#endif
