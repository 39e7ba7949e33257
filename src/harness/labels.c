#include "harness/labels.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "formats/annotations/matching.h"
#include "formats/table/message.h"

typedef struct {
    const char *key; /* the same for all spellings of one label */
    size_t row;
} labelled_row;

/* The rows whose labels are spellings of one value. */
typedef struct {
    row_class members;
    const char *key;
    const char *other_spelling; /* one that differs from the class's label, or NULL */
    bool is_missing, is_chosen;
} label_group;

typedef struct {
    const kin_data *data;
    size_t column;
    kin_words keys; /* one for each row */
    label_group *items;
    size_t count, capacity;
} label_groups;

static void free_groups(label_groups *groups) {
    kin_words_free(&groups->keys);
    free(groups->items);
}

static const char *label_of(const label_groups *groups, size_t row) {
    return kin_data_text(groups->data, groups->column, row);
}

static int by_key_and_row(const void *left, const void *right) {
    const labelled_row *a = left, *b = right;
    const int order = strcmp(a->key, b->key);
    return order ? order : (a->row > b->row) - (a->row < b->row);
}

/* Whole numbers come first and in their own order, so that 10 follows 9. */
static int by_label(const void *left, const void *right) {
    const char *a = ((const label_group *)left)->members.label, *b = ((const label_group *)right)->members.label;
    size_t a_number = SIZE_MAX, b_number = SIZE_MAX;
    kin_parse_size(a, &a_number);
    kin_parse_size(b, &b_number);
    return a_number != b_number ? (a_number > b_number) - (a_number < b_number) : strcmp(a, b);
}

/* A class has the plainest of the spellings that its rows have, and else that of its first row. */
static void add_to_group(label_group *group, const char *label) {
    group->members.size++;
    if (strcmp(label, group->members.label) == 0)
        return;
    const bool is_plainest = strcmp(label, group->key) == 0;
    group->other_spelling = is_plainest ? group->members.label : label;
    group->members.label = is_plainest ? label : group->members.label;
}

static kin_status group_rows(dataset *set, label_groups *groups, kin_error *error) {
    KIN_OWNED labelled_row *sorted = kin_allocate(set->rows, sizeof *sorted);
    set->grouped_rows = kin_allocate(set->rows, sizeof *set->grouped_rows);
    groups->keys = (kin_words){kin_allocate(set->rows, sizeof(char *)), 0, set->rows};
    if (!sorted || !set->grouped_rows || !groups->keys.items)
        return KIN_FAIL_MEMORY(error);
    for (size_t row = 0; row < set->rows; row++) {
        char *key = kin_spelling_key(label_of(groups, row), KIN_SAME_VALUE);
        if (!key)
            return KIN_FAIL_MEMORY(error);
        groups->keys.items[groups->keys.count++] = key;
        sorted[row] = (labelled_row){key, row};
    }
    qsort(sorted, set->rows, sizeof *sorted, by_key_and_row);
    for (size_t i = 0; i < set->rows; i++) {
        const char *label = label_of(groups, sorted[i].row);
        if (i == 0 || strcmp(sorted[i].key, sorted[i - 1].key) != 0) {
            if (!kin_reserve(&groups->items, &groups->capacity, groups->count + 1, sizeof *groups->items))
                return KIN_FAIL_MEMORY(error);
            groups->items[groups->count++] =
                (label_group){.members = {label, set->grouped_rows + i, 0}, .key = sorted[i].key};
        }
        set->grouped_rows[i] = sorted[i].row;
        add_to_group(&groups->items[groups->count - 1], label);
    }
    if (groups->count == 0)
        return KIN_REFUSE(error, "no row has a label");
    qsort(groups->items, groups->count, sizeof *groups->items, by_label);
    return KIN_OK;
}

static bool is_one_mark(const char *key) {
    return ispunct((unsigned char)key[0]) && key[1] == '\0';
}

/* A lone ?, - or . stands for a missing label, unless other marks are labels too, as + is beside -. */
static void mark_missing(label_groups *groups) {
    bool marks_are_labels = false;
    for (size_t i = 0; i < groups->count; i++)
        marks_are_labels |= is_one_mark(groups->items[i].key) && !strchr("?-.", groups->items[i].key[0]);
    for (label_group *group = groups->items; group < groups->items + groups->count; group++)
        group->is_missing = is_one_mark(group->key) ? !marks_are_labels : kin_is_missing_word(group->key);
}

/* A double would confuse longer numbers. */
static bool parse_short_number(const char *text, double *value) {
    return kin_parse_real(text, value) && fabs(*value) <= 1e15;
}

/* numpy.savetxt writes the label 0.5 as 5.000000000000000000e-01. */
static int differ_as_numbers(const char *a, const char *b) {
    double a_value = 0, b_value = 0;
    return !parse_short_number(a, &a_value) || !parse_short_number(b, &b_value) || a_value != b_value;
}

/* Returns NULL unless exactly one group has the key. */
static label_group *only_group(const label_groups *groups, const char *key,
                               int (*compare)(const char *, const char *)) {
    label_group *found = NULL;
    for (size_t i = 0; i < groups->count; i++) {
        if (compare(groups->items[i].key, key) != 0)
            continue;
        if (found)
            return NULL;
        found = &groups->items[i];
    }
    return found;
}

static kin_status refuse_label(const label_groups *groups, const char *label, kin_error *error) {
    KIN_OWNED const char **labels = kin_allocate(groups->count, sizeof *labels);
    if (!labels)
        return KIN_FAIL_MEMORY(error);
    size_t count = 0;
    for (size_t i = 0; i < groups->count; i++)
        if (*groups->items[i].key)
            labels[count++] = groups->items[i].members.label;
    if (count == 0)
        return KIN_REFUSE(error, "no row has a label");
    return KIN_REFUSE(error, "no row has the label '%s'; the nearest of the %zu labels is '%s'", label, count,
                      labels[kin_nearest_word(label, labels, count)]);
}

static kin_status add_named_class(dataset *set, label_groups *groups, const char *label, kin_error *error) {
    KIN_OWNED char *key = kin_spelling_key(label, KIN_SAME_VALUE);
    if (!key)
        return KIN_FAIL_MEMORY(error);
    label_group *group = only_group(groups, key, strcmp);
    group = group ? group : only_group(groups, key, strcasecmp);
    group = group ? group : only_group(groups, key, differ_as_numbers);
    if (!group)
        return refuse_label(groups, label, error);
    if (group->is_chosen)
        return KIN_REFUSE(error, "'%s' is listed twice", label);
    group->is_chosen = true;
    row_class *chosen = &set->classes[set->class_count++];
    *chosen = group->members;
    /* Among several spellings, the results keep the one that the config has. */
    for (size_t i = 0; group->other_spelling && i < chosen->size; i++)
        if (strcmp(label_of(groups, chosen->rows[i]), label) == 0)
            chosen->label = label_of(groups, chosen->rows[i]);
    return KIN_OK;
}

/* Plain all means every class. In quotes or capitals it does so only if no class has that name. */
static bool means_every_class(const label_groups *groups, const char *wanted) {
    if (strcasecmp(wanted, "all") == 0)
        return strcmp(wanted, "all") == 0 || !only_group(groups, wanted, strcmp);
    if (strcasecmp(wanted, "\"all\"") != 0 && strcasecmp(wanted, "'all'") != 0)
        return false;
    for (size_t i = 0; i < groups->count; i++)
        if (strcasecmp(groups->items[i].key, "all") == 0)
            return false;
    return true;
}

static kin_status add_classes(dataset *set, label_groups *groups, const char *wanted, kin_error *error) {
    set->classes = kin_allocate(groups->count, sizeof *set->classes);
    KIN_OWNED char *key = kin_spelling_key(wanted, KIN_SAME_TEXT);
    if (!set->classes || !key)
        return KIN_FAIL_MEMORY(error);
    set->every_class = means_every_class(groups, wanted);
    if (set->every_class) {
        for (size_t i = 0; i < groups->count; i++)
            if (!groups->items[i].is_missing)
                set->classes[set->class_count++] = groups->items[i].members;
        return set->class_count > 0 ? KIN_OK : KIN_REFUSE(error, "no row has a label");
    }
    if (only_group(groups, key, strcmp)) /* a label may hold commas */
        return add_named_class(set, groups, wanted, error);
    KIN_CLEANUP(kin_words_free) kin_words labels = {0};
    KIN_TRY(kin_words_split(&labels, wanted, error));
    for (size_t i = 0; i < labels.count; i++)
        KIN_TRY(add_named_class(set, groups, labels.items[i], error));
    return labels.count > 0 ? KIN_OK : KIN_REFUSE(error, "the list is empty");
}

static kin_status note_missing_and_merged(dataset *set, const label_groups *groups, kin_error *error) {
    kin_list words = {0}, merged = {0};
    size_t unlabelled = 0;
    for (const label_group *group = groups->items; group < groups->items + groups->count; group++) {
        const bool is_class = !group->is_missing || group->is_chosen;
        unlabelled += is_class ? 0 : group->members.size;
        if (!is_class && *group->key)
            kin_list_add(&words, "'%s'", group->key);
        if (is_class && group->other_spelling)
            kin_list_add(&merged, "'%s' and '%s'", KIN_SHOW(group->members.label), KIN_SHOW(group->other_spelling));
    }
    if (merged.count > 0)
        KIN_TRY(kin_words_add_format(&set->notes, error, "spellings of one label count as one class: %s", merged.text));
    if (unlabelled == 0)
        return KIN_OK;
    return kin_words_add_format(&set->notes, error,
                                "%zu of %zu rows have no label; a method that returns one is counted as wrong%s%s%s",
                                unlabelled, set->rows, words.count ? " (" : "", words.text,
                                words.count ? " means missing, unless the key 'class' names it)" : "");
}

/* Orders labels so that those which differ only in letter case, or are equal as numbers, are neighbours and equal. */
static int by_look(const void *left, const void *right) {
    const char *a = ((const label_group *)left)->key, *b = ((const label_group *)right)->key;
    double a_value = 0, b_value = 0;
    const bool a_is_number = parse_short_number(a, &a_value), b_is_number = parse_short_number(b, &b_value);
    if (a_is_number != b_is_number)
        return b_is_number - a_is_number;
    return a_is_number ? (a_value > b_value) - (a_value < b_value) : strcasecmp(a, b);
}

static int by_look_and_label(const void *left, const void *right) {
    const int order = by_look(left, right);
    return order ? order : by_label(left, right);
}

/* Ant and ant may be meant as two classes, and so may the codes 1.1 and 1.10. This reorders the groups. */
static kin_status note_lookalikes(dataset *set, label_groups *groups, kin_error *error) {
    if (groups->count > 1)
        qsort(groups->items, groups->count, sizeof *groups->items, by_look_and_label);
    for (size_t i = 1; i < groups->count; i++) {
        const label_group *a = &groups->items[i - 1], *b = &groups->items[i];
        if (by_look(a, b) == 0 && !a->is_missing && !b->is_missing)
            return kin_words_add_format(&set->notes, error, "the labels '%s' and '%s' %s, and count as two classes",
                                        KIN_SHOW(a->members.label), KIN_SHOW(b->members.label),
                                        strcasecmp(a->key, b->key) == 0 ? "differ only in letter case"
                                                                        : "differ only in their zeros");
    }
    return KIN_OK;
}

kin_status choose_classes(dataset *set, size_t label_column, const char *wanted, kin_error *error) {
    KIN_CLEANUP(free_groups) label_groups groups = {.data = set->data, .column = label_column};
    KIN_TRY(group_rows(set, &groups, error));
    mark_missing(&groups);
    KIN_TRY(add_classes(set, &groups, wanted, error));
    KIN_TRY(note_missing_and_merged(set, &groups, error));
    return note_lookalikes(set, &groups, error);
}
