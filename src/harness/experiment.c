#include "harness/experiment.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "output/escape.h"

static bool is_told_k(const kin_method_info *method) {
    return method->needs_k;
}

static bool any_method(const config *setup, bool (*test)(const kin_method_info *)) {
    for (size_t i = 0; i < setup->methods.count; i++)
        if (test(setup->methods.items[i]))
            return true;
    return false;
}

/* `applies` may be NULL. */
static void add_trials(experiment *work, result_file file, const numbers *values, const method_list *methods,
                       bool (*applies)(const kin_method_info *)) {
    for (size_t i = 0; i < values->count; i++)
        for (size_t j = 0; j < methods->count; j++)
            if (!applies || applies(methods->items[j]))
                work->trials[work->trial_count++] = (trial){file, methods->items[j], values->items[i]};
}

static kin_status plan_trials(experiment *work, kin_error *error) {
    const config *setup = &work->setup;
    const method_list *thinned = setup->prevalence_methods.count ? &setup->prevalence_methods : &setup->methods;
    const size_t per_method = 2 + setup->k_multiples.count + setup->alpha_maxima.count + setup->alphas.count;
    work->trials =
        kin_allocate(per_method * setup->methods.count + setup->prevalences.count * thinned->count, sizeof(trial));
    if (!work->trials)
        return KIN_FAIL_MEMORY(error);
    const numbers once = {&(double){0}, 1};
    add_trials(work, FILE_SUMMARY, &once, &setup->methods, NULL);
    add_trials(work, FILE_K, &setup->k_multiples, &setup->methods, is_told_k);
    if (setup->k_multiples.count && any_method(setup, is_scan))
        add_trials(work, FILE_EQUAL_SIZE, &once, &setup->methods, is_told_k);
    add_trials(work, FILE_ALPHA_MAX, &setup->alpha_maxima, &setup->methods, is_scan);
    add_trials(work, FILE_ALPHA, &setup->alphas, &setup->methods, is_scan);
    add_trials(work, FILE_PREVALENCE, &setup->prevalences, thinned, NULL);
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
    KIN_TRY(plan_trials(work, error));
    return settings_blame(&work->setup.typed, KEY_SIZES, plan_series(work, error), error);
}

size_t thinned_size(const experiment *work, const series *drawn, double share) {
    const double size = round(share / (1 - share) * (double)(work->set.rows - drawn->wanted->size));
    return size <= (double)(drawn->wanted->size - drawn->example_count) ? (size_t)size : 0;
}

static void print_small_classes(const experiment *work) {
    const numbers *sizes = &work->setup.sizes;
    const row_class *smallest = work->set.classes;
    size_t count = 0;
    for (size_t i = 0; i < work->set.class_count; i++) {
        count += (double)work->set.classes[i].size <= sizes->items[sizes->count - 1];
        if (work->set.classes[i].size < smallest->size)
            smallest = &work->set.classes[i];
    }
    if (count)
        print_note("%s: a class is left out at every M that is not below its size; that affects %zu of %zu classes, "
                   "the smallest being '%s' (size %zu)",
                   work->setup.name, count, work->set.class_count, smallest->label, smallest->size);
}

static void print_label_doubts(const experiment *work) {
    const dataset *set = &work->set;
    if (set->twins[0])
        print_note("%s: the labels '%s' and '%s' differ only in letter case, and count as two classes",
                   work->setup.name, set->twins[0], set->twins[1]);
    if (set->unlabelled)
        print_note("%s: %zu of %zu rows have no label; a method that returns one is counted as wrong", work->setup.name,
                   set->unlabelled, set->rows);
}

void experiment_print_notes(const experiment *work) {
    const config *setup = &work->setup;
    print_label_doubts(work);
    print_small_classes(work);
    for (size_t i = 0; i < setup->prevalences.count; i++) {
        size_t count = 0;
        for (size_t j = 0; j < work->series_count; j++)
            count += thinned_size(work, &work->series[j], setup->prevalences.items[i]) == 0;
        if (count)
            print_note("%s: prevalence %g is left out for %zu of %zu pairs of class and M: the class is rarer already, "
                       "or no row of it would remain",
                       setup->name, setup->prevalences.items[i], count, work->series_count);
    }
    size_t unmeasured = 0;
    for (size_t i = 0; i < setup->baselines.count; i++)
        unmeasured += !has_method(&setup->methods, setup->baselines.items[i]);
    if (unmeasured)
        print_note("%s: %zu of %zu baselines are left out: they are not among the methods", setup->name, unmeasured,
                   setup->baselines.count);
    if (setup->baselines.count && setup->runs == 1)
        print_note("%s: the differences to the baselines are left out: an interval needs two runs or more",
                   setup->name);
    if (setup->k_multiples.count && !any_method(setup, is_told_k))
        print_note("%s: the k ablation is left out: none of the methods is told K", setup->name);
    if ((setup->alpha_maxima.count || setup->alphas.count) && !any_method(setup, is_scan))
        print_note("%s: the alpha ablations are left out: none of the methods is a scan", setup->name);
}

void experiment_free(experiment *work) {
    config_free(&work->setup);
    dataset_free(&work->set);
    free(work->trials);
    free(work->series);
    free(work->outcomes);
    *work = (experiment){0};
}
