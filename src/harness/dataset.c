#include "harness/dataset.h"

#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <xxhash.h>

#include "base/handles.h"
#include "formats/table/table.h"

typedef struct {
    const char *label;
    size_t row;
} labelled_row;

static kin_status open_data(const config *setup, dataset *set, size_t *label_column, kin_error *error) {
    static const config_key passed_on[] = {KEY_LABEL_COLUMN, KEY_ARRAY,   KEY_COLUMNS,   KEY_IGNORE,
                                           KEY_ID_COLUMN,    KEY_MISSING, KEY_CATEGORIES};
    KIN_CLEANUP(kin_options_free_at) kin_options *options = NULL;
    KIN_TRY(kin_options_create(&options, error));
    for (size_t i = 0; i < KIN_COUNT(passed_on); i++)
        KIN_TRY(config_pass_on(setup, passed_on[i], options, error));
    const char *column = settings_text(&setup->typed, KEY_LABEL_COLUMN);
    KIN_OWNED char *vectors = config_path(setup, KEY_VECTORS);
    KIN_OWNED char *labels = column ? NULL : config_path(setup, KEY_LABELS);
    if (!vectors || (!column && !labels))
        return KIN_FAIL_MEMORY(error);
    if (labels)
        KIN_TRY(kin_options_set(options, "labels", labels, error));
    kin_status status = kin_data_open(vectors, options, &set->data, error);
    const bool labels_failed = status != KIN_OK && labels && strstr(error->message, labels) == error->message;
    if (status == KIN_OK)
        status = kin_data_find_text(set->data, column ? column : "labels", label_column, error);
    return settings_blame(&setup->typed, labels_failed ? KEY_LABELS : KEY_VECTORS, status, error);
}

static uint64_t checksum(const dataset *set, size_t label_column) {
    const size_t row_bytes = kin_data_dimensions(set->data) * sizeof(float);
    uint64_t hash = 0;
    for (size_t row = 0; row < set->rows; row++) {
        const char *label = kin_data_text(set->data, label_column, row);
        hash = XXH64(label, strlen(label), XXH64(kin_data_vector(set->data, row), row_bytes, hash));
    }
    return hash;
}

/* Shorter numbers first, so that 10 follows 9. */
static int compare_labels(const char *a, const char *b) {
    size_t a_number = SIZE_MAX, b_number = SIZE_MAX;
    kin_parse_size(a, &a_number);
    kin_parse_size(b, &b_number);
    return a_number != b_number ? (a_number > b_number) - (a_number < b_number) : strcmp(a, b);
}

static int by_label(const void *left, const void *right) {
    const labelled_row *a = left, *b = right;
    const int order = compare_labels(a->label, b->label);
    return order ? order : (a->row > b->row) - (a->row < b->row);
}

/* A row with an empty label is in no class. */
static kin_status group_rows(dataset *set, size_t label_column, kin_error *error) {
    KIN_OWNED labelled_row *sorted = kin_allocate(set->rows, sizeof *sorted);
    set->grouped_rows = kin_allocate(set->rows, sizeof *set->grouped_rows);
    if (!sorted || !set->grouped_rows)
        return KIN_FAIL_MEMORY(error);
    size_t count = 0, capacity = 0;
    for (size_t row = 0; row < set->rows; row++) {
        sorted[count] = (labelled_row){kin_data_text(set->data, label_column, row), row};
        count += *sorted[count].label != '\0';
    }
    set->unlabelled = set->rows - count;
    qsort(sorted, count, sizeof *sorted, by_label);
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || strcmp(sorted[i].label, sorted[i - 1].label) != 0) {
            if (!kin_reserve(&set->classes, &capacity, set->class_count + 1, sizeof *set->classes))
                return KIN_FAIL_MEMORY(error);
            set->classes[set->class_count++] = (row_class){sorted[i].label, set->grouped_rows + i, 0};
        }
        set->grouped_rows[i] = sorted[i].row;
        set->classes[set->class_count - 1].size++;
    }
    return count ? KIN_OK : KIN_FAIL(error, KIN_ERROR_INPUT, "no row has a label");
}

static size_t count_matches(const dataset *set, const char *label, int (*compare)(const char *, const char *),
                            size_t *index) {
    size_t matches = 0;
    for (size_t i = 0; i < set->class_count; i++)
        if (compare(set->classes[i].label, label) == 0) {
            *index = i;
            matches++;
        }
    return matches;
}

/* numpy.savetxt writes the label 2 as 2.000000000000000000e+00. A double would confuse longer numbers. */
static int differ_as_numbers(const char *a, const char *b) {
    double a_value = 0, b_value = 0;
    return !kin_parse_real(a, &a_value) || !kin_parse_real(b, &b_value) || a_value != b_value || fabs(a_value) > 1e15;
}

static bool find_class(const dataset *set, const char *label, size_t *index) {
    return count_matches(set, label, strcmp, index) == 1 || count_matches(set, label, strcasecmp, index) == 1 ||
           count_matches(set, label, differ_as_numbers, index) == 1;
}

/* For free(). */
static const char **list_labels(const dataset *set) {
    const char **labels = kin_allocate(set->class_count, sizeof *labels);
    for (size_t i = 0; labels && i < set->class_count; i++)
        labels[i] = set->classes[i].label;
    return labels;
}

/* U+0300 to U+033F. Two labels can look the same and differ only in these. */
static bool has_combining_accent(const char *label) {
    return strchr(label, '\xCC') != NULL;
}

static kin_status refuse_label(const dataset *set, const char *label, kin_error *error) {
    KIN_OWNED const char **labels = list_labels(set);
    if (!labels)
        return KIN_FAIL_MEMORY(error);
    const char *nearest = labels[kin_nearest_word(label, labels, set->class_count)];
    return KIN_FAIL(error, KIN_ERROR_INPUT, "no row has the label '%s'; the nearest of the %zu labels is '%s'%s", label,
                    set->class_count, nearest,
                    has_combining_accent(label) != has_combining_accent(nearest)
                        ? " (one of the two stores its accents apart from their letters: copy the label from here)"
                        : "");
}

static int by_any_case(const void *left, const void *right) {
    const char *a = *(const char *const *)left, *b = *(const char *const *)right;
    const int order = strcasecmp(a, b);
    return order ? order : strcmp(a, b);
}

static kin_status find_twins(dataset *set, kin_error *error) {
    KIN_OWNED const char **labels = list_labels(set);
    if (!labels)
        return KIN_FAIL_MEMORY(error);
    qsort(labels, set->class_count, sizeof *labels, by_any_case);
    for (size_t i = 1; i < set->class_count && !set->twins[0]; i++)
        if (strcasecmp(labels[i - 1], labels[i]) == 0)
            memcpy(set->twins, labels + i - 1, sizeof set->twins);
    return KIN_OK;
}

/* Moves the wanted classes to the front, and drops the rest. */
static kin_status choose_classes(dataset *set, const char *wanted, kin_error *error) {
    size_t index = 0;
    const bool is_label = count_matches(set, wanted, strcmp, &index) == 1;
    set->every_class = strcmp(wanted, "all") == 0 || (strcasecmp(wanted, "all") == 0 && !is_label) ||
                       (strcmp(wanted, "\"all\"") == 0 && !find_class(set, "all", &index));
    if (set->every_class)
        return KIN_OK;
    KIN_CLEANUP(kin_words_free) kin_words labels = {0};
    KIN_TRY(is_label ? kin_words_add(&labels, wanted, strlen(wanted), error) : kin_words_split(&labels, wanted, error));
    for (size_t i = 0; i < labels.count; i++) {
        if (!find_class(set, labels.items[i], &index))
            return refuse_label(set, labels.items[i], error);
        if (index < i)
            return KIN_FAIL(error, KIN_ERROR_INPUT, "'%s' is listed twice", labels.items[i]);
        const row_class chosen = set->classes[index];
        set->classes[index] = set->classes[i];
        set->classes[i] = chosen;
    }
    set->class_count = labels.count;
    return labels.count ? KIN_OK : KIN_FAIL(error, KIN_ERROR_INPUT, "the list is empty");
}

static kin_status read_stand_in(const config *setup, dataset *set, kin_error *error) {
    if (!settings_text(&setup->typed, KEY_ABOUT))
        return KIN_OK;
    KIN_OWNED char *path = config_path(setup, KEY_ABOUT);
    KIN_OWNED char *text = NULL;
    if (!path)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(kin_text_read(path, &text, error));
    json_error_t fault;
    json_auto_t *about = json_loads(text, 0, &fault);
    if (!about)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: line %d: %s", path, fault.line, fault.text);
    const json_t *stand_in = json_object_get(about, "stand_in");
    if (!stand_in || json_is_null(stand_in))
        return KIN_OK;
    if (!json_is_string(stand_in))
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: \"stand_in\" must be a model's name or null", path);
    set->stand_in = strdup(json_string_value(stand_in));
    return set->stand_in ? KIN_OK : KIN_FAIL_MEMORY(error);
}

kin_status dataset_open(const config *setup, dataset *set, kin_error *error) {
    *set = (dataset){0};
    const settings *typed = &setup->typed;
    size_t label_column = 0;
    KIN_TRY(open_data(setup, set, &label_column, error));
    set->rows = kin_data_rows(set->data);
    set->checksum = checksum(set, label_column);
    KIN_TRY(settings_blame(typed, KEY_CLASS, group_rows(set, label_column, error), error));
    KIN_TRY(find_twins(set, error));
    KIN_TRY(settings_blame(typed, KEY_CLASS, choose_classes(set, settings_text(typed, KEY_CLASS), error), error));
    return settings_blame(typed, KEY_ABOUT, read_stand_in(setup, set, error), error);
}

void dataset_free(dataset *set) {
    kin_data_free(set->data);
    free(set->classes);
    free(set->stand_in);
    free(set->grouped_rows);
    *set = (dataset){0};
}
