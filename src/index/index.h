/* Opening index files. kinscan.h declares how they are built, saved and verified. */
#ifndef KIN_INDEX_INDEX_H
#define KIN_INDEX_INDEX_H

#include "data/data.h"

/* By its first bytes, or else by the ending .kin, so that a damaged index is refused as an index. */
bool kin_is_index(const char *path);
/* Fills in fresh data's table, moments and codes. */
kin_status kin_index_load(const char *path, const kin_options *options, kin_data *data, kin_error *error);

#endif
