/* Threads and locks that hold up under the process's limits and after fork. */
#ifndef KIN_BASE_THREADS_H
#define KIN_BASE_THREADS_H

#include <stddef.h>

/* The size for an OpenMP team that is about to start: from 1 to `wanted`. libgomp ends the process if it cannot create
 * a thread, so the size in every `num_threads` comes from here, or from kin_thread_count, which calls this. */
int kin_threads_available(size_t wanted);
/* How many of these threads the limit on memory allows: at least 1. */
size_t kin_threads_affordable(size_t team);

/* A lock that may be held for long, as while a cache is filled. A forked child finds it open even if another thread
 * held it, so what it guards must be published in one last step. All zeros is an open lock; nothing needs freeing. */
typedef struct {
    unsigned long held_in; /* the generation of the process in which it was last taken, or 0 */
} kin_lock;

void kin_lock_take(kin_lock *lock);
void kin_lock_release(kin_lock *lock);

#endif
