#include "base/mapping.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"

/* What is known of one mapped file. A signal handler may walk the list of watches at any time, so a watch is never
 * freed. The next mapping uses it again. */
struct kin_watch {
    kin_watch *next;
    atomic_bool taken, changed;
    _Atomic(unsigned char *) bytes; /* NULL while the handler must ignore this watch */
    atomic_size_t size;
    int descriptor;
    struct timespec modified;
    char name[512];
};

static _Atomic(kin_watch *) watches;
static struct sigaction hosts_action;
static size_t handlers_page_size; /* a signal handler may not call sysconf */

/* ---- Surviving SIGBUS ---- */

/* Puts zeros from this address to the end of the mapping that holds it. False if it is in none of the library's. */
static bool fill_lost_pages(uintptr_t address) {
    for (kin_watch *watch = watches; watch; watch = watch->next) {
        unsigned char *bytes = watch->bytes;
        const size_t offset = address - (uintptr_t)bytes, size = watch->size;
        if (!bytes || offset >= size || bytes != watch->bytes)
            continue;
        const size_t start = offset - offset % handlers_page_size;
        watch->changed = true;
        return mmap(bytes + start, size - start, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) !=
               MAP_FAILED;
    }
    return false;
}

/* Any other SIGBUS does what it would have done without the library. */
static void on_bus_error(int number, siginfo_t *about, void *context) {
    const int saved_errno = errno;
    const bool is_fault = about->si_code > 0, handled = is_fault && fill_lost_pages((uintptr_t)about->si_addr);
    errno = saved_errno;
    if (handled || (hosts_action.sa_handler == SIG_IGN && !is_fault))
        return;
    if (hosts_action.sa_handler == SIG_DFL || hosts_action.sa_handler == SIG_IGN) {
        signal(number, SIG_DFL);
        raise(number);
    } else if (hosts_action.sa_flags & SA_SIGINFO) {
        hosts_action.sa_sigaction(number, about, context);
    } else {
        hosts_action.sa_handler(number);
    }
}

static void install_handler(void) {
    handlers_page_size = (size_t)sysconf(_SC_PAGESIZE);
    const struct sigaction action = {.sa_sigaction = on_bus_error, .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_RESTART};
    sigaction(SIGBUS, NULL, &hosts_action);
    sigaction(SIGBUS, &action, NULL);
}

/* NULL if memory ran out. */
static kin_watch *take_watch(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, install_handler);
    for (kin_watch *watch = watches; watch; watch = watch->next)
        if (!atomic_exchange(&watch->taken, true))
            return watch;
    kin_watch *watch = calloc(1, sizeof *watch);
    if (!watch)
        return NULL;
    watch->taken = true;
    watch->next = watches;
    while (!atomic_compare_exchange_weak(&watches, &watch->next, watch))
        continue;
    return watch;
}

/* ---- Opening ---- */

static kin_status fail_changed(const char *name, kin_error *error) {
    return KIN_FAIL(error, KIN_ERROR_INPUT,
                    "%s: the file changed while it was open; open it again, and to replace a file that is in use, "
                    "write a new one and rename it",
                    name);
}

/* Renaming or removing a file leaves its bytes and this time as they are. */
static bool is_as_it_was(int descriptor, size_t size, struct timespec modified) {
    struct stat about;
    return fstat(descriptor, &about) == 0 && (size_t)about.st_size == size && about.st_mtim.tv_sec == modified.tv_sec &&
           about.st_mtim.tv_nsec == modified.tv_nsec;
}

static kin_status copy_file(int descriptor, const char *name, struct timespec modified, const kin_mapping *mapping,
                            kin_error *error) {
    for (size_t done = 0; done < mapping->size;) {
        const ssize_t got = pread(descriptor, (void *)(mapping->bytes + done), mapping->size - done, (off_t)done);
        if (got == 0)
            return fail_changed(name, error);
        if (got < 0 && errno != EINTR)
            return KIN_FAIL_SYSTEM(error, name, "read");
        done += got < 0 ? 0 : (size_t)got;
    }
    return is_as_it_was(descriptor, mapping->size, modified) ? KIN_OK : fail_changed(name, error);
}

static kin_status map_file(int descriptor, const char *name, struct timespec modified, kin_mapping *mapping,
                           kin_error *error) {
    kin_watch *watch = mapping->watch = take_watch();
    if (!watch)
        return KIN_FAIL_MEMORY(error);
    watch->descriptor = fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
    if (watch->descriptor < 0)
        return KIN_FAIL_SYSTEM(error, name, "open");
    if (mmap((void *)mapping->bytes, mapping->size, PROT_READ, MAP_SHARED | MAP_FIXED, descriptor, 0) == MAP_FAILED)
        return KIN_FAIL_SYSTEM(error, name, "map");
    snprintf(watch->name, sizeof watch->name, "%s", name);
    watch->modified = modified;
    watch->changed = false;
    watch->size = mapping->size;
    watch->bytes = (unsigned char *)mapping->bytes;
    return KIN_OK;
}

/* Room for the file and for one zero after it, which ends a string that has lost its own end. A mapped file starts at
 * a huge page's boundary, as the system would have placed it, so that it can be mapped in few steps. */
static unsigned char *reserve_addresses(size_t size, bool copied) {
    const size_t page = (size_t)sysconf(_SC_PAGESIZE), length = kin_divide_up(size + 1, page) * page;
    const size_t slack = copied ? 0 : KIN_HUGE_PAGE;
    const int access = copied ? PROT_READ | PROT_WRITE : PROT_READ;
    const int flags = MAP_PRIVATE | MAP_ANONYMOUS | (copied ? MAP_POPULATE : 0);
    unsigned char *start = mmap(NULL, length + slack, access, flags, -1, 0);
    if (start == MAP_FAILED)
        return NULL;
    const size_t before = copied ? 0 : -(uintptr_t)start % KIN_HUGE_PAGE;
    if (before > 0)
        munmap(start, before);
    if (slack > before)
        munmap(start + before + length, slack - before);
    if (kin_memory_has_room(0))
        return start + before;
    munmap(start + before, length);
    return NULL;
}

kin_status kin_mapping_open_descriptor(int descriptor, const char *name, kin_mapping *mapping, kin_error *error) {
    *mapping = (kin_mapping){0};
    struct stat about;
    if (fstat(descriptor, &about) != 0)
        return KIN_FAIL_SYSTEM(error, name, "read");
    if (!S_ISREG(about.st_mode))
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: is %s, not a file", name,
                        S_ISDIR(about.st_mode) ? "a folder" : "a pipe or a device");
    const size_t size = (size_t)about.st_size;
    if (size == 0)
        return KIN_OK;
    const bool copied = size <= KIN_LARGEST_COPIED_FILE;
    unsigned char *bytes = reserve_addresses(size, copied);
    if (!bytes)
        return KIN_FAIL(error, KIN_ERROR_MEMORY, "%s: out of memory", name);
    *mapping = (kin_mapping){.bytes = bytes, .size = size};
    const kin_status status = copied ? copy_file(descriptor, name, about.st_mtim, mapping, error)
                                     : map_file(descriptor, name, about.st_mtim, mapping, error);
    if (status != KIN_OK)
        kin_mapping_close(mapping);
    return status;
}

kin_status kin_mapping_open(const char *path, kin_mapping *mapping, kin_error *error) {
    *mapping = (kin_mapping){0};
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0)
        return KIN_FAIL_SYSTEM(error, path, "open");
    const kin_status status = kin_mapping_open_descriptor(descriptor, path, mapping, error);
    close(descriptor);
    return status;
}

/* ---- Using ---- */

kin_status kin_mapping_unchanged(const kin_mapping *mapping, kin_error *error) {
    kin_watch *watch = mapping->watch;
    if (!watch)
        return KIN_OK;
    if (!is_as_it_was(watch->descriptor, mapping->size, watch->modified))
        watch->changed = true;
    return watch->changed ? fail_changed(watch->name, error) : KIN_OK;
}

void kin_mapping_copy(const kin_mapping *mapping, const void *from, size_t size, void *to) {
    const off_t offset = (const unsigned char *)from - mapping->bytes;
    if (!mapping->watch || pread(mapping->watch->descriptor, to, size, offset) != (ssize_t)size)
        memcpy(to, from, size);
}

void kin_mapping_release(const kin_mapping *mapping, size_t offset, size_t size) {
    const size_t into_page = offset % (size_t)sysconf(_SC_PAGESIZE);
    if (mapping->watch)
        madvise((void *)(mapping->bytes + offset - into_page), size + into_page, MADV_DONTNEED);
}

void kin_mapping_close(kin_mapping *mapping) {
    kin_watch *watch = mapping->watch;
    if (watch) {
        watch->bytes = NULL;
        if (watch->descriptor >= 0)
            close(watch->descriptor);
        watch->taken = false;
    }
    if (mapping->bytes)
        munmap((void *)mapping->bytes, mapping->size + 1);
    *mapping = (kin_mapping){0};
}
