/* The kinds of text that can be read as records. Each has a function that makes `records` pull from it. */
#ifndef KIN_FORMATS_DIALECTS_H
#define KIN_FORMATS_DIALECTS_H

#include "formats/records/records.h"

bool kin_is_jsonl(const kin_reading *reading);
kin_status kin_jsonl_open(kin_records *records, kin_error *error);
kin_status kin_delimited_open(kin_records *records, char separator, kin_error *error);
/* Passes Excel's "sep=;" line if there is one, and else tries each separator on the first lines. */
kin_status kin_separator_find(kin_records *records, bool split_at_spaces, char *separator, kin_error *error);

#endif
