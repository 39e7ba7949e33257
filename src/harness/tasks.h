/* Independent tasks, shared among threads and processes, whose results are kept in a journal. */
#ifndef KIN_HARNESS_TASKS_H
#define KIN_HARNESS_TASKS_H

#include "base/group.h"
#include "harness/journal.h"

typedef struct {
    size_t count;
    /* Fills the record of one task. Any number of threads may call it at once. */
    kin_status (*measure)(const void *context, size_t task, void *record, kin_error *error);
    const void *context;
    size_t record_size; /* a record is whole 64-bit words with no padding */
    void *records;      /* only the first member of the group has them */
    size_t stride;      /* the bytes from one task's record to the next one's */
} task_list;

/* Who does the tasks, and how far they have come. One of these serves several lists in turn. */
typedef struct {
    const kin_group *group;
    size_t threads, all_threads; /* of this process, and of the whole group */
    journal *log;                /* open on the first member only */
    const char *name;            /* for the line of progress */
    size_t total;                /* the tasks of all lists */
    size_t reused;               /* how many of those, from the first, were read from the journal */
    size_t passed;               /* the tasks of the lists that are finished */
} task_runner;

/* Reads the list's records from the journal. False if the journal does not have them all. */
bool tasks_replay(const task_list *tasks, journal *log);
/* Does those of the tasks that are not reused. The whole group calls it. */
kin_status tasks_run(task_runner *runner, const task_list *tasks, kin_error *error);

static inline bool is_first_member(const kin_group *group) {
    return kin_group_rank(group) == 0;
}

/* Gives every member the first member's value. */
kin_status broadcast(const kin_group *group, uint64_t *value, kin_error *error);

#endif
