/* Options from their names and values as text. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "search/methods.h"

typedef struct option option;
struct option {
    const char *name;
    kin_status (*parse)(const option *self, const char *value, void *field, kin_error *error);
    size_t offset;
    size_t most;                /* of a count */
    const char *const *choices; /* of a choice, closed by NULL */
};

static kin_status choose(const char *what, const char *const *choices, const char *word, size_t *index,
                         kin_error *error) {
    size_t count = 0;
    for (; choices[count]; count++) {
        if (strcasecmp(word, choices[count]) == 0) {
            *index = count;
            return KIN_OK;
        }
    }
    char list[512] = "";
    for (size_t i = 0, used = 0; i < count && used < sizeof list; i++)
        used += (size_t)snprintf(list + used, sizeof list - used, "%s%s", i ? ", " : "", choices[i]);
    return KIN_FAIL(error, KIN_ERROR_CALL, "unknown %s '%.100s'; the nearest is '%s' (one of: %s)", what, word,
                    choices[kin_nearest_word(word, choices, count)], list);
}

static kin_status parse_method(const option *self, const char *value, void *field, kin_error *error) {
    const char *names[KIN_MOST_METHODS + 1] = {0};
    for (size_t i = 0; kin_method_at(i); i++)
        names[i] = kin_method_at(i)->name;
    return choose(self->name, names, value, field, error);
}

_Static_assert(sizeof(kin_statistic) == sizeof(unsigned) && sizeof(kin_tails) == sizeof(unsigned) &&
                   sizeof(kin_sampling) == sizeof(unsigned),
               "see parse_choice");

static kin_status parse_choice(const option *self, const char *value, void *field, kin_error *error) {
    size_t index = 0;
    KIN_TRY(choose(self->name, self->choices, value, &index, error));
    *(unsigned *)field = (unsigned)index;
    return KIN_OK;
}

/* The choices alternate between false and true. */
static kin_status parse_switch(const option *self, const char *value, void *field, kin_error *error) {
    size_t index = 0;
    KIN_TRY(choose(self->name, self->choices, value, &index, error));
    *(bool *)field = index % 2;
    return KIN_OK;
}

static kin_status parse_count(const option *self, const char *value, void *field, kin_error *error) {
    size_t count = 0;
    if (!kin_parse_size(value, &count) || count == 0)
        return KIN_FAIL(error, KIN_ERROR_CALL, "%s must be a whole number from 1, not '%.100s'", self->name, value);
    if (count > self->most)
        return KIN_FAIL(error, KIN_ERROR_CALL, "%s must be at most %zu, not %zu", self->name, self->most, count);
    *(size_t *)field = count;
    return KIN_OK;
}

static kin_status parse_share(const option *self, const char *value, void *field, kin_error *error) {
    double share = 0;
    if (!kin_parse_real(value, &share) || share <= 0 || share >= 1)
        return KIN_FAIL(error, KIN_ERROR_CALL, "%s must be a number strictly between 0 and 1, not '%.100s'", self->name,
                        value);
    *(double *)field = share;
    return KIN_OK;
}

static kin_status parse_text(const option *self, const char *value, void *field, kin_error *error) {
    if (!*value)
        return KIN_FAIL(error, KIN_ERROR_CALL, "%s must not be empty", self->name);
    char *copy = strdup(value);
    if (!copy)
        return KIN_FAIL_MEMORY(error);
    free(*(char **)field);
    *(char **)field = copy;
    return KIN_OK;
}

/* Adds to the list, so that a repeated flag loses nothing. */
static kin_status parse_list(const option *self, const char *value, void *field, kin_error *error) {
    if (!*value)
        return KIN_FAIL(error, KIN_ERROR_CALL, "%s must name at least one column", self->name);
    return kin_words_split(field, value, error);
}

static const char *const yes_or_no[] = {"no", "yes", "false", "true", "0", "1", NULL};
static const char *const statistics[] = {"berk-jones", "higher-criticism", "kolmogorov-smirnov", NULL};
static const char *const tails[] = {"lower", "upper", "both", NULL};
static const char *const p_values[] = {"normal", "rank", NULL};
static const char *const samplings[] = {"uncertainty", "relevance", NULL};
static const char *const missing_cells[] = {"skip", "refuse", NULL};

#define FIELD(name) .offset = offsetof(kin_options, name)
static const option table[] = {
    {"method", parse_method, FIELD(method)},
    {"k", parse_count, FIELD(k), .most = SIZE_MAX},
    {"threads", parse_count, FIELD(threads), .most = 1024},
    {"exact", parse_switch, FIELD(exact), .choices = yes_or_no},
    {"shortlist", parse_switch, FIELD(shortlist), .choices = yes_or_no},
    {"rank_all", parse_switch, FIELD(rank_all), .choices = yes_or_no},
    {"permutations", parse_count, FIELD(permutations), .most = 1000000},
    {"ask", parse_count, FIELD(ask), .most = 1000},
    {"sampling", parse_choice, FIELD(sampling), .choices = samplings},
    {"statistic", parse_choice, FIELD(statistic), .choices = statistics},
    {"tail", parse_choice, FIELD(tails), .choices = tails},
    {"p_values", parse_switch, FIELD(rank_p_values), .choices = p_values},
    {"alpha_max", parse_share, FIELD(alpha_max)},
    {"alpha_steps", parse_count, FIELD(alpha_steps), .most = 10000},
    {"alpha", parse_share, FIELD(alpha)},
    {"array", parse_text, FIELD(array)},
    {"columns", parse_list, FIELD(columns)},
    {"ignore", parse_list, FIELD(ignore)},
    {"categories", parse_list, FIELD(categories)},
    {"missing", parse_switch, FIELD(refuse_missing), .choices = missing_cells},
    {"id_column", parse_text, FIELD(id_column)},
    {"label_column", parse_text, FIELD(label_column)},
    {"labels", parse_text, FIELD(labels)},
    {"metadata", parse_text, FIELD(metadata)},
};

kin_status kin_options_create(kin_options **options, kin_error *error) {
    *options = malloc(sizeof **options);
    if (!*options)
        return KIN_FAIL_MEMORY(error);
    **options = *kin_options_or_defaults(NULL);
    return KIN_OK;
}

kin_status kin_options_set(kin_options *options, const char *name, const char *value, kin_error *error) {
    if (!options || !name || !value)
        return KIN_FAIL(error, KIN_ERROR_CALL, "kin_options_set needs options, a name and a value");
    const char *names[KIN_COUNT(table) + 1] = {0};
    for (size_t i = 0; i < KIN_COUNT(table); i++)
        names[i] = table[i].name;
    size_t index = 0;
    KIN_TRY(choose("option", names, name, &index, error));
    return table[index].parse(&table[index], value, (char *)options + table[index].offset, error);
}

void kin_options_set_stop_flag(kin_options *options, const int *flag) {
    options->stop_flag = flag;
}

void kin_options_free(kin_options *options) {
    for (size_t i = 0; options && i < KIN_COUNT(table); i++) {
        void *field = (char *)options + table[i].offset;
        if (table[i].parse == parse_text)
            kin_free_at(field);
        else if (table[i].parse == parse_list)
            kin_words_free(field);
    }
    free(options);
}
