/* An index's description: the section of JSON that names its columns, and says which have gaps or are categories. */
#ifndef KIN_INDEX_DESCRIPTION_H
#define KIN_INDEX_DESCRIPTION_H

#include "index/layout.h"

/* Makes the section's text, for free(). Errors name `path`. */
kin_status kin_description_make(const kin_table *table, const kin_moments *moments, const char *path, char **text,
                                kin_error *error);

/* Fills in a table that has only its shape: the names, the summary, the text columns, the categories, and whether cells
 * are missing. Sets each dimension's count in `moments`. */
kin_status kin_description_load(const kin_layout *layout, kin_table *table, kin_moments *moments, kin_error *error);

#endif
