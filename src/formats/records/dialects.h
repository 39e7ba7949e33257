/* The kinds of text that can be read as records. Each has a function that makes `records` pull from it. */
#ifndef KIN_FORMATS_DIALECTS_H
#define KIN_FORMATS_DIALECTS_H

#include "formats/records/records.h"

/* These three judge by the bytes at hand. */
bool kin_is_json(const kin_reading *reading);
bool kin_is_arff(const kin_source *source);
bool kin_is_word_vectors(const kin_reading *reading);

/* This one takes the sample too, because it needs that to find the ids. */
kin_status kin_json_open(kin_records *records, bool for_features, kin_error *error);
kin_status kin_arff_open(kin_records *records, kin_error *error);
kin_status kin_word_vectors_open(kin_records *records, kin_error *error);
kin_status kin_delimited_open(kin_records *records, char separator, kin_error *error);
/* Passes Excel's "sep=;" line if there is one, and else tries each separator on the first lines. */
kin_status kin_separator_find(kin_records *records, bool split_at_spaces, char *separator, kin_error *error);

#endif
