/* Finding the data's rows by their ids. */
#ifndef KIN_SEARCH_IDS_H
#define KIN_SEARCH_IDS_H

#include "data/data.h"

/* Sets one of `rows` for each id. An id that no row has, or that two have, is refused, and `*refused` is then its
 * place among `ids`. */
kin_status kin_data_find_ids(const kin_data *data, const char *const *ids, size_t count, size_t *rows, size_t *refused,
                             kin_error *error);

#endif
