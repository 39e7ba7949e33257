/* Draws are done in rounds of a few seconds. After each, the first member of the group has all of the round's
 * outcomes and adds them to the journal, so the journal is always a prefix of the draws, whoever computed them. */
#include "harness/runner.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/memory.h"
#include "harness/draw.h"
#include "harness/folder.h"
#include "harness/manifest.h"
#include "harness/mirror.h"
#include "harness/notes.h"
#include "harness/tables.h"
#include "output/escape.h"
#include "output/progress.h"

static const double ROUND_SECONDS = 3;
enum { ROUND_GROWTH = 4 };

typedef struct {
    experiment work;
    results_folder folder; /* open on the first member only */
} job;

typedef struct {
    job *items;
    size_t count;
} job_list;

/* Draws of one pass that are computed together. */
typedef struct {
    pass part;
    const kin_data *data;
    size_t first, count;
} round_of_draws;

static bool leads(const run_request *request) {
    return kin_group_rank(request->group) == 0;
}

/* Gives every member the first member's value. */
static kin_status broadcast(const run_request *request, uint64_t *value, kin_error *error) {
    if (!leads(request))
        *value = 0;
    return kin_group_reduce(request->group, value, 1, KIN_SUM_UINT64, error);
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
    const uint64_t own = checksum_experiment(work);
    uint64_t first = own;
    KIN_TRY(broadcast(request, &first, error));
    if (own != first)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: rank %zu sees another config or other data than rank 0", path,
                        kin_group_rank(request->group));
    return KIN_OK;
}

/* Fills this member's share of `outcomes`. The failure reported is the earliest draw's, whatever the threads do. */
static kin_status measure_share(const run_request *request, const experiment *work, const round_of_draws *draws,
                                outcome *outcomes, kin_error *error) {
    const size_t count = draws->count;
    const size_t rank = kin_group_rank(request->group), stride = kin_group_size(request->group);
    size_t failed = count;
#pragma omp parallel for schedule(dynamic) num_threads((int)kin_min(request->threads, count))
    for (size_t i = rank; i < count; i += stride) {
        kin_error fault;
        if (measure_draw(work, draws->part, draws->data, draws->first + i, outcomes + i * draws->part.trial_count,
                         &fault) == KIN_OK)
            continue;
#pragma omp critical(draw_failure)
        if (i < failed) {
            failed = i;
            *error = fault;
        }
    }
    if (failed == count)
        return KIN_OK;
    return error->status = error->status == KIN_ERROR_CALL ? KIN_ERROR_INPUT : error->status;
}

static outcome *outcomes_of(const experiment *work, pass part, size_t draw_index) {
    return work->outcomes + draw_index * work->trial_count + part.first_trial;
}

static kin_status run_round(const run_request *request, job *current, const round_of_draws *draws, kin_error *error) {
    const size_t count = draws->count, draw_size = draws->part.trial_count * sizeof(outcome);
    KIN_OWNED outcome *outcomes = kin_allocate_zeros(count, draw_size);
    if (!outcomes)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(measure_share(request, &current->work, draws, outcomes, error));
    /* Each word is zero on all members but one, so a sum of integers carries its bits unchanged. */
    KIN_TRY(kin_group_reduce(request->group, outcomes, count * draw_size / sizeof(uint64_t), KIN_SUM_UINT64, error));
    if (!leads(request))
        return KIN_OK;
    for (size_t i = 0; i < count; i++)
        memcpy(outcomes_of(&current->work, draws->part, draws->first + i), outcomes + i * draws->part.trial_count,
               draw_size);
    return journal_append(&current->folder.log, outcomes, count, draw_size, error);
}

/* The draws of a pass, from `first` to its end. */
static kin_status run_pass(const run_request *request, job *current, pass part, size_t first, size_t all_threads,
                           kin_error *error) {
    const experiment *work = &current->work;
    KIN_CLEANUP(mirror_close) mirrored_data mirror = {0};
    if (part.number)
        KIN_TRY(mirror_open(work->set.data, work->setup.seed, part.number, &mirror, error));
    round_of_draws draws = {part, part.number ? mirror.data : work->set.data, first, 0};
    for (uint64_t draws_per_thread = 1; draws.first < work->draw_count; draws.first += draws.count) {
        if (leads(request))
            show_progress(NULL, work->setup.name, part.number * work->draw_count + draws.first,
                          draws_of_all_passes(work));
        draws.count = kin_min(draws_per_thread * all_threads, work->draw_count - draws.first);
        const double start = omp_get_wtime();
        KIN_TRY(run_round(request, current, &draws, error));
        const double growth = fmin(ROUND_SECONDS / (omp_get_wtime() - start), ROUND_GROWTH);
        draws_per_thread = (uint64_t)fmax(1, growth * (double)draws_per_thread);
        KIN_TRY(broadcast(request, &draws_per_thread, error));
    }
    return KIN_OK;
}

static kin_status run_passes(const run_request *request, job *current, const run_facts *facts, kin_error *error) {
    const experiment *work = &current->work;
    size_t first = facts->reused_draws % work->draw_count;
    for (size_t number = facts->reused_draws / work->draw_count; number <= work->setup.mirror_count; number++) {
        KIN_TRY(run_pass(request, current, experiment_pass(work, number), first, facts->threads, error));
        first = 0;
    }
    return KIN_OK;
}

static bool replay_draw(const experiment *work, journal *log) {
    const pass part = experiment_pass(work, log->count / work->draw_count);
    return journal_read(log, outcomes_of(work, part, log->count % work->draw_count),
                        part.trial_count * sizeof(outcome));
}

static kin_status resume(const run_request *request, job *current, run_facts *facts, kin_error *error) {
    experiment *work = &current->work;
    journal *log = &current->folder.log;
    work->outcomes = kin_allocate(work->draw_count, work->trial_count * sizeof(outcome));
    if (!work->outcomes)
        return KIN_FAIL_MEMORY(error);
    bool may_reuse = checksum_program(&facts->program_checksum) && !request->force;
    journal_rewind(log, checksum_experiment(work) ^ facts->program_checksum);
    while (may_reuse && log->count < draws_of_all_passes(work))
        may_reuse = replay_draw(work, log);
    KIN_TRY(journal_truncate(log, error));
    facts->reused_draws = log->count;
    if (facts->reused_draws)
        print_note("%s: reusing %zu of %zu draws from an earlier run; --force computes them again", work->setup.name,
                   facts->reused_draws, draws_of_all_passes(work));
    return KIN_OK;
}

static kin_status stage_file(const job *current, result_file file, const run_facts *facts, kin_error *error) {
    KIN_OWNED char *path = kin_format("%s/%s", current->folder.staging, result_files[file].name);
    if (!path)
        return KIN_FAIL_MEMORY(error);
    FILE *stream = fopen(path, "we");
    if (!stream)
        return KIN_FAIL_SYSTEM(error, path, "create");
    kin_status status = file == FILE_MANIFEST ? write_manifest(stream, &current->work, facts, error)
                                              : write_table(stream, &current->work, file, error);
    if (status == KIN_OK && (fflush(stream) != 0 || ferror(stream) || fsync(fileno(stream)) != 0))
        status = KIN_FAIL_SYSTEM(error, path, "write");
    if (fclose(stream) != 0 && status == KIN_OK)
        status = KIN_FAIL_SYSTEM(error, path, "write");
    return status;
}

static kin_status publish(const job *current, const run_facts *facts, kin_error *error) {
    KIN_TRY(make_folder(current->folder.staging, error));
    /* Backwards: an unfinished folder lacks summary.csv, by which readers know a set of results. */
    for (int file = FILE_MANIFEST; file >= FILE_SUMMARY; file--)
        if (file == FILE_MANIFEST || has_table(&current->work, file))
            KIN_TRY(stage_file(current, file, facts, error));
    KIN_TRY(folder_publish(&current->folder, error));
    print_note("wrote %s (%zu draws, %.1f s)", current->folder.path, draws_of_all_passes(&current->work),
               facts->seconds);
    return KIN_OK;
}

static kin_status run_job(const run_request *request, job *current, size_t all_threads, kin_error *error) {
    const double start = omp_get_wtime();
    run_facts facts = {.ranks = kin_group_size(request->group), .threads = all_threads};
    if (leads(request))
        KIN_TRY(resume(request, current, &facts, error));
    uint64_t reused = facts.reused_draws;
    KIN_TRY(broadcast(request, &reused, error));
    facts.reused_draws = reused;
    const kin_status status = run_passes(request, current, &facts, error);
    if (!leads(request))
        return status;
    clear_progress();
    facts.seconds = omp_get_wtime() - start;
    return status == KIN_OK ? publish(current, &facts, error) : status;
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
        KIN_TRY(folder_open(request->out, jobs.items[i].work.setup.name, &jobs.items[i].folder, error));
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
