/* Pieces of the reader's messages and summaries. */
#ifndef KIN_FORMATS_MESSAGE_H
#define KIN_FORMATS_MESSAGE_H

#include "formats/table/table.h"

#define KIN_REFUSE(error, ...) KIN_FAIL(error, KIN_ERROR_INPUT, __VA_ARGS__)

/* Text from a file, shortened and without control characters. It lives until the end of the statement. */
typedef struct {
    char text[64];
} kin_excerpt;
kin_excerpt kin_excerpt_of(const char *text, size_t length);
#define KIN_SHOW(string) kin_excerpt_of(string, SIZE_MAX).text

/* Items with commas between them; those that do not fit are counted. */
typedef struct {
    char text[480];
    size_t count, shown, length;
} kin_list;
void kin_list_add(kin_list *list, const char *format, ...) KIN_PRINTF(2, 3);

/* Adds a clause to the table's summary. */
kin_status kin_table_note(kin_table *table, kin_error *error, const char *format, ...) KIN_PRINTF(3, 4);

static inline const char *kin_plural(size_t count) {
    return count == 1 ? "" : "s";
}

#endif
