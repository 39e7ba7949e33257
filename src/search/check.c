/* Checking a result against a random sample. strata.c has the statistics. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/random.h"
#include "search/answers_file.h"
#include "search/query.h"
#include "search/strata.h"

/* A recall whose interval is wider than this tells a user little. The note then says what it takes to show the other.
 */
static const double useful_width = 0.3, useful_recall = 0.8;

typedef struct {
    kin_check shown; /* first, so that the caller's pointer is this struct's too */
    const kin_data *data;
    kin_strata strata;
    /* These have an entry for each sampled row. */
    size_t *rows;
    double *inclusion_probabilities;
    bool *answered;
    kin_role *answers;
    kin_stratum **stratum_of;
    kin_hits places; /* the sample in the order of its rows; a hit's score is its place in `rows` */
    kin_words file_notes, notes;
} whole_check;

void kin_check_free(kin_check *check) {
    whole_check *whole = (whole_check *)check;
    if (!whole)
        return;
    free(whole->rows);
    free(whole->inclusion_probabilities);
    free(whole->answered);
    free(whole->answers);
    free(whole->stratum_of);
    kin_hits_free(&whole->places);
    kin_words_free(&whole->file_notes);
    kin_words_free(&whole->notes);
    free(whole);
}

static void free_check_at(whole_check **whole) {
    kin_check_free((kin_check *)*whole);
}

static kin_status copy_notes(const kin_words *from, kin_words *to, kin_error *error) {
    for (size_t i = 0; i < from->count; i++)
        KIN_TRY(kin_words_add(to, from->items[i], strlen(from->items[i]), error));
    return KIN_OK;
}

static kin_status write_notes(const whole_check *whole, kin_words *notes, kin_error *error) {
    const kin_check *check = &whole->shown;
    const double precision = isnan(check->precision.estimate) ? 1 : check->precision.estimate;
    const size_t needed = kin_strata_answers_needed(&whole->strata, precision, useful_recall);
    KIN_TRY(copy_notes(&whole->file_notes, notes, error));
    if (check->count < whole->strata.count)
        return kin_words_add_format(notes, error, "a check needs at least %zu rows, one from each band of scores",
                                    whole->strata.count);
    if (check->recall.high - check->recall.low <= useful_width || needed <= check->count)
        return KIN_OK;
    return kin_words_add_format(notes, error,
                                "this sample is too small to pin down the recall: even if no row is missed, it takes "
                                "about %zu answers to show a recall of %.0f%% or more",
                                needed, 100 * useful_recall);
}

static kin_status update(whole_check *whole, kin_error *error) {
    kin_check *check = &whole->shown;
    check->answer_count = 0;
    for (size_t i = 0; i < whole->strata.count; i++)
        whole->strata.items[i].answers = whole->strata.items[i].belong = 0;
    for (size_t i = 0; i < check->count; i++) {
        check->answer_count += whole->answers[i] != KIN_SKIPPED;
        whole->stratum_of[i]->answers += whole->answers[i] != KIN_SKIPPED;
        whole->stratum_of[i]->belong += whole->answers[i] == KIN_YES;
    }
    KIN_TRY(kin_strata_estimate(&whole->strata, &check->precision, &check->recall, error));
    kin_words_free(&whole->notes);
    const kin_status status = write_notes(whole, &whole->notes, error);
    check->note_count = whole->notes.count;
    check->notes = (const char *const *)whole->notes.items;
    return status;
}

/* All candidates that the query has no yes or no for: the result's matches, and then the others from best to worst. */
typedef struct {
    kin_hits rows; /* a hit's score is the row's ticket, a random number */
    double *probabilities;
    size_t matches;
} population;

static void free_population(population *all) {
    kin_hits_free(&all->rows);
    free(all->probabilities);
}

/* `ranking` ranks every candidate. It may differ a little from `result`, which need not have scored them all. */
static kin_status list_population(const kin_query *query, const kin_result *result, const kin_result *ranking,
                                  kin_strata *strata, population *all, kin_error *error) {
    const size_t rows = query->data->table.rows, most = result->count + ranking->ranked;
    const uint64_t first_ticket = kin_vectors_hash(&query->examples, query->data->table.dimensions);
    KIN_OWNED bool *listed = kin_allocate_zeros(rows, sizeof *listed);
    all->probabilities = kin_allocate(most, sizeof *all->probabilities);
    if (!listed || !all->probabilities)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(kin_hits_reserve(&all->rows, most, error));
    for (size_t i = 0; i < most; i++) {
        const bool matched = i < result->count;
        const kin_result *source = matched ? result : ranking;
        const size_t place = matched ? i : i - result->count, row = source->rows[place];
        if (row >= rows || query->marks[row] & KIN_MARK_NO)
            return KIN_FAIL(error, KIN_ERROR_CALL, "the result is not of this query: search again after adding to it");
        if (listed[row])
            continue;
        listed[row] = true;
        if (query->marks[row] & KIN_MARK_YES) {
            ++*(matched ? &strata->known_matched : &strata->known_missed);
            continue;
        }
        all->probabilities[all->rows.count] = source->probabilities ? source->probabilities[place] : 0;
        all->rows.items[all->rows.count++] = (kin_hit){kin_uniform(0, first_ticket + row), row};
        all->matches += matched;
    }
    return KIN_OK;
}

static int compare_tickets(const void *a, const void *b) {
    const kin_hit *first = a, *second = b;
    return first->score != second->score ? (first->score < second->score) - (first->score > second->score)
                                         : kin_hits_compare_rows(a, b);
}

/* Each stratum gives its rows in the order of their tickets. */
static kin_status draw_sample(population *all, size_t size, whole_check *whole, kin_error *error) {
    size = kin_min(size, all->rows.count);
    whole->shown = (kin_check){
        .count = size,
        .rows = whole->rows = kin_allocate(size, sizeof *whole->rows),
        .inclusion_probabilities = whole->inclusion_probabilities = kin_allocate(size, sizeof(double)),
        .answered = whole->answered = kin_allocate_zeros(size, sizeof *whole->answered),
    };
    whole->answers = kin_allocate(size, sizeof *whole->answers);
    whole->stratum_of = kin_allocate(size, sizeof(kin_stratum *));
    if (!whole->rows || !whole->inclusion_probabilities || !whole->answered || !whole->answers || !whole->stratum_of)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(kin_hits_reserve(&whole->places, size, error));
    for (const kin_stratum *each = whole->strata.items; each < whole->strata.items + whole->strata.count; each++) {
        kin_hit *rows = all->rows.items + each->first;
        kin_hits_partition(rows, each->size, kin_min(size, each->size));
        qsort(rows, kin_min(size, each->size), sizeof *rows, compare_tickets);
    }
    for (size_t i = 0; i < size; i++) {
        kin_stratum *stratum = whole->stratum_of[i] = kin_strata_next(&whole->strata);
        whole->rows[i] = all->rows.items[stratum->first + stratum->drawn++].row;
        whole->answers[i] = KIN_SKIPPED;
        whole->places.items[whole->places.count++] = (kin_hit){(double)i, whole->rows[i]};
    }
    for (size_t i = 0; i < size; i++)
        whole->inclusion_probabilities[i] = (double)whole->stratum_of[i]->drawn / (double)whole->stratum_of[i]->size;
    if (size > 0)
        qsort(whole->places.items, size, sizeof(kin_hit), kin_hits_compare_rows);
    return KIN_OK;
}

kin_status kin_check_draw(const kin_query *query, const kin_options *options, const kin_result *result, size_t size,
                          kin_check **check, kin_error *error) {
    *check = NULL;
    if (size == 0)
        return KIN_FAIL(error, KIN_ERROR_CALL, "a check needs a sample of at least one row");
    kin_options rank_all = *kin_options_or_defaults(options);
    KIN_CLEANUP(kin_result_free_at) kin_result *ranking = NULL;
    if (!rank_all.rank_all) {
        rank_all.rank_all = true;
        rank_all.ask = 0;
        KIN_TRY(kin_search(query, &rank_all, &ranking, error));
    }
    KIN_CLEANUP(free_population) population all = {0};
    KIN_CLEANUP(free_check_at) whole_check *whole = calloc(1, sizeof *whole);
    if (!whole)
        return KIN_FAIL_MEMORY(error);
    whole->data = query->data;
    KIN_TRY(list_population(query, result, ranking ? ranking : result, &whole->strata, &all, error));
    kin_strata_divide(all.rows.count, all.matches, result->probabilities ? all.probabilities : NULL, &whole->strata);
    KIN_TRY(draw_sample(&all, size, whole, error));
    KIN_TRY(update(whole, error));
    *check = kin_take(&whole);
    return KIN_OK;
}

/* Returns whether the row is in the sample. */
static bool record_answer(whole_check *whole, size_t row, kin_role answer) {
    const kin_hits *places = &whole->places;
    const kin_hit *found = places->count ? bsearch(&(kin_hit){.row = row}, places->items, places->count,
                                                   sizeof(kin_hit), kin_hits_compare_rows)
                                         : NULL;
    if (found) {
        whole->answers[(size_t)found->score] = answer;
        whole->answered[(size_t)found->score] = true;
    }
    return found;
}

kin_status kin_check_add_rows(kin_check *check, kin_role answer, const size_t *rows, size_t count, kin_error *error) {
    whole_check *whole = (whole_check *)check;
    if (answer != KIN_YES && answer != KIN_NO && answer != KIN_SKIPPED)
        return KIN_FAIL(error, KIN_ERROR_CALL, "a check takes only the answers yes, no and skip");
    KIN_TRY(kin_require_rows(whole->data, rows, count, error));
    for (size_t i = 0; i < count; i++)
        record_answer(whole, rows[i], answer);
    return update(whole, error);
}

kin_status kin_check_add_answers(kin_check *check, const char *path, kin_error *error) {
    whole_check *whole = (whole_check *)check;
    KIN_CLEANUP(kin_answers_file_free) kin_answers_file file = {0};
    KIN_TRY(kin_answers_file_read(path, whole->data, &file, error));
    KIN_TRY(copy_notes(&file.notes, &whole->file_notes, error));
    size_t strays = 0;
    for (size_t i = 0; i < file.count; i++)
        strays += !record_answer(whole, file.items[i].row, file.items[i].role);
    if (strays > 0)
        KIN_TRY(kin_words_add_format(&whole->file_notes, error,
                                     "%s: the sample lacks %zu of these %zu rows, which do not count; another result "
                                     "or a larger check may have drawn them",
                                     path, strays, file.count));
    return update(whole, error);
}
