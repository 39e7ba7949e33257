#include "harness/runner.h"

#include <omp.h>
#include <stdlib.h>
#include <strings.h>

#include "base/handles.h"
#include "harness/draw.h"
#include "harness/mirror.h"
#include "harness/notes.h"
#include "harness/publish.h"
#include "harness/tasks.h"
#include "output/escape.h"
#include "output/progress.h"

typedef struct {
    experiment work;
    results_folder folder; /* open on the first member only */
} job;

typedef struct {
    job *items;
    size_t count;
} job_list;

static bool leads(const run_request *request) {
    return is_first_member(request->group);
}

static void free_jobs(job_list *jobs) {
    for (size_t i = 0; i < jobs->count; i++) {
        experiment_free(&jobs->items[i].work);
        folder_close(&jobs->items[i].folder);
    }
    free(jobs->items);
}

static kin_status check_job(const run_request *request, job_list *jobs, size_t index, kin_error *error) {
    experiment *work = &jobs->items[index].work;
    const char *path = request->configs->items[index];
    KIN_TRY(experiment_open(path, request->overrides, work, error));
    for (size_t i = 0; i < index; i++)
        if (strcasecmp(jobs->items[i].work.setup.name, work->setup.name) == 0)
            return KIN_FAIL(error, KIN_ERROR_INPUT, "%s and %s would both write %s/%s; give one another [dataset] name",
                            request->configs->items[i], path, request->out, work->setup.name);
    const uint64_t own = checksum_experiment(work, PART_REVIEW) + work->setup.review.only; /* every key counts */
    uint64_t first = own;
    KIN_TRY(broadcast(request->group, &first, error));
    if (own != first)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: rank %zu sees another config or other data than rank 0", path,
                        kin_group_rank(request->group));
    return KIN_OK;
}

/* ---- The protocol: a list of draws for each pass ---- */

typedef struct {
    const experiment *work;
    pass part;
    const kin_data *data;
} pass_context;

static kin_status measure_pass_draw(const void *context, size_t draw, void *outcomes, kin_error *error) {
    const pass_context *current = context;
    return measure_draw(current->work, current->part, current->data, draw, outcomes, error);
}

static task_list draws_of(const pass_context *current) {
    const experiment *work = current->work;
    return (task_list){.count = work->draw_count,
                       .measure = measure_pass_draw,
                       .context = current,
                       .record_size = current->part.trial_count * sizeof(outcome),
                       .records = work->outcomes ? work->outcomes + current->part.first_trial : NULL,
                       .stride = work->trial_count * sizeof(outcome)};
}

static size_t count_protocol_tasks(const experiment *work) {
    return draws_of_all_passes(work);
}

static kin_status replay_protocol(experiment *work, journal *log, kin_error *error) {
    work->outcomes = kin_allocate(work->draw_count, work->trial_count * sizeof(outcome));
    if (!work->outcomes)
        return KIN_FAIL_MEMORY(error);
    for (size_t number = 0; log && number <= work->setup.mirror_count; number++) {
        const pass_context current = {work, experiment_pass(work, number), NULL};
        const task_list draws = draws_of(&current);
        if (!tasks_replay(&draws, log))
            break;
    }
    return KIN_OK;
}

static kin_status run_protocol(const experiment *work, task_runner *runner, kin_error *error) {
    for (size_t number = 0; number <= work->setup.mirror_count; number++) {
        const bool is_reused = runner->reused >= runner->passed + work->draw_count;
        KIN_CLEANUP(kin_data_free_at) kin_data *mirror = NULL;
        if (number && !is_reused)
            KIN_TRY(mirror_open(work->set.data, work->setup.seed, number, &mirror, error));
        const pass_context current = {work, experiment_pass(work, number), number ? mirror : work->set.data};
        const task_list draws = draws_of(&current);
        KIN_TRY(tasks_run(runner, &draws, error));
    }
    return KIN_OK;
}

/* ---- The review: a list of reviews, then one of screenings ---- */

static task_list reviews_of(const review_plan *plan) {
    const size_t size = plan->setup->review.answers.count * sizeof(review_outcome);
    return (task_list){count_reviews(plan), simulate_review, plan, size, plan->outcomes, size};
}

static task_list screenings_of(const review_plan *plan) {
    const size_t size = sizeof *plan->rows_read;
    return (task_list){count_screenings(plan), simulate_screening, plan, size, plan->rows_read, size};
}

static size_t count_review_tasks(const experiment *work) {
    return count_reviews(&work->review) + count_screenings(&work->review);
}

static kin_status replay_review(experiment *work, journal *log, kin_error *error) {
    review_plan *plan = &work->review;
    plan->outcomes = kin_allocate(count_reviews(plan), reviews_of(plan).record_size);
    plan->rows_read = kin_allocate(count_screenings(plan), sizeof *plan->rows_read);
    if (!plan->outcomes || !plan->rows_read)
        return KIN_FAIL_MEMORY(error);
    const task_list reviews = reviews_of(plan), screenings = screenings_of(plan);
    if (log && tasks_replay(&reviews, log))
        tasks_replay(&screenings, log);
    return KIN_OK;
}

static kin_status run_review(const experiment *work, task_runner *runner, kin_error *error) {
    const task_list reviews = reviews_of(&work->review), screenings = screenings_of(&work->review);
    KIN_TRY(tasks_run(runner, &reviews, error));
    return tasks_run(runner, &screenings, error);
}

/* ---- Running a config's parts ---- */

static const struct {
    const char *tasks_name;
    size_t (*count_tasks)(const experiment *work);
    /* Makes room for the results, and reads those that the journal has. `log` is NULL if none may be reused. */
    kin_status (*replay)(experiment *work, journal *log, kin_error *error);
    kin_status (*run)(const experiment *work, task_runner *runner, kin_error *error);
} parts[PART_COUNT] = {
    [PART_PROTOCOL] = {"draws", count_protocol_tasks, replay_protocol, run_protocol},
    [PART_REVIEW] = {"reviews", count_review_tasks, replay_review, run_review},
};

static kin_status resume(const run_request *request, job *current, experiment_part part, run_facts *facts,
                         kin_error *error) {
    experiment *work = &current->work;
    journal *log = &current->folder.logs[part];
    const bool may_reuse = checksum_program(&facts->program_checksum) && !request->force;
    journal_rewind(log, checksum_experiment(work, part) ^ facts->program_checksum);
    KIN_TRY(parts[part].replay(work, may_reuse ? log : NULL, error));
    KIN_TRY(journal_truncate(log, error));
    facts->reused_draws = log->count;
    if (facts->reused_draws)
        print_note("%s: reusing %zu of %zu %s from an earlier run; --force computes them again", work->setup.name,
                   facts->reused_draws, facts->draws, parts[part].tasks_name);
    return KIN_OK;
}

static kin_status run_part(const run_request *request, job *current, experiment_part part, size_t all_threads,
                           run_facts *facts, kin_error *error) {
    const double start = omp_get_wtime();
    *facts = (run_facts){.ranks = kin_group_size(request->group),
                         .threads = all_threads,
                         .draws = parts[part].count_tasks(&current->work)};
    if (leads(request))
        KIN_TRY(resume(request, current, part, facts, error));
    uint64_t reused = facts->reused_draws;
    KIN_TRY(broadcast(request->group, &reused, error));
    task_runner runner = {.group = request->group,
                          .threads = request->threads,
                          .all_threads = all_threads,
                          .log = &current->folder.logs[part],
                          .name = current->work.setup.name,
                          .total = facts->draws,
                          .reused = reused};
    const kin_status status = parts[part].run(&current->work, &runner, error);
    if (leads(request))
        clear_progress();
    facts->seconds = omp_get_wtime() - start;
    return status;
}

static kin_status run_job(const run_request *request, job *current, size_t all_threads, kin_error *error) {
    const config *setup = &current->work.setup;
    run_facts facts[PART_COUNT] = {0};
    for (experiment_part part = 0; part < PART_COUNT; part++)
        if (has_part(setup, part))
            KIN_TRY(run_part(request, current, part, all_threads, &facts[part], error));
    if (!leads(request))
        return KIN_OK;
    KIN_TRY(publish_results(&current->work, facts, &current->folder, error));
    for (experiment_part part = 0; part < PART_COUNT; part++)
        if (has_part(setup, part))
            print_note("wrote %s (%zu %s, %.1f s)", current->folder.path, facts[part].draws, parts[part].tasks_name,
                       facts[part].seconds);
    return KIN_OK;
}

kin_status run_experiments(const run_request *request, kin_error *error) {
    KIN_CLEANUP(free_jobs) job_list jobs = {kin_allocate_zeros(request->configs->count, sizeof(job)), 0};
    if (!jobs.items)
        return KIN_FAIL_MEMORY(error);
    jobs.count = request->configs->count;
    for (size_t i = 0; i < jobs.count; i++)
        KIN_TRY(check_job(request, &jobs, i, error));
    uint64_t all_threads = request->threads;
    KIN_TRY(kin_group_reduce(request->group, &all_threads, 1, KIN_SUM_UINT64, error));
    for (size_t i = 0; i < jobs.count && leads(request); i++)
        KIN_TRY(folder_open(request->out, &jobs.items[i].work.setup, &jobs.items[i].folder, error));
    for (size_t i = 0; i < jobs.count; i++) {
        job *current = &jobs.items[i];
        const char *summary = kin_data_summary(current->work.set.data);
        if (leads(request) && *summary)
            print_note("%s: %s", current->work.setup.name, summary);
        if (leads(request))
            print_experiment_notes(&current->work);
        KIN_TRY(run_job(request, current, all_threads, error));
        experiment_free(&current->work);
    }
    return KIN_OK;
}
