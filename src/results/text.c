#include "results/text.h"

#include <string.h>

#include "base/memory.h"
#include "output/escape.h"

char *shortened(const char *text, size_t limit) {
    KIN_OWNED char *printable = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&printable, &size);
    if (!stream)
        return NULL;
    write_printable(stream, text, limit);
    return fclose(stream) == 0 ? kin_take(&printable) : NULL;
}

kin_status add_once(kin_words *words, const char *word, kin_error *error) {
    for (size_t i = words->count; i-- > 0;)
        if (strcmp(words->items[i], word) == 0)
            return KIN_OK;
    return kin_words_add(words, word, strlen(word), error);
}
