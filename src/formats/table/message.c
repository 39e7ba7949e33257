#include "formats/table/message.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

kin_excerpt kin_excerpt_of(const char *text, size_t length) {
    kin_excerpt excerpt = {{0}};
    const size_t room = sizeof excerpt.text - sizeof "...";
    size_t shown = strnlen(text, length < room + 1 ? length : room + 1);
    if (shown > room) {
        for (shown = room; shown > 0 && ((unsigned char)text[shown] & 0xC0) == 0x80;)
            shown--;
        memcpy(excerpt.text + shown, "...", sizeof "...");
    }
    memcpy(excerpt.text, text, shown);
    for (size_t i = 0; i < shown; i++)
        if ((unsigned char)text[i] < ' ' || text[i] == '\x7F')
            excerpt.text[i] = ' ';
    return excerpt;
}

void kin_list_add(kin_list *list, const char *format, ...) {
    enum { LONGEST_ITEM = 240, LONGEST_TAIL = 40 };
    char item[LONGEST_ITEM], *end = list->text + list->length;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(item, sizeof item, format, arguments);
    va_end(arguments);
    const size_t room = sizeof list->text - list->length;
    if (list->count++ > list->shown || strlen(item) + LONGEST_TAIL > room)
        snprintf(end, room, " and %zu more", list->count - list->shown);
    else
        list->length += (size_t)snprintf(end, room, "%s%s", list->shown++ > 0 ? ", " : "", item);
}

kin_status kin_table_note(kin_table *table, kin_error *error, const char *format, ...) {
    char clause[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(clause, sizeof clause, format, arguments);
    va_end(arguments);
    char *summary = table->summary ? kin_format("%s; %s", table->summary, clause) : strdup(clause);
    if (!summary)
        return KIN_FAIL_MEMORY(error);
    free(table->summary);
    table->summary = summary;
    return KIN_OK;
}
