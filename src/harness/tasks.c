/* Tasks are done in batches of a few seconds. After each, the first member of the group has all of the batch's records
 * and adds them to the journal. So the journal always holds the first tasks in order, whoever computed them. */
#include "harness/tasks.h"

#include <math.h>
#include <omp.h>
#include <string.h>

#include "base/memory.h"
#include "base/threads.h"
#include "output/progress.h"

static const double BATCH_SECONDS = 3;
enum { MOST_BATCH_GROWTH = 4 };

typedef struct {
    size_t first, count;
} batch;

kin_status broadcast(const kin_group *group, uint64_t *value, kin_error *error) {
    if (!is_first_member(group))
        *value = 0;
    return kin_group_reduce(group, value, 1, KIN_SUM_UINT64, error);
}

static void *record_of(const task_list *tasks, size_t task) {
    return (char *)tasks->records + task * tasks->stride;
}

bool tasks_replay(const task_list *tasks, journal *log) {
    for (size_t task = 0; task < tasks->count; task++)
        if (!journal_read(log, record_of(tasks, task), tasks->record_size))
            return false;
    return true;
}

/* Fills this member's share of `records`. The failure reported is the earliest task's, whatever the threads do. */
static kin_status measure_share(const task_runner *runner, const task_list *tasks, batch current, char *records,
                                kin_error *error) {
    const size_t rank = kin_group_rank(runner->group), members = kin_group_size(runner->group);
    size_t failed = current.count;
#pragma omp parallel for schedule(dynamic) num_threads(kin_threads_available(kin_min(runner->threads, current.count)))
    for (size_t i = rank; i < current.count; i += members) {
        kin_error fault;
        if (tasks->measure(tasks->context, current.first + i, records + i * tasks->record_size, &fault) == KIN_OK)
            continue;
#pragma omp critical(task_failure)
        if (i < failed) {
            failed = i;
            *error = fault;
        }
    }
    if (failed == current.count)
        return KIN_OK;
    /* The library's arguments came from the config, so a wrong call is bad input. */
    return error->status = error->status == KIN_ERROR_CALL ? KIN_ERROR_INPUT : error->status;
}

static kin_status run_batch(const task_runner *runner, const task_list *tasks, batch current, kin_error *error) {
    const size_t size = tasks->record_size;
    KIN_OWNED char *records = kin_allocate_zeros(current.count, size);
    if (!records)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(measure_share(runner, tasks, current, records, error));
    /* Each word is zero on all members but one, so a sum of integers carries its bits unchanged. */
    KIN_TRY(kin_group_reduce(runner->group, records, current.count * size / sizeof(uint64_t), KIN_SUM_UINT64, error));
    if (!is_first_member(runner->group))
        return KIN_OK;
    for (size_t i = 0; i < current.count; i++)
        memcpy(record_of(tasks, current.first + i), records + i * size, size);
    return journal_append(runner->log, records, current.count, size, error);
}

kin_status tasks_run(task_runner *runner, const task_list *tasks, kin_error *error) {
    batch current = {.first = runner->reused > runner->passed ? runner->reused - runner->passed : 0};
    for (uint64_t tasks_per_thread = 1; current.first < tasks->count; current.first += current.count) {
        if (is_first_member(runner->group))
            show_progress(NULL, runner->name, runner->passed + current.first, runner->total);
        current.count = kin_min(tasks_per_thread * runner->all_threads, tasks->count - current.first);
        const double start = omp_get_wtime();
        KIN_TRY(run_batch(runner, tasks, current, error));
        const double growth = fmin(BATCH_SECONDS / (omp_get_wtime() - start), MOST_BATCH_GROWTH);
        tasks_per_thread = (uint64_t)fmax(1, growth * (double)tasks_per_thread);
        KIN_TRY(broadcast(runner->group, &tasks_per_thread, error));
    }
    runner->passed += tasks->count;
    return KIN_OK;
}
