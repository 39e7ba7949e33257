/* Reading the CSV files of one data set's results. */
#include "results/results.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"

enum { TITLE_WIDTH = 32, STAND_IN_WIDTH = 24, MOST_MIRRORS_READ = 100000 };

static const char *const columns[FIELD_COUNT] = {
    [FIELD_M] = "m",
    [FIELD_PRECISION] = "precision_mean",
    [FIELD_RECALL] = "recall_mean",
    [FIELD_F1] = "f1_mean",
    [FIELD_AVERAGE_PRECISION] = "average_precision_mean",
    [FIELD_F1_AT_K] = "f1_at_k_mean",
    [FIELD_RETRIEVED] = "retrieved_mean",
    [FIELD_POSITIVES] = "positives",
    [FIELD_RUNS] = "runs",
    [FIELD_TOLD_K] = "told_k",
    [FIELD_DIFFERENCE] = "f1_difference",
    [FIELD_LOW] = "low",
    [FIELD_HIGH] = "high",
    [FIELD_STANDARD_ERROR] = "standard_error",
    [FIELD_ESTIMATE] = "estimate_mean",
    [FIELD_ESTIMATE_ERROR] = "absolute_error_mean",
    [FIELD_CORRELATION] = "correlation",
    [FIELD_ESTIMATED_PRECISION] = "estimated_precision_mean",
    [FIELD_PRECISION_ERROR] = "precision_error_mean",
    [FIELD_SIZE_OFF] = "size_off",
    [FIELD_COVERAGE] = "range_coverage",
    [FIELD_RANGE_RATIO] = "range_ratio_median",
    [FIELD_PROBABILITY] = "probability_mean",
    [FIELD_WEIGHT] = "weight",
    [FIELD_MILLISECONDS] = "milliseconds",
};

static const char *const deviation_columns[FIELD_COUNT] = {
    [FIELD_PRECISION] = "precision_std",
    [FIELD_RECALL] = "recall_std",
    [FIELD_F1] = "f1_std",
    [FIELD_AVERAGE_PRECISION] = "average_precision_std",
    [FIELD_F1_AT_K] = "f1_at_k_std",
    [FIELD_RETRIEVED] = "retrieved_std",
};

static kin_status read_record(const sheet *table, size_t row, result_file file, record *read, kin_error *error) {
    *read = (record){.label = sheet_cell(table, row, "class"),
                     .method = sheet_cell(table, row, "method"),
                     .baseline = sheet_cell(table, row, "baseline")};
    for (field each = 0; each < FIELD_COUNT; each++) {
        const char *column = each == FIELD_SETTING ? result_files[file].setting : columns[each];
        read->values[each] = read->deviations[each] = NAN;
        if (column)
            KIN_TRY(sheet_number(table, row, column, &read->values[each], error));
        if (deviation_columns[each])
            KIN_TRY(sheet_number(table, row, deviation_columns[each], &read->deviations[each], error));
    }
    if (!(read->values[FIELD_M] >= 1))
        return KIN_FAIL(error, KIN_ERROR_INPUT, "m must be 1 or more");
    if (file == FILE_MIRROR && !(read->values[FIELD_SETTING] >= 1 && read->values[FIELD_SETTING] <= MOST_MIRRORS_READ))
        return KIN_FAIL(error, KIN_ERROR_INPUT, "mirror must be from 1 to %d", MOST_MIRRORS_READ);
    read->values[FIELD_SIZE] = read->values[FIELD_RETRIEVED] / read->values[FIELD_POSITIVES];
    read->deviations[FIELD_SIZE] = read->deviations[FIELD_RETRIEVED] / read->values[FIELD_POSITIVES];
    read->values[FIELD_RECALL_BIAS] = read->values[FIELD_ESTIMATE] - read->values[FIELD_RECALL];
    read->values[FIELD_PRECISION_BIAS] = read->values[FIELD_ESTIMATED_PRECISION] - read->values[FIELD_PRECISION];
    return KIN_OK;
}

static kin_status read_file(const char *folder, result_file file, result_set *set, kin_error *error) {
    KIN_OWNED char *path = kin_format("%s/%s", folder, result_files[file].name);
    if (!path)
        return KIN_FAIL_MEMORY(error);
    if (access(path, F_OK) != 0)
        return KIN_OK;
    const char *required = file == FILE_DATASET   ? "dataset"
                           : file == FILE_SUMMARY ? "dataset, class, method, m, precision_mean, recall_mean, f1_mean"
                                                  : "method, m";
    sheet *table = &set->sheets[file];
    KIN_TRY(sheet_read(path, required, table, error));
    if (table->rows == 0 && (file == FILE_SUMMARY || file == FILE_DATASET))
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: has no rows", path);
    if (file == FILE_DATASET) {
        KIN_TRY(sheet_blame(path, 0, sheet_number(table, 0, "position", &set->position, error), error));
        KIN_TRY(sheet_blame(path, 0, sheet_number(table, 0, "rows", &set->rows, error), error));
        return sheet_blame(path, 0, sheet_number(table, 0, "dimensions", &set->dimensions, error), error);
    }
    set->records[file] = kin_allocate(table->rows, sizeof(record));
    if (!set->records[file])
        return KIN_FAIL_MEMORY(error);
    for (size_t row = 0; row < table->rows; row++)
        KIN_TRY(sheet_blame(path, row, read_record(table, row, file, &set->records[file][row], error), error));
    return KIN_OK;
}

static void add_f1_of_all(result_set *set) {
    for (size_t row = 0; row < set->sheets[FILE_SUMMARY].rows; row++) {
        double *values = set->records[FILE_SUMMARY][row].values;
        values[FIELD_F1_OF_ALL] = 2 * values[FIELD_POSITIVES] / (values[FIELD_POSITIVES] + set->rows - values[FIELD_M]);
    }
}

static const char *dataset_cell(const result_set *set, const char *column) {
    return set->sheets[FILE_DATASET].rows ? sheet_cell(&set->sheets[FILE_DATASET], 0, column) : "";
}

static kin_status describe_set(result_set *set, const char *variant, kin_error *error) {
    set->stand_in = dataset_cell(set, "stand_in");
    set->group = dataset_cell(set, "group");
    KIN_OWNED char *model = shortened(set->stand_in, STAND_IN_WIDTH);
    set->plain_title = shortened(*dataset_cell(set, "title") ? dataset_cell(set, "title") : set->name, TITLE_WIDTH);
    set->variant = shortened(*variant && *set->group ? set->group : variant, TITLE_WIDTH);
    if (!model || !set->plain_title || !set->variant)
        return KIN_FAIL_MEMORY(error);
    set->title = *model ? kin_format("%s (%s stand-in)", set->plain_title, model) : strdup(set->plain_title);
    return set->title ? KIN_OK : KIN_FAIL_MEMORY(error);
}

static bool same_combination(const result_set *set, size_t row, size_t other_row) {
    const sheet *table = &set->sheets[FILE_SWEEP];
    for (size_t i = 0; i < set->sweep_keys.count; i++) {
        const char *key = set->sweep_keys.items[i];
        if (strcmp(sheet_cell(table, row, key), sheet_cell(table, other_row, key)) != 0)
            return false;
    }
    return true;
}

/* The swept keys are the columns with a dot in their name. Combinations are numbered as they first appear. */
static kin_status number_combinations(result_set *set, kin_error *error) {
    const sheet *table = &set->sheets[FILE_SWEEP];
    KIN_OWNED size_t *first_rows = kin_allocate(table->rows, sizeof *first_rows);
    if (!first_rows)
        return KIN_FAIL_MEMORY(error);
    size_t count = 0;
    for (size_t column = 0; column < table->width; column++) {
        const char *name = table->cells.items[column];
        if (strchr(name, '.'))
            KIN_TRY(kin_words_add(&set->sweep_keys, name, strlen(name), error));
    }
    for (size_t row = 0; row < table->rows; row++) {
        size_t number = 0;
        while (number < count && !same_combination(set, row, first_rows[number]))
            number++;
        if (number == count)
            first_rows[count++] = row;
        set->records[FILE_SWEEP][row].values[FIELD_SETTING] = (double)(number + 1);
    }
    return KIN_OK;
}

static void count_mirrors(result_set *set) {
    for (const record *each = NULL; (each = next_record(set, (selector){.file = FILE_MIRROR}, each));)
        set->mirror_count = kin_max(set->mirror_count, (size_t)each->values[FIELD_SETTING]);
}

kin_status result_set_read(const char *folder, const char *variant, result_set *set, kin_error *error) {
    *set = (result_set){.position = NAN, .rows = NAN, .dimensions = NAN};
    for (result_file file = 0; file <= FILE_DATASET; file++)
        KIN_TRY(read_file(folder, file, set, error));
    if (set->sheets[FILE_SUMMARY].rows == 0)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: was removed while it was read", folder);
    add_f1_of_all(set);
    set->name = sheet_cell(&set->sheets[FILE_SUMMARY], 0, "dataset");
    for (const record *each = NULL; (each = next_record(set, (selector){0}, each));)
        KIN_TRY(add_once(&set->classes, each->label, error));
    KIN_TRY(number_combinations(set, error));
    count_mirrors(set);
    return describe_set(set, variant, error);
}

kin_status result_set_read_description(const char *folder, result_set *set, kin_error *error) {
    *set = (result_set){.position = NAN, .rows = NAN, .dimensions = NAN};
    KIN_TRY(read_file(folder, FILE_DATASET, set, error));
    set->name = dataset_cell(set, "dataset");
    return describe_set(set, "", error);
}

bool has_result_file(const char *folder, result_file file) {
    char path[PATH_MAX];
    return snprintf(path, sizeof path, "%s/%s", folder, result_files[file].name) < PATH_MAX && access(path, F_OK) == 0;
}

int compare_positions(const result_set *a, const result_set *b) {
    const double first = isnan(a->position) ? INFINITY : a->position;
    const double second = isnan(b->position) ? INFINITY : b->position;
    if (first != second)
        return (first > second) - (first < second);
    const int order = strcmp(a->name, b->name);
    return order ? order : strcmp(a->variant, b->variant);
}

void result_set_free(result_set *set) {
    for (result_file file = 0; file <= FILE_DATASET; file++)
        sheet_free(&set->sheets[file]);
    for (result_file file = 0; file < FILE_DATASET; file++)
        free(set->records[file]);
    kin_words_free(&set->classes);
    kin_words_free(&set->sweep_keys);
    free(set->plain_title);
    free(set->title);
    free(set->variant);
}
