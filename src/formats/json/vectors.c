#include "formats/json/vectors.h"

#include <string.h>

#include "formats/values/base64.h"
#include "formats/values/number.h"

static bool begins_with_number(const char *text) {
    text += strspn(text, " \t\n");
    return *text && strchr("-0123456789NI", *text); /* NaN and Infinity */
}

/* A string is judged by its beginning, whose length is a multiple of every size of number. */
static bool is_vector_in_string(const kin_json *json, const kin_json_node *string) {
    char beginning[128 + 1];
    size_t length = 0;
    for (size_t at = string->start + 1; at + 1 < string->end && length + 1 < sizeof beginning; at++)
        if (json->text[at] != '\\') /* pandas and PHP write base64's slash as \/ */
            beginning[length++] = json->text[at];
    beginning[length] = '\0';
    return (*beginning == '[' && beginning[1] < 'A' && begins_with_number(beginning + 1)) ||
           kin_base64_vector_length(beginning) > 0;
}

/* Quoted whole numbers are more likely ids or years. */
static bool is_quoted_fraction(const kin_json *json, const kin_json_node *node) {
    kin_number number;
    return node->type == KIN_JSON_STRING &&
           kin_number_scan(json->text + node->start + 1, '.', &number) == json->text + node->end - 1 && number.fraction;
}

const kin_json_node *kin_json_wrapped_number(const kin_json *json, const kin_json_node *node) {
    static const char *const KEYS[] = {"$numberDouble", "$numberInt", "$numberLong", "$numberDecimal", "N",
                                       "element",       "item",       NULL};
    if (node->type != KIN_JSON_OBJECT || node->size != 2 || !kin_json_key_is_among(json, node + 1, KEYS))
        return NULL;
    const kin_json_node *inside = node + 1;
    const bool quoted = inside->type == KIN_JSON_STRING;
    return (quoted || inside->type == KIN_JSON_NUMBER) && begins_with_number(json->text + inside->start + quoted)
               ? inside
               : NULL;
}

bool kin_json_is_vector(const kin_json *json, const kin_json_node *node) {
    while (node->type == KIN_JSON_ARRAY && node->children == 1 && kin_json_is_list(node + 1))
        node++;
    if (node->type == KIN_JSON_NUMBERS)
        return begins_with_number(json->text + node->start + 1);
    if (node->type == KIN_JSON_STRING)
        return is_vector_in_string(json, node);
    if (node->type != KIN_JSON_ARRAY)
        return false;
    bool fraction = false;
    KIN_JSON_FOR_EACH(item, node) {
        const bool wrapped = kin_json_wrapped_number(json, item) != NULL;
        if (!wrapped && !(item->type == KIN_JSON_STRING && begins_with_number(json->text + item->start + 1)))
            return false;
        fraction |= wrapped || is_quoted_fraction(json, item);
    }
    return fraction;
}

static bool is_embedding(const kin_json *json, const kin_json_node *member) {
    enum { LONGEST_WORDS = 64 };
    const bool is_word = member->type == KIN_JSON_STRING && member->end - member->start < LONGEST_WORDS;
    if (kin_json_key_names_vector(json, member))
        return member->type != KIN_JSON_NUMBER && (!is_word || kin_json_is_vector(json, member));
    /* Pinecone and Gemini say "values". */
    return kin_json_key_is(json, member, "values") && member->type == KIN_JSON_NUMBERS &&
           memchr(json->text + member->start, '.', member->end - member->start);
}

kin_json_content kin_json_content_of(const kin_json *json, const kin_json_node *node) {
    if (kin_json_is_vector(json, node))
        return KIN_JSON_SOME_VECTOR;
    if (node->type == KIN_JSON_NUMBER)
        return KIN_JSON_SOME_NUMBER;
    kin_json_content most = KIN_JSON_WORDS;
    KIN_JSON_FOR_EACH(child, node) {
        const kin_json_content content =
            is_embedding(json, child) ? KIN_JSON_EMBEDDING : kin_json_content_of(json, child);
        most = content > most ? content : most;
        if (most == KIN_JSON_EMBEDDING || (node->type == KIN_JSON_ARRAY && node->key > 0))
            break;
    }
    return most;
}
