#include "harness/review_config.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"

enum { LARGEST_COUNT = 1000000 };

static bool has_review_key(const settings *typed) {
    for (config_key key = 0; key < KEY_COUNT; key++)
        if (is_review_key(key) && typed->given[key].value && *typed->given[key].value)
            return true;
    return false;
}

/* Reads a list of counts that has at most `most_items`. */
static kin_status read_counts(const settings *typed, config_key key, number_kind kind, size_t most_items, numbers *list,
                              kin_error *error) {
    KIN_TRY(read_numbers(typed, key, kind, list, error));
    if (list->count <= most_items && (list->count == 0 || list->items[list->count - 1] <= LARGEST_COUNT))
        return KIN_OK;
    kin_error_set(error, KIN_ERROR_INPUT, "the list may have %zu numbers, each up to %d", most_items, LARGEST_COUNT);
    return settings_blame(typed, key, KIN_ERROR_INPUT, error);
}

/* A review is always judged before its first answer too. */
static kin_status read_answers(const settings *typed, numbers *answers, kin_error *error) {
    const size_t most_steps = 1000;
    KIN_TRY(read_counts(typed, KEY_REVIEW_ANSWERS, NUMBER_WHOLE_OR_0, most_steps, answers, error));
    if (answers->items[0] == 0)
        return KIN_OK;
    double *items = realloc(answers->items, (answers->count + 1) * sizeof *items);
    if (!items)
        return KIN_FAIL_MEMORY(error);
    memmove(items + 1, items, answers->count * sizeof *items);
    items[0] = 0;
    *answers = (numbers){items, answers->count + 1};
    return KIN_OK;
}

/* "all" means all that can learn. To name one that cannot is an error. */
static kin_status keep_learners(method_list *methods, bool from_all, kin_error *error) {
    size_t count = 0;
    for (size_t i = 0; i < methods->count; i++)
        if (methods->items[i]->uses_answers)
            methods->items[count++] = methods->items[i];
        else if (!from_all)
            return KIN_FAIL(error, KIN_ERROR_INPUT, "%s does not learn from answers; 'all' gives those that do",
                            methods->items[i]->name);
    methods->count = count;
    return KIN_OK;
}

static kin_status parse_samplings(const char *text, review_config *review, kin_error *error) {
    static const char *const known[SAMPLING_COUNT] = {"uncertainty", "relevance"};
    KIN_CLEANUP(kin_words_free) kin_words words = {0};
    KIN_TRY(kin_words_split(&words, text, error));
    for (size_t i = 0; i < words.count; i++) {
        const char *sampling = known[kin_nearest_word(words.items[i], known, SAMPLING_COUNT)];
        if (strcasecmp(words.items[i], sampling) != 0)
            return KIN_FAIL(error, KIN_ERROR_INPUT, "'%s' is neither %s nor %s", words.items[i], known[0], known[1]);
        for (size_t j = 0; j < review->sampling_count; j++)
            if (review->samplings[j] == sampling)
                return KIN_FAIL(error, KIN_ERROR_INPUT, "%s is listed twice", sampling);
        review->samplings[review->sampling_count++] = sampling;
    }
    return words.count ? KIN_OK : KIN_FAIL(error, KIN_ERROR_INPUT, "the list is empty");
}

static kin_status read_strategies(const settings *typed, review_config *review, kin_error *error) {
    KIN_TRY(read_methods(typed, KEY_REVIEW_METHODS, &review->methods, error));
    KIN_TRY(settings_blame(typed, KEY_REVIEW_METHODS,
                           keep_learners(&review->methods, lists_all(typed, KEY_REVIEW_METHODS), error), error));
    KIN_TRY(settings_blame(typed, KEY_REVIEW_SAMPLING,
                           parse_samplings(settings_text(typed, KEY_REVIEW_SAMPLING), review, error), error));
    return read_numbers(typed, KEY_REVIEW_ERROR_RATE, NUMBER_SHARE_OR_0, &review->error_rates, error);
}

static kin_status read_screening(const settings *typed, review_config *review, kin_error *error) {
    const char *text = settings_text(typed, KEY_REVIEW_RECALL);
    size_t runs = review->runs;
    KIN_TRY(read_count(typed, KEY_REVIEW_RECALL_RUNS, 1, MOST_RUNS, &runs, error));
    review->recall_runs = text ? runs : 0;
    if (!text || (kin_parse_real(text, &review->recall) && review->recall > 0 && review->recall <= 1))
        return KIN_OK;
    kin_error_set(error, KIN_ERROR_INPUT, "'%s' is not a number above 0 and at most 1, such as 0.95", text);
    return settings_blame(typed, KEY_REVIEW_RECALL, KIN_ERROR_INPUT, error);
}

kin_status review_config_read(const settings *typed, size_t protocol_runs, review_config *review, kin_error *error) {
    *review = (review_config){.wanted = has_review_key(typed), .runs = protocol_runs, .most_classes = SIZE_MAX};
    KIN_TRY(read_switch(typed, KEY_REVIEW_ONLY, &review->only, error));
    KIN_TRY(read_answers(typed, &review->answers, error));
    KIN_TRY(read_count(typed, KEY_REVIEW_EXAMPLES, 1, LARGEST_COUNT, &review->example_count, error));
    KIN_TRY(read_count(typed, KEY_REVIEW_ROUND, 1, LARGEST_ROUND, &review->round_size, error));
    KIN_TRY(read_count(typed, KEY_REVIEW_RUNS, 1, MOST_RUNS, &review->runs, error));
    KIN_TRY(read_count(typed, KEY_REVIEW_CLASSES, 1, LARGEST_COUNT, &review->most_classes, error));
    KIN_TRY(read_strategies(typed, review, error));
    KIN_TRY(read_screening(typed, review, error));
    return read_counts(typed, KEY_REVIEW_CHECK, NUMBER_WHOLE, MOST_CHECK_SIZES, &review->check_sizes, error);
}

void review_config_free(review_config *review) {
    free(review->answers.items);
    free(review->methods.items);
    free(review->error_rates.items);
    free(review->check_sizes.items);
    *review = (review_config){0};
}
