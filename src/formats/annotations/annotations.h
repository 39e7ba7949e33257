/* Text about the rows of a table, from a file of its own: labels or metadata. */
#ifndef KIN_FORMATS_ANNOTATIONS_H
#define KIN_FORMATS_ANNOTATIONS_H

#include "formats/records/header.h"
#include "formats/records/open.h"

/* Both read a decoded source into the text columns of `notes`, whose `rows` says how many cells each must have. */
kin_status kin_annotations_read_lines(kin_reading *reading, kin_table *notes, kin_error *error);
kin_status kin_annotations_read_records(kin_reading *reading, kin_table *notes, kin_error *error);

#endif
