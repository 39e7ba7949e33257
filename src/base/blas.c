#include "base/blas.h"

#include <cblas.h>
#include <omp.h>
#include <pthread.h>
#include <stdint.h>
#include <time.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/options.h"
#include "base/threads.h"

/* OpenBLAS exports these from driver/others/memory.c and blas_server*.c, but declares them in no public header. They
 * are weak, so a build that hides them still links, and they are used only under a limit on memory. */
__attribute__((weak)) extern int blas_cpu_number, blas_num_threads, blas_server_avail;
__attribute__((weak)) void *blas_memory_alloc(int position);
__attribute__((weak)) void blas_memory_free(void *buffer);

/* OpenBLAS's BUFFER_SIZE on x86-64. On Arm it is smaller. */
static const size_t buffer_size = (size_t)128 << 20;

/* The mutex guards the counts below it. It is held only briefly, so a fork can wait for it. */
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t scope_left = PTHREAD_COND_INITIALIZER;
static size_t open_scopes;                /* the outermost ones, in all threads */
static size_t buffers_made, buffers_lent; /* counted only under a limit on memory */
static int hosts_blas_threads;            /* 0 unless it must be restored */
static _Thread_local size_t depth, own_buffers;

/* ---- Buffers ---- */

/* OpenBLAS keeps every buffer that it has made, and makes one only when all are in use. So this holds the ones that it
 * has, and has it make the others at a moment when they are known to fit. No scope may be using any meanwhile.
 * Only the first buffer is needed, so the others must leave a quarter of the limit free. */
static void make_buffers(size_t wanted) {
    enum { MOST = 256 };
    void *held[MOST];
    size_t count = 0;
    for (; count < kin_min(wanted, MOST); count++) {
        if (count >= buffers_made && !kin_memory_has_room(buffer_size + (count > 0 ? kin_memory_limit() / 4 : 0)))
            break;
        held[count] = blas_memory_alloc(0);
    }
    buffers_made = kin_max(buffers_made, count);
    while (count > 0)
        blas_memory_free(held[--count]);
}

static void wait_briefly_for_a_scope(void) {
    enum { WAIT = 50000000, SECOND = 1000000000 };
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_sec += (until.tv_nsec + WAIT) / SECOND;
    until.tv_nsec = (until.tv_nsec + WAIT) % SECOND;
    pthread_cond_timedwait(&scope_left, &mutex, &until);
}

/* Sets `own_buffers` to between 1 and `wanted`. */
static kin_status borrow_buffers(size_t wanted, const int *stop_flag, kin_error *error) {
    while (buffers_lent > 0 && buffers_lent == buffers_made) {
        KIN_TRY(kin_fail_if_stopped(stop_flag, error));
        wait_briefly_for_a_scope();
    }
    /* Other threads may come to search at the same time, so there are buffers for as many as the limit affords. */
    const size_t useful = kin_max(wanted, kin_threads_affordable((size_t)omp_get_num_procs()));
    if (buffers_lent == 0 && buffers_made < useful)
        make_buffers(useful);
    if (buffers_made == 0)
        return KIN_FAIL(error, KIN_ERROR_MEMORY,
                        "out of memory: the limit of %zu MiB (ulimit -v or -d) leaves no room for the %zu MiB that "
                        "OpenBLAS works in",
                        kin_memory_limit() >> 20, buffer_size >> 20);
    own_buffers = kin_min(wanted, buffers_made - buffers_lent);
    buffers_lent += own_buffers;
    return KIN_OK;
}

/* ---- Scopes ---- */

/* An OpenBLAS that was built on pthreads has one setting for the whole process. It stays at 1 from the first scope's
 * start to the last one's end. */
static kin_status open_scope(size_t threads, const int *stop_flag, kin_error *error) {
    if (blas_memory_alloc && blas_memory_free && kin_memory_limit() != SIZE_MAX)
        KIN_TRY(borrow_buffers(threads, stop_flag, error));
    if (openblas_get_parallel() == OPENBLAS_THREAD && openblas_get_num_threads() > 1) {
        hosts_blas_threads = openblas_get_num_threads();
        openblas_set_num_threads(1);
    }
    open_scopes++;
    return KIN_OK;
}

static void close_scope(void) {
    buffers_lent -= own_buffers;
    own_buffers = 0;
    if (--open_scopes == 0 && hosts_blas_threads > 0) {
        if (openblas_get_num_threads() == 1)
            openblas_set_num_threads(hosts_blas_threads);
        hosts_blas_threads = 0;
    }
    pthread_cond_broadcast(&scope_left);
}

kin_status kin_blas_enter(kin_blas_scope *scope, size_t *threads, const int *stop_flag, kin_error *error) {
    *threads = (size_t)kin_threads_available(*threads ? *threads : (size_t)omp_get_max_threads());
    if (depth == 0) {
        pthread_mutex_lock(&mutex);
        const kin_status status = open_scope(*threads, stop_flag, error);
        pthread_mutex_unlock(&mutex);
        KIN_TRY(status);
    }
    depth++;
    if (own_buffers > 0)
        *threads = kin_min(*threads, own_buffers);
    /* An OpenBLAS that was built on OpenMP follows the calling thread's own setting. */
    *scope = (kin_blas_scope){.entered = true, .hosts_openmp_threads = omp_get_max_threads()};
    omp_set_num_threads(1);
    return KIN_OK;
}

void kin_blas_leave(kin_blas_scope *scope) {
    if (!scope->entered)
        return;
    scope->entered = false;
    omp_set_num_threads(scope->hosts_openmp_threads);
    if (--depth > 0)
        return;
    pthread_mutex_lock(&mutex);
    close_scope();
    pthread_mutex_unlock(&mutex);
}

/* ---- Fork, and loading ---- */

static void before_fork(void) {
    pthread_mutex_lock(&mutex);
}

static void after_fork_in_parent(void) {
    pthread_mutex_unlock(&mutex);
}

/* The other threads are gone, and OpenBLAS may count their buffers as in use for good. */
static void after_fork_in_child(void) {
    buffers_made -= buffers_lent - own_buffers;
    buffers_lent = own_buffers;
    open_scopes = depth > 0;
    pthread_cond_init(&scope_left, NULL);
    pthread_mutex_unlock(&mutex);
}

/* As it is loaded, OpenBLAS makes a buffer for every core, unless it finds its threads counted and started. Where those
 * buffers would take more than a quarter of the limit, it is told that it has one thread, which needs no starting. */
void kin_blas_start_small(void) {
    if (!&blas_cpu_number || !&blas_num_threads || !&blas_server_avail || blas_cpu_number > 0)
        return;
    const size_t limit = kin_memory_limit();
    if (limit != SIZE_MAX && (size_t)sysconf(_SC_NPROCESSORS_CONF) * buffer_size > limit / 4)
        blas_cpu_number = blas_num_threads = blas_server_avail = 1;
}

__attribute__((constructor)) static void start(void) {
    kin_blas_start_small();
    pthread_atfork(before_fork, after_fork_in_parent, after_fork_in_child);
}
