#include "harness/experiment.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

static bool is_told_k(const kin_method_info *method) {
    return method->needs_k;
}

static bool any_method(const config *setup, bool (*test)(const kin_method_info *)) {
    for (size_t i = 0; i < setup->methods.count; i++)
        if (test(setup->methods.items[i]))
            return true;
    return false;
}

/* An ablation's own list of methods, or else the protocol's. */
static const method_list *methods_or_all(const config *setup, const method_list *own) {
    return own->count ? own : &setup->methods;
}

/* A trial for each method that passes the test `applies`, or for every method if that is NULL. */
static void add_trials_at(experiment *work, result_file file, double value, const method_list *methods,
                          bool (*applies)(const kin_method_info *)) {
    for (size_t i = 0; i < methods->count; i++)
        if (!applies || applies(methods->items[i]))
            work->trials[work->trial_count++] = (trial){file, methods->items[i], value};
}

static void add_trials(experiment *work, result_file file, const numbers *values, const method_list *methods,
                       bool (*applies)(const kin_method_info *)) {
    for (size_t i = 0; i < values->count; i++)
        add_trials_at(work, file, values->items[i], methods, applies);
}

static void add_sweep_trials(experiment *work) {
    const config *setup = &work->setup;
    for (size_t i = 0; i < setup->methods.count; i++)
        for (size_t combination = 0; combination < setup->sweep.combination_count; combination++)
            if (sweep_applies(&setup->sweep, combination, setup->methods.items[i]))
                work->trials[work->trial_count++] = (trial){FILE_SWEEP, setup->methods.items[i], (double)combination};
}

static kin_status plan_trials(experiment *work, kin_error *error) {
    const config *setup = &work->setup;
    const method_list *thinned = methods_or_all(setup, &setup->prevalence_methods);
    const method_list *mirrored = methods_or_all(setup, &setup->mirror_methods);
    const size_t without_setting = 2; /* for the summary, and at the scan's size */
    const size_t per_method = without_setting + setup->k_multiples.count + setup->k_rows.count +
                              setup->alpha_maxima.count + setup->alphas.count + setup->sweep.combination_count;
    work->trials = kin_allocate(per_method * setup->methods.count + setup->prevalences.count * thinned->count +
                                    setup->mirror_count * mirrored->count,
                                sizeof(trial));
    if (!work->trials)
        return KIN_FAIL_MEMORY(error);
    add_trials_at(work, FILE_SUMMARY, 0, &setup->methods, NULL);
    add_trials(work, FILE_K, &setup->k_multiples, &setup->methods, is_told_k);
    add_trials(work, FILE_K_ROWS, &setup->k_rows, &setup->methods, is_told_k);
    if (setup->k_multiples.count && any_method(setup, is_scan))
        add_trials_at(work, FILE_EQUAL_SIZE, 0, &setup->methods, is_told_k);
    add_trials(work, FILE_ALPHA_MAX, &setup->alpha_maxima, &setup->methods, is_scan);
    add_trials(work, FILE_ALPHA, &setup->alphas, &setup->methods, is_scan);
    add_trials(work, FILE_PREVALENCE, &setup->prevalences, thinned, NULL);
    add_sweep_trials(work);
    for (size_t mirror = 1; mirror <= setup->mirror_count; mirror++)
        add_trials_at(work, FILE_MIRROR, (double)mirror, mirrored, NULL);
    return KIN_OK;
}

static kin_status plan_series(experiment *work, kin_error *error) {
    const numbers *sizes = &work->setup.sizes;
    work->series = kin_allocate(work->set.class_count, sizes->count * sizeof *work->series);
    if (!work->series)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < work->set.class_count; i++)
        for (size_t j = 0; j < sizes->count; j++) {
            const row_class *wanted = &work->set.classes[i];
            if (sizes->items[j] < (double)wanted->size)
                work->series[work->series_count++] = (series){wanted, (size_t)sizes->items[j]};
            else if (!work->set.every_class)
                return KIN_FAIL(
                    error, KIN_ERROR_INPUT,
                    "M = %.0f leaves nothing to find: class '%s' has %zu rows, so keep the sizes below that",
                    sizes->items[j], wanted->label, wanted->size);
        }
    work->draw_count = work->series_count * work->setup.runs;
    if (work->series_count == 0)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "M = %.0f leaves nothing to find: none of the %zu classes is larger",
                        sizes->items[0], work->set.class_count);
    return KIN_OK;
}

kin_status experiment_open(const char *path, const kin_words *overrides, experiment *work, kin_error *error) {
    *work = (experiment){0};
    KIN_TRY(config_read(path, overrides, &work->setup, error));
    KIN_TRY(dataset_open(&work->setup, &work->set, error));
    if (has_part(&work->setup, PART_REVIEW))
        KIN_TRY(review_plan_open(&work->setup, &work->set, &work->review, error));
    if (!has_part(&work->setup, PART_PROTOCOL))
        return KIN_OK;
    KIN_TRY(plan_trials(work, error));
    return settings_blame(&work->setup.typed, KEY_SIZES, plan_series(work, error), error);
}

pass experiment_pass(const experiment *work, size_t number) {
    const size_t per_mirror = methods_or_all(&work->setup, &work->setup.mirror_methods)->count;
    const size_t unmirrored = work->trial_count - work->setup.mirror_count * per_mirror;
    return number ? (pass){number, unmirrored + (number - 1) * per_mirror, per_mirror} : (pass){0, 0, unmirrored};
}

bool has_trials(const experiment *work, result_file file) {
    for (size_t i = 0; i < work->trial_count; i++)
        if (work->trials[i].file == file)
            return true;
    return false;
}

bool judges_ranking(const experiment *work, result_file file) {
    return work->setup.ranking &&
           (file == FILE_SUMMARY || file == FILE_PREVALENCE || file == FILE_MIRROR || file == FILE_SWEEP);
}

double size_asked(const trial *tested, size_t positives) {
    return tested->file == FILE_K ? fmax(1, round(tested->setting * (double)positives)) : tested->setting;
}

size_t thinned_size(const experiment *work, const series *drawn, double share) {
    const double size = round(share / (1 - share) * (double)(work->set.rows - drawn->wanted->size));
    return size <= (double)(drawn->wanted->size - drawn->example_count) ? (size_t)size : 0;
}

void experiment_free(experiment *work) {
    config_free(&work->setup);
    dataset_free(&work->set);
    free(work->trials);
    free(work->series);
    free(work->outcomes);
    review_plan_free(&work->review);
    *work = (experiment){0};
}
