#include "cli/query_sets.h"

#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/memory.h"
#include "formats/table/table.h"

const flag query_flags[] = {
    [BY_ROWS] = {"rows", "3,17,42", "examples by row number, counted from 0", 0},
    [BY_IDS] = {"ids", "A,B,C", "examples by id", 0},
    [BY_FILES] = {"examples", "FILE", "examples from a file of vectors, or a table with the same columns", 0},
    [NOT_ROWS] = {"not-rows", "5,8", "rows to steer away from", 0},
    [NOT_IDS] = {"not-ids", "D,E", "the same by id", 0},
    [NOT_FILES] = {"not-examples", "FILE", "the same from a file", 0},
    [WHERE] = {"where", "CONDITION", "only rows that meet COLUMN=VALUE, or != < <= > >=; may be repeated", 0},
    [ANSWERS] = {"answers", "FILE", "yes and no for some rows: a CSV with the header row,answer or id,answer", 0},
    {"queries", "FILE", "many searches, a JSON object a line, with these flags as keys", 0},
    {0},
};

/* Returns SELECTORS if no flag has this name. A key may have underscores in place of dashes. */
static size_t selector_named(const char *name) {
    for (size_t selector = 0; selector < SELECTORS; selector++) {
        const char *known = query_flags[selector].name, *given = name;
        while (*known && (*known == *given || (*known == '-' && *given == '_')))
            known++, given++;
        if (!*known && !*given)
            return selector;
    }
    return SELECTORS;
}

static kin_status check_words(const query_set *set, kin_error *error) {
    size_t row = 0;
    for (size_t selector = 0; selector < SELECTORS; selector++) {
        for (size_t i = 0; i < set->words[selector].count; i++) {
            const char *word = set->words[selector].items[i];
            if ((selector == BY_ROWS || selector == NOT_ROWS) && !kin_parse_size(word, &row))
                return KIN_FAIL(error, KIN_ERROR_CALL, "%s takes row numbers, not '%.100s'", query_flags[selector].name,
                                word);
            if (selector == WHERE && (!strpbrk(word, "=<>") || *word == '='))
                return KIN_FAIL(
                    error, KIN_ERROR_CALL,
                    "where takes COLUMN=VALUE, or a comparison in quotes such as 'year>=2020', not '%.100s'", word);
        }
    }
    if (set->words[BY_ROWS].count + set->words[BY_IDS].count + set->words[BY_FILES].count == 0)
        return KIN_FAIL(error, KIN_ERROR_CALL, "a search needs examples: give --rows, --ids or --examples");
    return KIN_OK;
}

static kin_status add_flag(query_set *set, size_t selector, const char *value, kin_error *error) {
    if (selector == BY_FILES || selector == NOT_FILES || selector == WHERE || selector == ANSWERS)
        return kin_words_add(&set->words[selector], value, strlen(value), error);
    return kin_words_split(&set->words[selector], value, error);
}

static kin_status add_set(const invocation *call, query_sets *sets, kin_error *error) {
    if (!kin_reserve(&sets->items, &sets->capacity, sets->count + 1, sizeof *sets->items))
        return KIN_FAIL_MEMORY(error);
    query_set *set = &sets->items[sets->count++];
    *set = (query_set){0};
    for (size_t i = 0; i < call->flags.count; i++)
        if (selector_named(call->flags.items[i]) < SELECTORS)
            KIN_TRY(add_flag(set, selector_named(call->flags.items[i]), call->values.items[i], error));
    return KIN_OK;
}

/* A string or a whole number as text for free(), or NULL if memory runs out. */
static char *text_of(const json_t *value) {
    if (json_is_integer(value))
        return kin_format("%" JSON_INTEGER_FORMAT, json_integer_value(value));
    return strdup(json_string_value(value));
}

static kin_status add_key(query_set *set, const char *key, const json_t *value, kin_error *error) {
    const size_t selector = selector_named(key);
    if (selector == SELECTORS && strcmp(key, "name") != 0)
        return KIN_FAIL(error, KIN_ERROR_INPUT,
                        "unknown key '%.100s'; the keys are name, rows, ids, examples, not_rows, not_ids, "
                        "not_examples, where and answers",
                        key);
    const bool list = json_is_array(value) && selector < SELECTORS;
    for (size_t i = 0; i < (list ? json_array_size(value) : 1); i++) {
        const json_t *item = list ? json_array_get(value, i) : value;
        if (!json_is_integer(item) && !json_is_string(item))
            return KIN_FAIL(error, KIN_ERROR_INPUT, "'%s' takes strings or whole numbers", key);
        KIN_OWNED char *text = text_of(item);
        if (!text)
            return KIN_FAIL_MEMORY(error);
        if (selector == SELECTORS)
            set->name = kin_take(&text);
        else if (list)
            KIN_TRY(kin_words_add(&set->words[selector], text, strlen(text), error));
        else
            KIN_TRY(add_flag(set, selector, text, error));
    }
    return KIN_OK;
}

static kin_status read_line(const char *line, size_t length, size_t position, query_set *set, kin_error *error) {
    json_error_t fault;
    json_auto_t *object = NULL;
    KIN_TRY(kin_json_parse(line, length, JSON_REJECT_DUPLICATES, &object, &fault, error));
    if (!json_is_object(object))
        return KIN_FAIL(error, KIN_ERROR_INPUT, "not a JSON object such as {\"rows\": [3, 17]}%s%s", object ? "" : ": ",
                        object ? "" : fault.text);
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(object, key, value) {
        KIN_TRY(add_key(set, key, value, error));
    }
    if (!set->name)
        set->name = kin_format("%zu", position);
    return set->name ? check_words(set, error) : KIN_FAIL_MEMORY(error);
}

kin_status query_sets_read(const invocation *call, query_sets *sets, kin_error *error) {
    const char *path = flag_value(call, "queries");
    if (!path) {
        KIN_TRY(add_set(call, sets, error));
        return check_words(sets->items, error);
    }
    KIN_OWNED char *text = NULL;
    KIN_TRY(kin_text_read(path, &text, error));
    size_t number = 1;
    for (const char *line = text; *line; number++) {
        const size_t length = strcspn(line, "\n");
        if (strspn(line, " \t") < length) {
            KIN_TRY(add_set(call, sets, error));
            sets->items[sets->count - 1].line = number;
            const kin_status status = read_line(line, length, sets->count - 1, &sets->items[sets->count - 1], error);
            if (status == KIN_ERROR_MEMORY)
                return status;
            if (status != KIN_OK) { /* a fault in the file is bad input, even where the same flag is a wrong call */
                kin_error_prefix(error, "%s: line %zu", path, number);
                return error->status = KIN_ERROR_INPUT;
            }
        }
        line += length + (line[length] == '\n');
    }
    return sets->count ? KIN_OK : KIN_FAIL(error, KIN_ERROR_INPUT, "%s: holds no query", path);
}

void query_sets_free(query_sets *sets) {
    for (size_t i = 0; i < sets->count; i++) {
        free(sets->items[i].name);
        for (size_t selector = 0; selector < SELECTORS; selector++)
            kin_words_free(&sets->items[i].words[selector]);
    }
    free(sets->items);
}

/* Files go first, so that an example's number is its row in the file. */
static kin_status apply_role(kin_role role, const kin_words *files, const kin_words *numbers, const kin_words *ids,
                             const kin_options *options, kin_query *query, kin_error *error) {
    for (size_t i = 0; i < files->count; i++)
        KIN_TRY(kin_query_add_file(query, role, files->items[i], options, error));
    KIN_OWNED size_t *rows = kin_allocate(numbers->count, sizeof *rows);
    if (!rows)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < numbers->count; i++)
        kin_parse_size(numbers->items[i], &rows[i]);
    KIN_TRY(kin_query_add_rows(query, role, rows, numbers->count, error));
    return ids->count > 0 ? kin_query_add_ids(query, role, (const char *const *)ids->items, ids->count, error) : KIN_OK;
}

kin_status query_set_apply_examples(const query_set *set, const kin_options *options, kin_query *query,
                                    kin_error *error) {
    const kin_words *words = set->words;
    KIN_TRY(apply_role(KIN_EXAMPLE, &words[BY_FILES], &words[BY_ROWS], &words[BY_IDS], options, query, error));
    KIN_TRY(apply_role(KIN_NEGATIVE, &words[NOT_FILES], &words[NOT_ROWS], &words[NOT_IDS], options, query, error));
    return kin_query_filter(query, (const char *const *)words[WHERE].items, words[WHERE].count, error);
}

kin_status query_set_apply(const query_set *set, const kin_options *options, kin_query *query, kin_error *error) {
    KIN_TRY(query_set_apply_examples(set, options, query, error));
    for (size_t i = 0; i < set->words[ANSWERS].count; i++)
        KIN_TRY(kin_query_add_answers(query, set->words[ANSWERS].items[i], error));
    return KIN_OK;
}
