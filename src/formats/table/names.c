#include "formats/table/names.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

static char *fold(const char *name) {
    char *folded = strdup(name);
    for (char *at = folded; at && *at; at++)
        if (*at >= 'A' && *at <= 'Z')
            *at += 'a' - 'A';
    return folded;
}

static size_t look_up(const json_t *places, const char *name) {
    const json_t *place = json_object_get(places, name);
    return place ? (size_t)json_integer_value(place) : KIN_NO_COLUMN;
}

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
    KIN_OWNED char *folded = distinct ? fold(distinct) : NULL;
    if (!folded || !enter(&names->exact, distinct, place) || !enter(&names->folded, folded, place))
        return KIN_FAIL_MEMORY(error);
    return kin_words_add(&names->list, distinct, strlen(distinct), error);
}

size_t kin_names_find_exact(const kin_names *names, const char *name) {
    return look_up(names->exact, name);
}

size_t kin_names_find(const kin_names *names, const char *name) {
    const size_t place = look_up(names->exact, name);
    KIN_OWNED char *folded = place == KIN_NO_COLUMN ? fold(name) : NULL;
    return folded ? look_up(names->folded, folded) : place;
}

void kin_names_free(kin_names *names) {
    kin_words_free(&names->list);
    json_decref(names->exact);
    json_decref(names->folded);
    *names = (kin_names){0};
}
