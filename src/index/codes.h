/* An index's codes: both tails of each value in seven bits. */
#ifndef KIN_INDEX_CODES_H
#define KIN_INDEX_CODES_H

#include "data/data.h"

/* Takes some of one dimension's codes, which belong at codes[position] of the whole. It may be called on any thread,
 * but not on two at once. */
typedef kin_status kin_code_sink(void *context, const kin_codes *codes, size_t count, size_t position,
                                 kin_error *error);

/* Encodes a whole table, some tens of megabytes at a time. The sink gets the watcher's context. */
kin_status kin_codes_compute(const kin_data *data, const kin_options *options, const kin_watcher *watcher,
                             kin_code_sink *sink, kin_error *error);

#endif
