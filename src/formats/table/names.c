#include "formats/table/names.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* A name in lower case. One that is too long for this stays as it is, and so matches only in its own letter case. */
typedef struct {
    char text[1024];
} name_buffer;

static const char *fold(const char *name, name_buffer *buffer) {
    const size_t length = strlen(name);
    if (length >= sizeof buffer->text)
        return name;
    for (size_t i = 0; i <= length; i++)
        buffer->text[i] = (char)(name[i] >= 'A' && name[i] <= 'Z' ? name[i] - 'A' + 'a' : name[i]);
    return buffer->text;
}

static size_t look_up(const json_t *places, const char *name) {
    const json_t *place = json_object_get(places, name);
    return place ? (size_t)json_integer_value(place) : KIN_NO_COLUMN;
}

/* The first name to take a key keeps it. Returns false when memory runs out. */
static bool enter(json_t **places, const char *name, size_t place) {
    *places = *places ? *places : json_object();
    return json_object_get(*places, name) ||
           json_object_set_new_nocheck(*places, name, json_integer((json_int_t)place)) == 0;
}

kin_status kin_names_add(kin_names *names, const char *name, kin_error *error) {
    const size_t place = names->list.count;
    KIN_OWNED char *distinct = strdup(name);
    while (distinct && look_up(names->exact, distinct) != KIN_NO_COLUMN) {
        KIN_OWNED char *taken = distinct;
        distinct = kin_format("%s (%zu)", taken, place + 1);
    }
    name_buffer buffer;
    if (!distinct || !enter(&names->exact, distinct, place) || !enter(&names->folded, fold(distinct, &buffer), place))
        return KIN_FAIL_MEMORY(error);
    return kin_words_add(&names->list, distinct, strlen(distinct), error);
}

size_t kin_names_find_exact(const kin_names *names, const char *name) {
    return look_up(names->exact, name);
}

size_t kin_names_find(const kin_names *names, const char *name) {
    const size_t place = look_up(names->exact, name);
    name_buffer buffer;
    return place != KIN_NO_COLUMN ? place : look_up(names->folded, fold(name, &buffer));
}

void kin_names_free(kin_names *names) {
    kin_words_free(&names->list);
    json_decref(names->exact);
    json_decref(names->folded);
    *names = (kin_names){0};
}
