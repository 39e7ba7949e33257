#include "results/reviews.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"

static const char *const columns[REVIEW_FIELD_COUNT] = {
    [REVIEW_M] = "m",
    [REVIEW_ROUND] = "round",
    [REVIEW_ERROR_RATE] = "error_rate",
    [REVIEW_ANSWERS] = "answers",
    [REVIEW_RUNS] = "runs",
    [REVIEW_PRECISION] = "precision_mean",
    [REVIEW_RECALL] = "recall_mean",
    [REVIEW_F1] = "f1_mean",
    [REVIEW_ESTIMATED_PRECISION] = "estimated_precision_mean",
    [REVIEW_ESTIMATED_RECALL] = "estimated_recall_mean",
    [SCREENING_RECALL] = "recall",
    [SCREENING_SHARE_READ] = "share_read_mean",
    [SCREENING_SHARE_READ_DEVIATION] = "share_read_std",
    [CHECK_SAMPLE_SIZE] = "sample_size",
    [CHECK_PRECISION_COVERAGE] = "precision_coverage",
    [CHECK_PRECISION_WIDTH] = "precision_width_mean",
    [CHECK_RECALL_COVERAGE] = "recall_coverage",
    [CHECK_RECALL_WIDTH] = "recall_width_mean",
};

static kin_status read_record(const sheet *table, size_t row, result_file file, review_record *read, kin_error *error) {
    read->who = (learner){sheet_cell(table, row, "method"), sheet_cell(table, row, "sampling")};
    for (review_field each = 0; each < REVIEW_FIELD_COUNT; each++)
        KIN_TRY(sheet_number(table, row, columns[each], &read->values[each], error));
    if (file == FILE_REVIEW && !(read->values[REVIEW_ANSWERS] >= 0 && read->values[REVIEW_ERROR_RATE] >= 0))
        return KIN_FAIL(error, KIN_ERROR_INPUT, "answers and error_rate must be 0 or more");
    return KIN_OK;
}

/* A file that is not there has no rows. */
static kin_status read_file(const char *folder, result_file file, const char *required, review_set *set,
                            kin_error *error) {
    KIN_OWNED char *path = kin_format("%s/%s", folder, result_files[file].name);
    if (!path)
        return KIN_FAIL_MEMORY(error);
    if (access(path, F_OK) != 0)
        return KIN_OK;
    sheet *table = &set->sheets[file];
    KIN_TRY(sheet_read(path, required, table, error));
    if (table->rows == 0)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: has no rows", path);
    set->records[file] = kin_allocate(table->rows, sizeof(review_record));
    if (!set->records[file])
        return KIN_FAIL_MEMORY(error);
    for (size_t row = 0; row < table->rows; row++)
        KIN_TRY(sheet_blame(path, row, read_record(table, row, file, &set->records[file][row], error), error));
    return KIN_OK;
}

kin_status reviews_add(const char *folder, review_collection **reviews, kin_error *error) {
    if (!has_result_file(folder, FILE_REVIEW) || !has_result_file(folder, FILE_DATASET))
        return KIN_OK;
    review_collection *all = *reviews = *reviews ? *reviews : calloc(1, sizeof **reviews);
    size_t capacity = all ? all->count : 0;
    if (!all || !kin_reserve(&all->sets, &capacity, all->count + 1, sizeof *all->sets))
        return KIN_FAIL_MEMORY(error);
    review_set *set = memset(&all->sets[all->count++], 0, sizeof *set);
    KIN_TRY(result_set_read_description(folder, &set->about, error));
    KIN_TRY(read_file(folder, FILE_REVIEW, "method, sampling, m, round, error_rate, answers, f1_mean", set, error));
    if (set->sheets[FILE_REVIEW].rows == 0)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: was removed while it was read", folder);
    KIN_TRY(read_file(folder, FILE_SCREENING, "method, sampling, recall, share_read_mean", set, error));
    return read_file(folder, FILE_CHECKS, "method, sampling, answers, sample_size", set, error);
}

static int by_position(const void *left, const void *right) {
    const review_set *a = left, *b = right;
    return compare_positions(&a->about, &b->about);
}

bool same_learner(learner a, learner b) {
    return strcmp(a.method, b.method) == 0 && strcmp(a.sampling, b.sampling) == 0;
}

static kin_status list_learners(review_collection *reviews, kin_error *error) {
    size_t capacity = 0;
    for (const review_set *set = reviews->sets; set < reviews->sets + reviews->count; set++)
        for (size_t row = 0; row < set->sheets[FILE_REVIEW].rows; row++) {
            const learner who = set->records[FILE_REVIEW][row].who;
            size_t place = 0;
            while (place < reviews->learner_count && !same_learner(reviews->learners[place], who))
                place++;
            if (!kin_reserve(&reviews->learners, &capacity, place + 1, sizeof who))
                return KIN_FAIL_MEMORY(error);
            reviews->learners[place] = who;
            reviews->learner_count = kin_max(reviews->learner_count, place + 1);
        }
    return KIN_OK;
}

kin_status reviews_survey(review_collection *reviews, kin_error *error) {
    if (!reviews)
        return KIN_OK;
    qsort(reviews->sets, reviews->count, sizeof *reviews->sets, by_position);
    KIN_TRY(list_learners(reviews, error));
    KIN_TRY(add_review_values(reviews, FILE_REVIEW, REVIEW_ANSWERS, &reviews->answers, error));
    return add_review_values(reviews, FILE_REVIEW, REVIEW_ERROR_RATE, &reviews->error_rates, error);
}

void reviews_free(review_collection *reviews) {
    if (!reviews)
        return;
    for (size_t i = 0; i < reviews->count; i++) {
        result_set_free(&reviews->sets[i].about);
        for (result_file file = 0; file < FILE_COUNT; file++) {
            sheet_free(&reviews->sets[i].sheets[file]);
            free(reviews->sets[i].records[file]);
        }
    }
    free(reviews->sets);
    free(reviews->learners);
    numbers_free(&reviews->answers);
    numbers_free(&reviews->error_rates);
    free(reviews);
}

static bool has_value(const review_record *row, review_field which, double wanted) {
    return isnan(row->values[which]) || row->values[which] == wanted;
}

double review_mean(const review_set *set, review_selector wanted, review_field which) {
    double sum = 0, count = 0;
    for (size_t i = 0; i < set->sheets[wanted.file].rows; i++) {
        const review_record *row = &set->records[wanted.file][i];
        if (has_value(row, REVIEW_ANSWERS, wanted.answers) && has_value(row, REVIEW_ERROR_RATE, wanted.error_rate) &&
            has_value(row, CHECK_SAMPLE_SIZE, wanted.sample_size) && same_learner(row->who, wanted.who) &&
            !isnan(row->values[which])) {
            sum += row->values[which];
            count++;
        }
    }
    return count > 0 ? sum / count : NAN;
}

double review_overall_mean(const review_collection *reviews, review_selector wanted, review_field which) {
    double sum = 0, count = 0;
    for (size_t i = 0; i < reviews->count; i++)
        if (reviews->sets[i].sheets[wanted.file].rows) {
            sum += review_mean(&reviews->sets[i], wanted, which);
            count++;
        }
    return count > 0 ? sum / count : NAN;
}

kin_status add_review_values(const review_collection *reviews, result_file file, review_field which, numbers *list,
                             kin_error *error) {
    for (const review_set *set = reviews->sets; set < reviews->sets + reviews->count; set++)
        for (size_t row = 0; row < set->sheets[file].rows; row++)
            KIN_TRY(numbers_add_once(list, set->records[file][row].values[which], error));
    return KIN_OK;
}

void describe_review_setting(const review_collection *reviews, review_field which, char *text, size_t size) {
    double least = NAN, most = NAN;
    for (size_t i = 0; i < reviews->count; i++) {
        const review_record *first = reviews->sets[i].records[FILE_REVIEW];
        least = fmin(least, first->values[which]);
        most = fmax(most, first->values[which]);
    }
    if (least < most)
        snprintf(text, size, "%g to %g", least, most);
    else
        snprintf(text, size, "%g", least);
}
