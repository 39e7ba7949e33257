/* Calling OpenBLAS safely. Left alone, it starts threads of its own, which change the rounding and fight the library's
 * for the cores. It also takes a buffer of 128 MiB for each thread that calls it, and when a limit on memory refuses
 * one, it asks again for ever (or, in recent versions, ends the process). */
#ifndef KIN_BASE_BLAS_H
#define KIN_BASE_BLAS_H

#include "base/error.h"

/* The right of one thread, and of the teams that it starts, to call BLAS. */
typedef struct {
    bool entered;
    int hosts_openmp_threads;
} kin_blas_scope;

/* Every call of BLAS, also through GSL or LIBLINEAR, lies between these two:
 *
 *     KIN_CLEANUP(kin_blas_leave) kin_blas_scope blas = {0};
 *     KIN_TRY(kin_blas_enter(&blas, &options.threads, options.stop_flag, error));
 *
 * `*threads` is how many threads are wanted, or 0 for all that OpenMP offers, and becomes how many may be used. Under a
 * limit on memory, entering may wait for another thread to leave. Scopes may nest. */
kin_status kin_blas_enter(kin_blas_scope *scope, size_t *threads, const int *stop_flag, kin_error *error);
/* Restores the host's thread settings. It does nothing to a scope that was not entered. */
void kin_blas_leave(kin_blas_scope *scope);

/* Keeps OpenBLAS from exhausting a limit on memory as it is loaded. This works only before OpenBLAS's own constructor,
 * so the shared library is linked to be initialised first, and a program that links statically names
 * KIN_START_BEFORE_BLAS once, outside any function. */
void kin_blas_start_small(void);
#define KIN_START_BEFORE_BLAS                                                                                          \
    __attribute__((section(".preinit_array"), used)) static void (*const kin_start)(void) = kin_blas_start_small

#endif
