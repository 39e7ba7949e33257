#include "base/words.h"

#include <csv.h>
#include <ctype.h>
#include <limits.h>
#include <locale.h>
#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <utf8proc.h>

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

bool kin_is_one_of(const char *word, const char *const *words, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (strcasecmp(word, words[i]) == 0)
            return true;
    return false;
}

size_t kin_edit_distance(const char *a, const char *b) {
    enum { LONGEST = 64 };
    const size_t a_length = strnlen(a, LONGEST), b_length = strnlen(b, LONGEST);
    int b_letters[LONGEST];
    for (size_t j = 0; j < b_length; j++)
        b_letters[j] = tolower((unsigned char)b[j]);
    size_t cost[LONGEST + 1];
    for (size_t j = 0; j <= b_length; j++)
        cost[j] = j;
    for (size_t i = 0; i < a_length; i++) {
        const int letter = tolower((unsigned char)a[i]);
        size_t diagonal = cost[0]++;
        for (size_t j = 0; j < b_length; j++) {
            const size_t replace = diagonal + (letter != b_letters[j]);
            diagonal = cost[j + 1];
            cost[j + 1] = kin_min(replace, kin_min(cost[j], cost[j + 1]) + 1);
        }
    }
    return cost[b_length];
}

size_t kin_nearest_word(const char *word, const char *const *names, size_t count) {
    size_t nearest = 0, fewest_edits = SIZE_MAX;
    for (size_t i = 0; i < count; i++) {
        const size_t edits = kin_edit_distance(word, names[i]);
        if (edits < fewest_edits) {
            fewest_edits = edits;
            nearest = i;
        }
    }
    return nearest;
}

static bool is_blank(char letter) {
    return letter == ' ' || (letter >= '\t' && letter <= '\r');
}

bool kin_is_plain_spelling(const char *text) {
    const char *end = text;
    for (; *end; end++)
        if ((unsigned char)*end > SCHAR_MAX)
            return false;
    return end == text || (!is_blank(*text) && !is_blank(end[-1]));
}

static utf8proc_int32_t plain_space(utf8proc_int32_t code_point, void *context) {
    (void)context;
    return utf8proc_category(code_point) == UTF8PROC_CATEGORY_ZS ? ' ' : code_point;
}

/* Text that is pasted from web pages or joined from several files brings these along unseen. */
static void remove_zero_width_spaces(char *text) {
    static const char *const SPACES[] = {"\xE2\x80\x8B", "\xE2\x81\xA0", "\xEF\xBB\xBF"}; /* U+200B, U+2060, U+FEFF */
    enum { SPACE_BYTES = 3 };
    char *kept = text;
    while (*text) {
        bool is_space = false;
        for (size_t i = 0; i < KIN_COUNT(SPACES); i++)
            is_space |= strncmp(text, SPACES[i], SPACE_BYTES) == 0;
        if (is_space)
            text += SPACE_BYTES;
        else
            *kept++ = *text++;
    }
    *kept = '\0';
}

char *kin_normalize_spelling(const char *text) {
    KIN_OWNED char *copy = strdup(text);
    if (!copy || kin_is_plain_spelling(copy))
        return kin_take(&copy);
    remove_zero_width_spaces(copy);
    utf8proc_uint8_t *composed = NULL;
    if (utf8proc_map_custom((const utf8proc_uint8_t *)copy, 0, &composed,
                            UTF8PROC_NULLTERM | UTF8PROC_STABLE | UTF8PROC_COMPOSE, plain_space,
                            NULL) == UTF8PROC_ERROR_NOMEM)
        return NULL;
    char *normal = composed ? (char *)composed : kin_take(&copy);
    size_t start = 0, end = strlen(normal);
    while (start < end && is_blank(normal[start]))
        start++;
    while (start < end && is_blank(normal[end - 1]))
        end--;
    memmove(normal, normal + start, end - start);
    normal[end - start] = '\0';
    return normal;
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

kin_status kin_words_add_format(kin_words *words, kin_error *error, const char *format, ...) {
    char sentence[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(sentence, sizeof sentence, format, arguments);
    va_end(arguments);
    return kin_words_add(words, sentence, strlen(sentence), error);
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
    const bool lacks_memory = csv_error(&parser) == CSV_ENOMEM;
    csv_free(&parser);
    if (lacks_memory)
        return KIN_FAIL_MEMORY(error);
    return whole ? split.status : KIN_FAIL(error, KIN_ERROR_CALL, "a quote is not closed in the list '%s'", list);
}

void kin_words_free(kin_words *words) {
    for (size_t i = 0; i < words->count; i++)
        free(words->items[i]);
    free(words->items);
    *words = (kin_words){0};
}
