#include "harness/draw.h"

#include <gsl/gsl_randist.h>
#include <math.h>
#include <time.h>

#include "base/handles.h"
#include "harness/random.h"
#include "harness/trust.h"

typedef struct {
    const experiment *work;
    const kin_data *data;
    const trial *trials; /* of the pass, as are the outcomes */
    size_t trial_count;
    const series *drawn;
    size_t run;
    const size_t *shuffled;
    const bool *is_wanted; /* by row */
    outcome *outcomes;
    size_t scan_size; /* of the first scan's result */
} draw;

/* The examples, with the class cut down to `positives` further rows. */
typedef struct {
    kin_query *query;
    size_t positives;
} posed_query;

size_t *shuffle_class(size_t seed, const series *drawn, size_t run) {
    const row_class *wanted = drawn->wanted;
    KIN_OWNED char *purpose = kin_format("%zu %zu %s", drawn->example_count, run, wanted->label);
    KIN_OWNED size_t *rows = kin_allocate(wanted->size, sizeof *rows);
    KIN_CLEANUP(kin_random_close) gsl_rng generator = {0};
    if (!purpose || !rows || !random_open(&generator, seed, purpose))
        return NULL;
    memcpy(rows, wanted->rows, wanted->size * sizeof *rows);
    gsl_ran_shuffle(&generator, rows, wanted->size, sizeof *rows);
    return kin_take(&rows);
}

bool *mark_class(const dataset *set, const row_class *wanted) {
    bool *is_wanted = kin_allocate_zeros(set->rows, sizeof *is_wanted);
    for (size_t i = 0; is_wanted && i < wanted->size; i++)
        is_wanted[wanted->rows[i]] = true;
    return is_wanted;
}

/* Where the rows end that have the same score as the one at `first`. They are a tie if they ascend. Otherwise the
 * method has put them in an order of its own. */
static size_t end_of_equal_scores(const size_t *rows, const double *scores, size_t first, size_t count, bool *is_tie) {
    size_t end = first + 1;
    for (*is_tie = true; end < count && scores[end] == scores[first]; end++)
        *is_tie &= rows[end - 1] < rows[end];
    return end;
}

/* Ties come in the order of the rows, which would favour a class that a sorted file has first. So a tie counts by its
 * mean over every order. */
static double average_precision(const size_t *rows, const double *scores, size_t count, const bool *is_wanted,
                                size_t positives) {
    double sum = 0, hits = 0;
    for (size_t first = 0, end = 0; first < count; first = end) {
        bool is_tie = false;
        end = end_of_equal_scores(rows, scores, first, count, &is_tie);
        double tied_hits = 0;
        for (size_t i = first; i < end; i++)
            tied_hits += is_wanted[rows[i]];
        /* The chance that a place in the tie holds a hit, and that another place does too, if one does. */
        const double size = (double)(end - first);
        const double chance = tied_hits / size, chance_of_another = (tied_hits - 1) / fmax(size - 1, 1);
        for (size_t i = first; i < end; i++)
            if (is_tie)
                sum += chance * (hits + 1 + (double)(i - first) * chance_of_another) / (double)(i + 1);
            else if (is_wanted[rows[i]])
                sum += ++hits / (double)(i + 1);
        hits += is_tie ? tied_hits : 0;
    }
    return sum / (double)positives;
}

outcome judge_rows(const size_t *rows, const double *scores, size_t count, size_t ranked, const bool *is_wanted,
                   size_t positives) {
    outcome found = {.retrieved = count, .positives = positives, .estimated_recall = NAN, .estimated_precision = NAN};
    for (size_t i = 0; i < ranked; i++) {
        if (!is_wanted[rows[i]])
            continue;
        found.true_positives += i < count;
        found.true_in_top += i < positives;
    }
    found.average_precision = average_precision(rows, scores, ranked, is_wanted, positives);
    return found;
}

static kin_status pose_query(const draw *current, size_t positives, posed_query *posed, kin_error *error) {
    const size_t example_count = current->drawn->example_count, kept = example_count + positives;
    const size_t absent = current->drawn->wanted->size - kept;
    posed->positives = positives;
    KIN_TRY(kin_query_create(current->data, &posed->query, error));
    KIN_TRY(kin_query_add_rows(posed->query, KIN_HELD_OUT, current->shuffled, example_count, error));
    return absent ? kin_query_add_rows(posed->query, KIN_ABSENT, current->shuffled + kept, absent, error) : KIN_OK;
}

static void free_posed_query(posed_query *posed) {
    kin_query_free(posed->query);
}

static kin_status search(const draw *current, const posed_query *posed, const trial *tested, size_t k, bool rank_all,
                         kin_result **result, kin_error *error) {
    KIN_CLEANUP(kin_options_free_at) kin_options *options = NULL;
    KIN_TRY(config_search_options(&current->work->setup, tested->method, &options, error));
    if (tested->method->needs_k)
        KIN_TRY(set_number_option(options, "k", (double)k, error));
    if (tested->file == FILE_ALPHA_MAX || tested->file == FILE_ALPHA)
        KIN_TRY(set_number_option(options, result_files[tested->file].setting, tested->setting, error));
    if (tested->file == FILE_SWEEP)
        KIN_TRY(sweep_pass_on(&current->work->setup.sweep, (size_t)tested->setting, tested->method, options, error));
    if (rank_all)
        KIN_TRY(kin_options_set(options, "rank_all", "yes", error));
    const kin_status status = kin_search(posed->query, options, result, error);
    if (status != KIN_OK)
        kin_error_prefix(error, "%s: %s on class '%s' at M = %zu", current->work->setup.name, tested->method->name,
                         current->drawn->wanted->label, current->drawn->example_count);
    return status;
}

static size_t size_told(const draw *current, const posed_query *posed, const trial *tested) {
    if (tested->file == FILE_EQUAL_SIZE)
        return current->scan_size;
    if (tested->file != FILE_K && tested->file != FILE_K_ROWS)
        return posed->positives;
    const double candidates = (double)(current->work->set.rows - current->drawn->example_count);
    return (size_t)fmin(size_asked(tested, posed->positives), candidates);
}

static bool is_ranked(const draw *current, const trial *tested) {
    return judges_ranking(current->work, tested->file);
}

static kin_status measure_alone(const draw *current, const posed_query *posed, size_t index, kin_error *error) {
    const trial *tested = &current->trials[index];
    const size_t k = size_told(current, posed, tested);
    current->outcomes[index] = judge_rows(NULL, NULL, 0, 0, current->is_wanted, posed->positives);
    if (k == 0)
        return KIN_OK;
    KIN_CLEANUP(kin_result_free_at) kin_result *result = NULL;
    KIN_TRY(search(current, posed, tested, k, is_ranked(current, tested), &result, error));
    current->outcomes[index] =
        judge_rows(result->rows, result->scores, result->count, result->ranked, current->is_wanted, posed->positives);
    judge_estimates(result, current->is_wanted, &current->outcomes[index]);
    return KIN_OK;
}

/* A result is a prefix of the same method's at any larger k, except that rrf's lists are k deep. */
static bool shares_search(const trial *tested) {
    const bool only_k_differs = tested->file == FILE_SUMMARY || tested->file == FILE_K || tested->file == FILE_K_ROWS ||
                                tested->file == FILE_EQUAL_SIZE;
    return only_k_differs && tested->method->needs_k && strcmp(tested->method->name, "rrf") != 0;
}

static kin_status measure_prefixes(const draw *current, const posed_query *posed, const trial *first,
                                   kin_error *error) {
    size_t largest = 0;
    for (size_t i = 0; i < current->trial_count; i++)
        if (current->trials[i].method == first->method && shares_search(&current->trials[i]))
            largest = kin_max(largest, size_told(current, posed, &current->trials[i]));
    KIN_CLEANUP(kin_result_free_at) kin_result *result = NULL;
    KIN_TRY(search(current, posed, first, largest, is_ranked(current, first), &result, error));
    for (size_t i = 0; i < current->trial_count; i++) {
        const trial *tested = &current->trials[i];
        if (tested->method != first->method || !shares_search(tested))
            continue;
        const size_t count = kin_min(size_told(current, posed, tested), result->count);
        current->outcomes[i] =
            judge_rows(result->rows, result->scores, count, is_ranked(current, tested) ? result->ranked : count,
                       current->is_wanted, posed->positives);
    }
    return KIN_OK;
}

static double thread_seconds(void) {
    struct timespec now = {0};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* A search of its own, as a user would make it: no full ranking, and with the k-d tree already built. */
static kin_status time_search(const draw *current, const posed_query *posed, size_t index, kin_error *error) {
    KIN_CLEANUP(kin_result_free_at) kin_result *result = NULL;
    const double start = thread_seconds();
    KIN_TRY(search(current, posed, &current->trials[index], posed->positives, false, &result, error));
    current->outcomes[index].seconds = fmax(thread_seconds() - start, 1e-9);
    return KIN_OK;
}

static kin_status measure_whole_class(draw *current, kin_error *error) {
    const config *setup = &current->work->setup;
    const size_t method_count = current->trials[0].file == FILE_SUMMARY ? setup->methods.count : 0;
    KIN_CLEANUP(free_posed_query) posed_query posed = {0};
    KIN_TRY(pose_query(current, current->drawn->wanted->size - current->drawn->example_count, &posed, error));
    bool scanned = false;
    for (size_t i = 0; i < current->trial_count; i++) {
        const trial *tested = &current->trials[i];
        if (tested->file == FILE_PREVALENCE || shares_search(tested))
            continue;
        KIN_TRY(measure_alone(current, &posed, i, error));
        if (!scanned && is_scan(tested->method)) {
            current->scan_size = current->outcomes[i].retrieved;
            scanned = true;
        }
    }
    for (size_t i = 0; i < method_count; i++)
        if (shares_search(&current->trials[i]))
            KIN_TRY(measure_prefixes(current, &posed, &current->trials[i], error));
    for (size_t i = 0; i < method_count && current->run < setup->timed_runs; i++)
        KIN_TRY(time_search(current, &posed, i, error));
    return KIN_OK;
}

static kin_status measure_thinned_class(const draw *current, double share, kin_error *error) {
    const size_t positives = thinned_size(current->work, current->drawn, share);
    if (positives == 0)
        return KIN_OK;
    KIN_CLEANUP(free_posed_query) posed_query posed = {0};
    KIN_TRY(pose_query(current, positives, &posed, error));
    for (size_t i = 0; i < current->trial_count; i++)
        if (current->trials[i].file == FILE_PREVALENCE && current->trials[i].setting == share)
            KIN_TRY(measure_alone(current, &posed, i, error));
    return KIN_OK;
}

kin_status measure_draw(const experiment *work, pass part, const kin_data *data, size_t draw_index, outcome *outcomes,
                        kin_error *error) {
    const series *drawn = &work->series[draw_index / work->setup.runs];
    const size_t run = draw_index % work->setup.runs;
    KIN_OWNED size_t *shuffled = shuffle_class(work->setup.seed, drawn, run);
    KIN_OWNED bool *is_wanted = mark_class(&work->set, drawn->wanted);
    if (!shuffled || !is_wanted)
        return KIN_FAIL_MEMORY(error);
    memset(outcomes, 0, part.trial_count * sizeof *outcomes);
    draw current = {.work = work,
                    .data = data,
                    .trials = work->trials + part.first_trial,
                    .trial_count = part.trial_count,
                    .drawn = drawn,
                    .run = run,
                    .shuffled = shuffled,
                    .is_wanted = is_wanted,
                    .outcomes = outcomes};
    KIN_TRY(measure_whole_class(&current, error));
    for (size_t i = 0; part.number == 0 && i < work->setup.prevalences.count && run < work->setup.prevalence_runs; i++)
        KIN_TRY(measure_thinned_class(&current, work->setup.prevalences.items[i], error));
    return KIN_OK;
}
