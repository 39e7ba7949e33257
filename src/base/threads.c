#include "base/threads.h"

#include <ctype.h>
#include <omp.h>
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* One mutex guards everything in this file. It is held only briefly, so a fork can wait for it. */
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t lock_released = PTHREAD_COND_INITIALIZER;
static unsigned long generation = 1; /* one more in each forked child */
static size_t proven_team = 1;       /* the largest team whose threads could all be created */
static size_t largest_team = SIZE_MAX;

/* ---- How many threads ---- */

/* The stack that libgomp gives a thread. OMP_STACKSIZE is a number and one of the units B, K, M and G, by default K. */
static size_t stack_size(void) {
    static const char units[] = "BKMG";
    const char *text = getenv("OMP_STACKSIZE") ? getenv("OMP_STACKSIZE") : getenv("GOMP_STACKSIZE");
    char *end = NULL;
    size_t size = text ? strtoul(text, &end, 10) : 0;
    if (size > 0) {
        end += strspn(end, " \t");
        const char *unit = strchr(units, *end ? toupper((unsigned char)*end) : 'K');
        if (unit)
            return size << 10 * (unit - units);
    }
    pthread_attr_t defaults;
    pthread_attr_init(&defaults);
    pthread_attr_getstacksize(&defaults, &size);
    pthread_attr_destroy(&defaults);
    return size;
}

/* Under a limit on memory, a thread costs its stack, 64 MiB for its arena in malloc, and 128 MiB for a buffer in
 * OpenBLAS. Those of the further threads may take a third of the limit; the rest is for the data. */
size_t kin_threads_affordable(size_t team) {
    enum { ARENA_AND_BUFFER = 192 << 20 };
    const size_t limit = kin_memory_limit();
    if (limit == SIZE_MAX)
        return team;
    const size_t stack = stack_size();
    team = kin_min(team, 1 + limit / 3 / (stack + ARENA_AND_BUFFER));
    while (team > 1 && !kin_memory_has_room((team - 1) * stack))
        team /= 2;
    return team;
}

static void *pass_gate(void *gate) {
    pthread_mutex_lock(gate);
    pthread_mutex_unlock(gate);
    return NULL;
}

/* How many of `count` more threads can be alive at once. Only trying tells, since `ulimit -u` counts all of the user's
 * processes, and a container has a limit of its own. */
static size_t try_threads(size_t count) {
    KIN_OWNED pthread_t *threads = kin_allocate(count, sizeof *threads);
    pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, stack_size());
    pthread_mutex_lock(&gate);
    size_t started = 0;
    while (threads && started < count && pthread_create(&threads[started], &attributes, pass_gate, &gate) == 0)
        started++;
    pthread_mutex_unlock(&gate);
    for (size_t i = 0; i < started; i++)
        pthread_join(threads[i], NULL);
    pthread_attr_destroy(&attributes);
    return started;
}

/* libgomp ends and creates threads as teams shrink and grow, and for a moment both are alive. So the trial is of twice
 * the team's further threads. Once a trial has failed, teams stay as small as it showed they must. */
static size_t fit_in_thread_limit(size_t team) {
    pthread_mutex_lock(&mutex);
    team = kin_min(team, largest_team);
    if (team > proven_team) {
        const size_t possible = 1 + try_threads(2 * (team - 1)) / 2;
        if (possible < team)
            team = largest_team = kin_max(possible, proven_team);
        proven_team = team;
    }
    pthread_mutex_unlock(&mutex);
    return team;
}

int kin_threads_available(size_t wanted) {
    /* OpenBLAS ends the process when many more threads call it at once than it was built for, which is 64 or more. */
    enum { ALWAYS_ALLOWED = 64 };
    if (wanted <= 1 || omp_get_active_level() >= omp_get_max_active_levels())
        return 1;
    if (wanted > ALWAYS_ALLOWED)
        wanted = kin_min(wanted, kin_max(ALWAYS_ALLOWED, (size_t)omp_get_num_procs()));
    return (int)fit_in_thread_limit(kin_threads_affordable(wanted));
}

/* ---- Locks ---- */

void kin_lock_take(kin_lock *lock) {
    pthread_mutex_lock(&mutex);
    while (lock->held_in == generation)
        pthread_cond_wait(&lock_released, &mutex);
    lock->held_in = generation;
    pthread_mutex_unlock(&mutex);
}

void kin_lock_release(kin_lock *lock) {
    pthread_mutex_lock(&mutex);
    lock->held_in = 0;
    pthread_cond_broadcast(&lock_released);
    pthread_mutex_unlock(&mutex);
}

/* ---- Fork ---- */

/* A child inherits libgomp's record of this thread's idle workers but not the workers, and would wait for them for
 * ever. So they are ended first. Parent and child each start new ones with their next team. */
static void before_fork(void) {
    omp_pause_resource_all(omp_pause_soft);
    pthread_mutex_lock(&mutex);
}

static void after_fork_in_parent(void) {
    pthread_mutex_unlock(&mutex);
}

static void after_fork_in_child(void) {
    generation++;
    proven_team = 1;
    pthread_cond_init(&lock_released, NULL);
    pthread_mutex_unlock(&mutex);
}

__attribute__((constructor)) static void prepare_for_forks(void) {
    pthread_atfork(before_fork, after_fork_in_parent, after_fork_in_child);
}
