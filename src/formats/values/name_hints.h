/* What a column's name suggests. A name is read as words, in any letter case: "PassengerId", "passenger_id" and
 * "Passenger ID" all end in the word "id", and "acid" does not. */
#ifndef KIN_FORMATS_NAME_HINTS_H
#define KIN_FORMATS_NAME_HINTS_H

#include <stdbool.h>

/* Whether the name's last word is one of `words`, which are in lower case with a space between them. */
bool kin_name_ends_in(const char *name, const char *words);

bool kin_name_suggests_ids(const char *name);
/* Such as "Sample Number", "row" or "PID". This means little unless the column also counts up. */
bool kin_name_suggests_counter(const char *name);
/* A quantity that may well rise by one from row to row, such as "year" or "x1". */
bool kin_name_suggests_measure(const char *name);
bool kin_name_suggests_free_text(const char *name);
/* Such as "embedding" or "title_vec", but neither "director" nor "embedding_model". */
bool kin_name_suggests_vectors(const char *name);
/* A short list of numbers that is no embedding, such as "bbox". */
bool kin_name_suggests_geometry(const char *name);

#endif
