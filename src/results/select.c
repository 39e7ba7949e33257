/* Questions to a set of results. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "results/results.h"

const record *next_record(const result_set *set, selector wanted, const record *previous) {
    const record *records = set->records[wanted.file];
    for (size_t i = previous ? (size_t)(previous - records) + 1 : 0; i < set->sheets[wanted.file].rows; i++) {
        const record *each = &records[i];
        if ((wanted.m == 0 || each->values[FIELD_M] == wanted.m) &&
            (wanted.setting == 0 || each->values[FIELD_SETTING] == wanted.setting) &&
            (!wanted.method || strcmp(each->method, wanted.method) == 0) &&
            (!wanted.label || strcmp(each->label, wanted.label) == 0))
            return each;
    }
    return NULL;
}

double mean_of(const result_set *set, selector wanted, field which) {
    double sum = 0, count = 0;
    for (const record *each = NULL; (each = next_record(set, wanted, each)); count++)
        sum += each->values[which];
    return count > 0 ? sum / count : NAN;
}

double spread_of(const result_set *set, selector wanted, field which) {
    const double mean = mean_of(set, wanted, which);
    double squares = 0, count = 0;
    for (const record *each = NULL; (each = next_record(set, wanted, each)); count++)
        squares += pow(each->deviations[which], 2) + pow(each->values[which] - mean, 2);
    return count > 0 ? sqrt(squares / count) : NAN;
}

double overall_mean(const collection *sets, const char *group, selector wanted, field which) {
    double sum = 0, count = 0;
    for (size_t i = 0; i < sets->count; i++)
        if (!group || strcmp(sets->sets[i].group, group) == 0) {
            sum += mean_of(&sets->sets[i], wanted, which);
            count++;
        }
    return count > 0 ? sum / count : NAN;
}

double set_or_overall_mean(const collection *sets, const result_set *set, selector wanted, field which) {
    return set ? mean_of(set, wanted, which) : overall_mean(sets, NULL, wanted, which);
}

kin_status numbers_add_once(numbers *list, double value, kin_error *error) {
    size_t place = 0;
    while (place < list->count && list->items[place] < value)
        place++;
    if (isnan(value) || (place < list->count && list->items[place] == value))
        return KIN_OK;
    double *items = realloc(list->items, (list->count + 1) * sizeof *items);
    if (!items)
        return KIN_FAIL_MEMORY(error);
    memmove(items + place + 1, items + place, (list->count - place) * sizeof *items);
    items[place] = value;
    *list = (numbers){items, list->count + 1};
    return KIN_OK;
}

kin_status add_distinct(const result_set *set, selector wanted, field which, numbers *list, kin_error *error) {
    for (const record *each = NULL; (each = next_record(set, wanted, each));)
        KIN_TRY(numbers_add_once(list, each->values[which], error));
    return KIN_OK;
}

bool any_value(const collection *sets, selector wanted, field which) {
    for (size_t i = 0; i < sets->count; i++)
        if (!isnan(mean_of(&sets->sets[i], wanted, which)))
            return true;
    return false;
}

const char *sweep_cell(const result_set *set, const record *row, size_t key) {
    return sheet_cell(&set->sheets[FILE_SWEEP], (size_t)(row - set->records[FILE_SWEEP]), set->sweep_keys.items[key]);
}

const char *default_method(void) {
    return kin_method_at(0)->name;
}

static bool is_among(const collection *sets, size_t method, method_choice among) {
    const kin_method_info named = {.name = sets->methods.items[method]};
    const bool baseline = is_baseline_method(&named), told = is_told_k(sets, method);
    switch (among) {
    case AMONG_UNTOLD:
        return !told;
    case AMONG_BASELINES:
        return baseline;
    case AMONG_TOLD_BASELINES:
        return baseline && told;
    case AMONG_UNTOLD_BASELINES:
        return baseline && !told;
    default:
        return true;
    }
}

size_t best_method(const collection *sets, const result_set *set, selector wanted, field which, method_choice among) {
    size_t best = sets->methods.count;
    double highest = -INFINITY;
    for (size_t method = 0; method < sets->methods.count; method++) {
        wanted.method = sets->methods.items[method];
        const double mean = set_or_overall_mean(sets, set, wanted, which);
        if (mean > highest && is_among(sets, method, among)) {
            best = method;
            highest = mean;
        }
    }
    return best;
}

const char *method_with_probabilities(const collection *sets) {
    for (size_t i = 0; i < sets->untold_count; i++)
        if (any_value(sets, (selector){.file = FILE_RELIABILITY, .method = sets->methods.items[i]}, FIELD_PROBABILITY))
            return sets->methods.items[i];
    return NULL;
}

numbers sizes_shown(const collection *sets, double room[MOST_SIZES_SHOWN]) {
    const bool few = sets->sizes.count <= MOST_SIZES_SHOWN;
    const size_t count = few ? sets->sizes.count : sets->key_size_count;
    memcpy(room, few ? sets->sizes.items : sets->key_sizes, count * sizeof *room);
    return (numbers){room, count};
}

bool shows_comparison(const collection *sets) {
    for (size_t i = 0; i < sets->count; i++) {
        const result_set *set = &sets->sets[i];
        if (set->classes.count > 1 || set->sheets[FILE_PREVALENCE].rows || set->sheets[FILE_DIFFERENCES].rows ||
            set->sheets[FILE_TIMES].rows || set->sheets[FILE_RELIABILITY].rows ||
            !isnan(mean_of(set, (selector){0}, FIELD_AVERAGE_PRECISION)))
            return true;
    }
    return sets->folder && sets->count > 1;
}

bool shows_measurements(const collection *sets) {
    return sets->count && !(sets->folder && shows_comparison(sets));
}

bool any_stand_in(const collection *sets) {
    for (size_t i = 0; i < sets->count; i++)
        if (*sets->sets[i].stand_in)
            return true;
    return false;
}

bool is_first_of_its_name(const collection *sets, size_t index) {
    for (size_t i = 0; i < index; i++)
        if (strcmp(sets->sets[i].name, sets->sets[index].name) == 0)
            return false;
    return true;
}

void numbers_free(numbers *list) {
    free(list->items);
    *list = (numbers){0};
}
