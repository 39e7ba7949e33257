#include "base/words.h"

#include <csv.h>
#include <ctype.h>
#include <locale.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

char *kin_format(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *text = length < 0 ? NULL : malloc((size_t)length + 1);
    if (!text)
        return NULL;
    va_start(arguments, format);
    vsnprintf(text, (size_t)length + 1, format, arguments);
    va_end(arguments);
    return text;
}

bool kin_parse_size(const char *text, size_t *value) {
    size_t number = 0;
    for (const char *at = text; *at; at++)
        if (!isdigit((unsigned char)*at) || __builtin_mul_overflow(number, 10, &number) ||
            __builtin_add_overflow(number, *at - '0', &number))
            return false;
    *value = number;
    return *text != '\0';
}

bool kin_parse_real(const char *text, double *value) {
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return false;
    const locale_t previous = uselocale(plain);
    char *end = NULL;
    *value = strtod(text, &end);
    uselocale(previous);
    freelocale(plain);
    return end != text && *end == '\0' && isfinite(*value);
}

/* Levenshtein's distance, over the words' beginnings. */
static size_t edits(const char *a, const char *b) {
    enum { LONGEST = 64 };
    const size_t a_length = strnlen(a, LONGEST), b_length = strnlen(b, LONGEST);
    size_t cost[LONGEST + 1];
    for (size_t j = 0; j <= b_length; j++)
        cost[j] = j;
    for (size_t i = 0; i < a_length; i++) {
        size_t diagonal = cost[0]++;
        for (size_t j = 0; j < b_length; j++) {
            const size_t replace = diagonal + (tolower((unsigned char)a[i]) != tolower((unsigned char)b[j]));
            diagonal = cost[j + 1];
            cost[j + 1] = kin_min(replace, kin_min(cost[j], cost[j + 1]) + 1);
        }
    }
    return cost[b_length];
}

size_t kin_nearest_word(const char *word, const char *const *names, size_t count) {
    size_t nearest = 0;
    for (size_t i = 1; i < count; i++)
        if (edits(word, names[i]) < edits(word, names[nearest]))
            nearest = i;
    return nearest;
}

kin_status kin_words_add(kin_words *words, const char *text, size_t length, kin_error *error) {
    if (!kin_reserve(&words->items, &words->capacity, words->count + 1, sizeof *words->items))
        return KIN_FAIL_MEMORY(error);
    words->items[words->count] = strndup(text, length);
    if (!words->items[words->count])
        return KIN_FAIL_MEMORY(error);
    words->count++;
    return KIN_OK;
}

typedef struct {
    kin_words *words;
    kin_status status;
    kin_error *error;
} splitting;

static void add_item(void *text, size_t length, void *context) {
    splitting *split = context;
    if (split->status == KIN_OK && length > 0)
        split->status = kin_words_add(split->words, text, length, split->error);
}

kin_status kin_words_split(kin_words *words, const char *list, kin_error *error) {
    splitting split = {words, KIN_OK, error};
    struct csv_parser parser;
    if (csv_init(&parser, CSV_STRICT_FINI) != 0)
        return KIN_FAIL_MEMORY(error);
    const size_t length = strlen(list);
    const bool whole = csv_parse(&parser, list, length, add_item, NULL, &split) == length &&
                       csv_fini(&parser, add_item, NULL, &split) == 0;
    csv_free(&parser);
    return whole ? split.status : KIN_FAIL(error, KIN_ERROR_CALL, "a quote is not closed in the list '%s'", list);
}

void kin_words_free(kin_words *words) {
    for (size_t i = 0; i < words->count; i++)
        free(words->items[i]);
    free(words->items);
    *words = (kin_words){0};
}
