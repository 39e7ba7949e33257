/* Preloaded by test_resume.py, to strike at an exact step of a run's work on the disk.
 *
 * INTERRUPT_AT counts the calls below from 1. INTERRUPT_BY is "kill", "stop" or "full" (the call fails with ENOSPC).
 * With NO_EXCHANGE set, the file system cannot exchange two folders, as NFS cannot. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for renameat2 */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static bool may_proceed(void) {
    static long calls;
    const char *step = getenv("INTERRUPT_AT"), *manner = getenv("INTERRUPT_BY");
    if (!step || !manner || ++calls != strtol(step, NULL, 10))
        return true;
    if (strcmp(manner, "full") == 0) {
        errno = ENOSPC;
        return false;
    }
    return raise(strcmp(manner, "stop") == 0 ? SIGSTOP : SIGKILL) == 0;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's names are reserved */

/* A test has no use for the wait on the disk. */
int fsync(int descriptor) {
    (void)descriptor;
    return may_proceed() ? 0 : -1;
}

int fdatasync(int descriptor) {
    return fsync(descriptor);
}

int unlink(const char *path) {
    return may_proceed() ? unlinkat(AT_FDCWD, path, 0) : -1;
}

int rename(const char *from, const char *to) {
    return may_proceed() ? renameat(AT_FDCWD, from, AT_FDCWD, to) : -1;
}

int renameat2(int from_folder, const char *from, int to_folder, const char *to, unsigned flags) {
    if (getenv("NO_EXCHANGE")) {
        errno = EINVAL;
        return -1;
    }
    return may_proceed() ? (int)syscall(SYS_renameat2, from_folder, from, to_folder, to, flags) : -1;
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
