#include "formats/values/name_hints.h"

#include <string.h>
#include <strings.h>

typedef struct {
    char text[32]; /* in lower case; the end of a longer word is cut off */
} word;

static bool is_upper(char letter) {
    return letter >= 'A' && letter <= 'Z';
}

/* Letters outside ASCII count as lower case. */
static bool is_lower(char letter) {
    return (letter >= 'a' && letter <= 'z') || (unsigned char)letter >= 0x80;
}

/* A capital begins a word after a small letter, as in "userId", and before one, as in "IDNumber" but not in "IDs". */
static bool begins_word(const char *at) {
    return is_upper(*at) && (is_lower(at[-1]) || (is_lower(at[1]) && (at[1] != 's' || is_lower(at[2]))));
}

/* Reads the next run of letters. Returns false, and leaves `found` as it is, at the end of the name. */
static bool next_word(const char **at, word *found) {
    while (**at && !is_upper(**at) && !is_lower(**at))
        ++*at;
    if (!**at)
        return false;
    *found = (word){{0}};
    size_t length = 0;
    do {
        if (length + 1 < sizeof found->text)
            found->text[length++] = (char)(is_upper(**at) ? **at - 'A' + 'a' : **at);
        ++*at;
    } while ((is_upper(**at) || is_lower(**at)) && !begins_word(*at));
    return true;
}

static bool is_one_of(const word *found, const char *words) {
    const size_t length = strlen(found->text);
    for (const char *at = words; length > 0 && (at = strstr(at, found->text)); at++)
        if ((at == words || at[-1] == ' ') && (at[length] == ' ' || at[length] == '\0'))
            return true;
    return false;
}

static bool has_word(const char *name, const char *words) {
    for (word found; next_word(&name, &found);)
        if (is_one_of(&found, words))
            return true;
    return false;
}

bool kin_name_ends_in(const char *name, const char *words) {
    word last = {{0}};
    while (next_word(&name, &last))
        continue;
    return is_one_of(&last, words);
}

static bool ends_in_digit(const char *name) {
    return *name && strchr("0123456789", name[strlen(name) - 1]);
}

bool kin_name_suggests_ids(const char *name) {
    word first = {{0}};
    next_word(&(const char *){name}, &first);
    return !ends_in_digit(name) && (is_one_of(&first, "id") ||
                                    kin_name_ends_in(name, "id ids uid uuid guid pmid identifier userid customerid "
                                                           "passengerid patientid recordid rowid objectid sampleid"));
}

bool kin_name_suggests_counter(const char *name) {
    const size_t length = strlen(name);
    return kin_name_ends_in(name, "number num no nr index idx row rownames serial seq") ||
           (length >= strlen("id") && strcasecmp(name + length - strlen("id"), "id") == 0);
}

bool kin_name_suggests_measure(const char *name) {
    return ends_in_digit(name) || (strlen(name) == 1 && !has_word(name, "i n")) ||
           has_word(name, "x y t time timestamp second seconds minute minutes hour hours day days week weeks month "
                          "months year years age step epoch depth distance length size dose wavelength position");
}

bool kin_name_suggests_free_text(const char *name) {
    return kin_name_ends_in(name, "text comment comments note notes remark remarks description abstract sentence");
}

static bool is_vector_word(const word *found) {
    const char *vector = strstr(found->text, "vector");
    return strstr(found->text, "embedding") || is_one_of(found, "emb embs embed embeds vec vecs") ||
           (vector && (strcmp(vector, "vector") == 0 || strcmp(vector, "vectors") == 0));
}

bool kin_name_suggests_vectors(const char *name) {
    if (kin_name_ends_in(name, "id ids index model name type norm dim dims dimensions size shape length count tokens "
                               "status error version source date time at"))
        return false;
    for (word found; next_word(&name, &found);)
        if (is_vector_word(&found))
            return true;
    return false;
}

bool kin_name_suggests_geometry(const char *name) {
    return has_word(name, "bbox box bounds coordinates coords location position latlon latlng rgb color colour shape");
}
