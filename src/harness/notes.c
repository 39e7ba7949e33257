#include "harness/notes.h"

#include "output/escape.h"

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
    for (size_t i = 0; i < work->set.notes.count; i++)
        print_note("%s: %s", work->setup.name, work->set.notes.items[i]);
}

static void print_thinning(const experiment *work) {
    const config *setup = &work->setup;
    for (size_t i = 0; i < setup->prevalences.count; i++) {
        size_t count = 0;
        for (size_t j = 0; j < work->series_count; j++)
            count += thinned_size(work, &work->series[j], setup->prevalences.items[i]) == 0;
        if (count)
            print_note("%s: prevalence %g is left out for %zu of %zu pairs of class and M: the class is rarer already, "
                       "or no row of it would remain",
                       setup->name, setup->prevalences.items[i], count, work->series_count);
    }
}

static void print_unused_baselines(const experiment *work) {
    const config *setup = &work->setup;
    size_t unmeasured = 0;
    for (size_t i = 0; i < setup->baselines.count; i++)
        unmeasured += !has_method(&setup->methods, setup->baselines.items[i]);
    if (unmeasured)
        print_note("%s: %zu of %zu baselines are left out: they are not among the methods", setup->name, unmeasured,
                   setup->baselines.count);
    if (setup->baselines.count && !has_repeated_draws(work))
        print_note("%s: the differences to the baselines are left out: an interval needs two runs or more",
                   setup->name);
}

static bool is_swept(const experiment *work, config_key key) {
    for (size_t i = 0; i < work->setup.methods.count; i++)
        if (method_takes_key(work->setup.methods.items[i], key))
            return true;
    return false;
}

static void print_unused_ablations(const experiment *work) {
    const config *setup = &work->setup;
    if (setup->k_multiples.count && !has_trials(work, FILE_K))
        print_note("%s: the k ablation is left out: none of the methods is told K", setup->name);
    if (setup->k_rows.count && !has_trials(work, FILE_K_ROWS))
        print_note("%s: the k_rows ablation is left out: none of the methods is told K", setup->name);
    if ((setup->alpha_maxima.count && !has_trials(work, FILE_ALPHA_MAX)) ||
        (setup->alphas.count && !has_trials(work, FILE_ALPHA)))
        print_note("%s: the alpha ablations are left out: none of the methods is a scan", setup->name);
    if (setup->mirror_methods.count && !setup->mirror_count)
        print_note("%s: mirror_methods has no effect: [ablation] mirror must give a number of mirrors", setup->name);
    for (config_key key = 0; key < KEY_COUNT; key++)
        if (setup->sweep.values[key].count && !is_swept(work, key))
            print_note("%s: the sweep of %s.%s is left out: none of the methods takes that key", setup->name,
                       config_keys[key].section, config_keys[key].name);
}

/* The smallest setting of a size ablation that asks for more rows than a draw's database has. 0 if none does. */
static double first_capped(const experiment *work, result_file file) {
    for (size_t i = 0; i < work->trial_count; i++)
        for (size_t j = 0; work->trials[i].file == file && j < work->series_count; j++) {
            const series *drawn = &work->series[j];
            if (size_asked(&work->trials[i], drawn->wanted->size - drawn->example_count) >
                (double)(work->set.rows - drawn->example_count))
                return work->trials[i].setting;
        }
    return 0;
}

static void print_capped_sizes(const experiment *work) {
    const double multiple = first_capped(work, FILE_K), rows = first_capped(work, FILE_K_ROWS);
    if (multiple > 0)
        print_note("%s: k = %g means %g times the true size K, which is capped at the whole database (%zu rows less "
                   "the examples); for sizes in rows, use k_rows",
                   work->setup.name, multiple, multiple, work->set.rows);
    if (rows > 0)
        print_note("%s: k_rows = %.0f is capped at the whole database (%zu rows less the examples)", work->setup.name,
                   rows, work->set.rows);
}

static void print_review_notes(const experiment *work) {
    const config *setup = &work->setup;
    if (work->review.small_class_count)
        print_note("%s: the review leaves out %zu of %zu classes, which have %zu rows or fewer", setup->name,
                   work->review.small_class_count, work->set.class_count, setup->review.example_count);
    if (settings_text(&setup->typed, KEY_REVIEW_RECALL_RUNS) && !setup->review.recall_runs)
        print_note("%s: recall_runs has no effect: [review] recall must give the recall to reach", setup->name);
    const size_t readable = work->set.rows - setup->review.example_count;
    if (setup->review.answers.items[setup->review.answers.count - 1] > (double)readable)
        print_note("%s: a review has no questions left after %zu answers, and its result then stays the same",
                   setup->name, readable);
}

void print_experiment_notes(const experiment *work) {
    print_label_doubts(work);
    if (has_part(&work->setup, PART_REVIEW))
        print_review_notes(work);
    if (!has_part(&work->setup, PART_PROTOCOL))
        return;
    print_small_classes(work);
    print_thinning(work);
    print_unused_baselines(work);
    print_unused_ablations(work);
    print_capped_sizes(work);
}
