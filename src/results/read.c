/* Reading a results folder. */
#include "report/results.h"

#include <dirent.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "output/escape.h"

enum { TITLE_WIDTH = 32, STAND_IN_WIDTH = 16, MARK_WIDTH = sizeof " ( stand-in)" - 1 };

static const char *const columns[FIELD_COUNT] = {
    [FIELD_M] = "m",
    [FIELD_PRECISION] = "precision_mean",
    [FIELD_PRECISION + 1] = "precision_std",
    [FIELD_RECALL] = "recall_mean",
    [FIELD_RECALL + 1] = "recall_std",
    [FIELD_F1] = "f1_mean",
    [FIELD_F1 + 1] = "f1_std",
    [FIELD_AVERAGE_PRECISION] = "average_precision_mean",
    [FIELD_AVERAGE_PRECISION + 1] = "average_precision_std",
    [FIELD_F1_AT_K] = "f1_at_k_mean",
    [FIELD_F1_AT_K + 1] = "f1_at_k_std",
    [FIELD_RETRIEVED] = "retrieved_mean",
    [FIELD_RETRIEVED + 1] = "retrieved_std",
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
    [FIELD_MILLISECONDS] = "milliseconds",
};

static kin_status add_once(kin_words *words, const char *word, kin_error *error) {
    for (size_t i = words->count; i-- > 0;)
        if (strcmp(words->items[i], word) == 0)
            return KIN_OK;
    return kin_words_add(words, word, strlen(word), error);
}

static kin_status read_record(const sheet *table, size_t row, result_file file, record *read, kin_error *error) {
    *read = (record){
        sheet_cell(table, row, "class"), sheet_cell(table, row, "method"), sheet_cell(table, row, "baseline"), {0}};
    for (field each = 0; each < FIELD_COUNT; each++) {
        const char *column = each == FIELD_SETTING ? result_files[file].setting : columns[each];
        read->values[each] = NAN;
        if (column)
            KIN_TRY(sheet_number(table, row, column, &read->values[each], error));
    }
    if (!(read->values[FIELD_M] >= 1))
        return KIN_FAIL(error, KIN_ERROR_INPUT, "m must be 1 or more");
    for (int moment = 0; moment < 2; moment++)
        read->values[FIELD_SIZE + moment] = read->values[FIELD_RETRIEVED + moment] / read->values[FIELD_POSITIVES];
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

static const char *fact(const result_set *set, const char *column) {
    return set->sheets[FILE_DATASET].rows ? sheet_cell(&set->sheets[FILE_DATASET], 0, column) : "";
}

static kin_status make_title(result_set *set, kin_error *error) {
    size_t size = 0;
    FILE *stream = open_memstream(&set->title, &size);
    if (!stream)
        return KIN_FAIL_MEMORY(error);
    write_printable(stream, *fact(set, "title") ? fact(set, "title") : set->name,
                    *set->stand_in ? TITLE_WIDTH - MARK_WIDTH : TITLE_WIDTH);
    if (*set->stand_in) {
        fputs(" (", stream);
        write_printable(stream, set->stand_in, STAND_IN_WIDTH);
        fputs(" stand-in)", stream);
    }
    return fclose(stream) == 0 ? KIN_OK : KIN_FAIL_MEMORY(error);
}

/* Adds the folder if it holds a data set's results. */
static kin_status add_set(const char *folder, collection *sets, kin_error *error) {
    KIN_OWNED char *summary = kin_format("%s/%s", folder, result_files[FILE_SUMMARY].name);
    if (summary && access(summary, F_OK) != 0)
        return KIN_OK;
    size_t capacity = sets->count;
    if (!summary || !kin_reserve(&sets->sets, &capacity, sets->count + 1, sizeof *sets->sets))
        return KIN_FAIL_MEMORY(error);
    result_set *set = &sets->sets[sets->count++];
    *set = (result_set){.position = NAN, .rows = NAN, .dimensions = NAN};
    for (result_file file = 0; file <= FILE_DATASET; file++)
        KIN_TRY(read_file(folder, file, set, error));
    if (set->sheets[FILE_SUMMARY].rows == 0)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: was removed while it was read", summary);
    add_f1_of_all(set);
    set->name = sheet_cell(&set->sheets[FILE_SUMMARY], 0, "dataset");
    set->stand_in = fact(set, "stand_in");
    set->group = fact(set, "group");
    for (const record *each = NULL; (each = next_record(set, (selector){0}, each));)
        KIN_TRY(add_once(&set->classes, each->label, error));
    return make_title(set, error);
}

static int by_position(const void *left, const void *right) {
    const result_set *a = left, *b = right;
    const double first = fmin(a->position, INFINITY), second = fmin(b->position, INFINITY); /* NaN goes last */
    return first != second ? (first > second) - (first < second) : strcmp(a->name, b->name);
}

static kin_status survey(collection *sets, kin_error *error) {
    qsort(sets->sets, sets->count, sizeof *sets->sets, by_position);
    for (int told = 0; told < 2; told++) {
        sets->untold_count = sets->methods.count;
        for (size_t i = 0; i < sets->count; i++)
            for (const record *each = NULL; (each = next_record(&sets->sets[i], (selector){0}, each));)
                if ((each->values[FIELD_TOLD_K] == 1) == told)
                    KIN_TRY(add_once(&sets->methods, each->method, error));
    }
    for (size_t i = 0; i < sets->count; i++)
        KIN_TRY(add_distinct(&sets->sets[i], (selector){0}, FIELD_M, &sets->sizes, error));
    for (size_t i = 0; i < sets->sizes.count; i++)
        if (i == 0 || i == sets->sizes.count / 2 || i + 1 == sets->sizes.count)
            sets->landmarks[sets->landmark_count++] = sets->sizes.items[i];
    return KIN_OK;
}

static kin_status add_entry(const char *folder, const char *name, collection *sets, kin_error *error) {
    KIN_OWNED char *path = kin_format("%s/%s", folder, name);
    return path ? add_set(path, sets, error) : KIN_FAIL_MEMORY(error);
}

static kin_status add_subfolders(const char *folder, collection *sets, kin_error *error) {
    DIR *listing = opendir(folder);
    if (!listing)
        return KIN_FAIL_SYSTEM(error, folder, "list");
    kin_status status = KIN_OK;
    for (const struct dirent *entry; status == KIN_OK && (entry = readdir(listing));)
        if (entry->d_name[0] != '.')
            status = add_entry(folder, entry->d_name, sets, error);
    closedir(listing);
    KIN_TRY(status);
    return sets->count ? survey(sets, error) : KIN_OK;
}

kin_status study_read(const char *folder, study *all, kin_error *error) {
    *all = (study){0};
    KIN_OWNED char *compared = kin_format("%s/compare", folder);
    if (!compared)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(add_set(folder, &all->own, error));
    KIN_TRY(add_subfolders(folder, &all->own, error));
    if (access(compared, F_OK) == 0)
        KIN_TRY(add_subfolders(compared, &all->compared, error));
    if (all->own.count + all->compared.count == 0)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: holds no results; 'kinscan run' writes them", folder);
    return KIN_OK;
}

static void collection_free(collection *sets) {
    for (size_t i = 0; i < sets->count; i++) {
        result_set *set = &sets->sets[i];
        for (result_file file = 0; file <= FILE_DATASET; file++)
            sheet_free(&set->sheets[file]);
        for (result_file file = 0; file < FILE_DATASET; file++)
            free(set->records[file]);
        kin_words_free(&set->classes);
        free(set->title);
    }
    free(sets->sets);
    kin_words_free(&sets->methods);
    numbers_free(&sets->sizes);
}

void study_free(study *all) {
    collection_free(&all->own);
    collection_free(&all->compared);
    *all = (study){0};
}
