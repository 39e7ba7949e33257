/* What stands above the rows of delimited text: a title, comments, a header, or nothing. */
#ifndef KIN_FORMATS_HEADER_H
#define KIN_FORMATS_HEADER_H

#include "formats/records/records.h"

typedef enum { KIN_HEADER, KIN_NO_HEADER, KIN_HEADER_OR_NUMBERS, KIN_HEADER_OR_WORDS } kin_heading;

/* Passes any title, sets the width, and says what the record at `first` is. */
kin_status kin_heading_settle(kin_records *records, const kin_read_options *options, kin_heading *heading,
                              kin_error *error);
/* Names the columns after this record, or by their places if it is NULL. */
kin_status kin_heading_name_columns(kin_records *records, const kin_record *header, kin_error *error);
/* Whether this is a usual name for a column of ids or classes, which is never a feature. */
bool kin_is_reserved_name(const char *name);
/* Whether this word, at the top of a column, is surely its name. */
bool kin_is_usual_name(const char *name);

#endif
