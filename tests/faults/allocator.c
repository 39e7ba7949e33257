#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for dladdr */
#include "allocator.h"

#include <dlfcn.h>
#include <errno.h>
#include <execinfo.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <xxhash.h>

/* The loader allocates before AddressSanitizer is ready, so nothing here may be instrumented. */
#define UNCHECKED __attribute__((no_sanitize("address", "undefined")))
#define REPLACEMENT UNCHECKED __attribute__((visibility("default")))

/* NOLINTBEGIN(bugprone-reserved-identifier, readability-inconsistent-declaration-parameter-name) */

/* The real allocator is AddressSanitizer's if that is linked, and otherwise glibc's. */
void *__libc_malloc(size_t size), *__libc_realloc(void *memory, size_t size);
void *__libc_calloc(size_t count, size_t size), *__libc_memalign(size_t alignment, size_t size);
__attribute__((weak)) void *__interceptor_malloc(size_t size), *__interceptor_realloc(void *memory, size_t size);
__attribute__((weak)) void *__interceptor_calloc(size_t count, size_t size);
__attribute__((weak)) void *__interceptor_memalign(size_t alignment, size_t size);
__attribute__((weak)) void __lsan_ignore_object(const void *memory);
#define REAL(name) (__interceptor_##name ? __interceptor_##name : __libc_##name)

enum { MOST_CALLS = 32, LATEST_KEPT = 4 };

static atomic_bool armed;
static atomic_size_t allocations;
static size_t first_failure;
static bool failure_lasts, loading;
static uint64_t *noted_places;
static size_t most_noted;
static void *calls[MOST_CALLS];
static int call_count;
static void *latest[LATEST_KEPT]; /* the latest results of malloc, in a ring */

void begin_failing(size_t allowed, bool lasting) {
    /* The first backtrace loads a library, and LeakSanitizer cannot see that the loader keeps what it allocates. */
    loading = true;
    backtrace(calls, 1);
    loading = false;
    call_count = 0;
    first_failure = allowed;
    failure_lasts = lasting;
    allocations = 0;
    armed = true;
}

void begin_noting(uint64_t *places, size_t most) {
    noted_places = places;
    most_noted = most;
    begin_failing(SIZE_MAX, false);
}

size_t end_counting(void) {
    armed = false;
    most_noted = 0;
    memset(latest, 0, sizeof latest);
    return allocations;
}

void print_failed_allocation(int descriptor) {
    backtrace_symbols_fd(calls, call_count, descriptor);
}

UNCHECKED static bool is_in(const char *library, const void *caller) {
    Dl_info place;
    return dladdr(caller, &place) && strstr(place.dli_fname, library);
}

UNCHECKED static void excuse_leak(const void *memory) {
    if (__lsan_ignore_object && memory)
        __lsan_ignore_object(memory);
}

/* These libraries end the process when an allocation fails, and their callers cannot prevent that. kinscan keeps room
 * free for them instead (kin_memory_has_room), which tests/e2e/test_limits.py tests. */
UNCHECKED static bool cannot_cope(const void *caller) {
    static const char *const libraries[] = {"/libgomp", "/libomp", "/libopenblas", "/liblinear", "/libstdc++", "/ld-"};
    for (size_t i = 0; i < sizeof libraries / sizeof *libraries; i++)
        if (is_in(libraries[i], caller))
            return true;
    return false;
}

UNCHECKED static bool must_fail(const void *caller) {
    if (!armed)
        return false;
    const size_t number = allocations++;
    if (number < most_noted) {
        void *place[MOST_CALLS];
        noted_places[number] = XXH3_64bits(place, (size_t)backtrace(place, MOST_CALLS) * sizeof *place);
    }
    if (number < first_failure || (number > first_failure && !failure_lasts) || cannot_cope(caller))
        return false;
    if (number == first_failure)
        call_count = backtrace(calls, MOST_CALLS);
    /* When one of its allocations fails, zip_fopen forgets the one or two before it. No caller can free those. */
    for (size_t i = 0; i < LATEST_KEPT && is_in("/libzip", caller); i++)
        excuse_leak(latest[i]);
    errno = ENOMEM;
    return true;
}

#define MUST_FAIL must_fail(__builtin_return_address(0))

REPLACEMENT void *malloc(size_t size) {
    void *memory = MUST_FAIL ? NULL : REAL(malloc)(size);
    if (loading)
        excuse_leak(memory);
    if (armed && memory)
        latest[allocations % LATEST_KEPT] = memory;
    return memory;
}

REPLACEMENT void *calloc(size_t count, size_t size) {
    return MUST_FAIL ? NULL : REAL(calloc)(count, size);
}

REPLACEMENT void *realloc(void *memory, size_t size) {
    return MUST_FAIL ? NULL : REAL(realloc)(memory, size);
}

REPLACEMENT void *aligned_alloc(size_t alignment, size_t size) {
    return MUST_FAIL ? NULL : REAL(memalign)(alignment, size);
}

REPLACEMENT int posix_memalign(void **memory, size_t alignment, size_t size) {
    void *made = MUST_FAIL ? NULL : REAL(memalign)(alignment, size);
    if (made)
        *memory = made;
    return made ? 0 : ENOMEM;
}

/* AddressSanitizer's own strdup and strndup do not go through malloc. */
REPLACEMENT char *strndup(const char *text, size_t most) {
    const size_t length = strnlen(text, most);
    char *copy = MUST_FAIL ? NULL : REAL(calloc)(length + 1, 1);
    return copy ? memcpy(copy, text, length) : NULL;
}

REPLACEMENT char *strdup(const char *text) {
    const size_t size = strlen(text) + 1;
    char *copy = MUST_FAIL ? NULL : REAL(malloc)(size);
    return copy ? memcpy(copy, text, size) : NULL;
}

/* The linker sends kinscan's own calls of mmap here. */
void *__real_mmap64(void *address, size_t size, int access, int flags, int descriptor, off_t offset);
void *__wrap_mmap64(void *address, size_t size, int access, int flags, int descriptor, off_t offset) {
    return MUST_FAIL ? MAP_FAILED : __real_mmap64(address, size, access, flags, descriptor, offset);
}

/* Thousands of runs write the same files, and none needs them to reach the disk. */
int __wrap_fsync(int descriptor) {
    return descriptor < 0 ? -1 : 0;
}

/* NOLINTEND(bugprone-reserved-identifier, readability-inconsistent-declaration-parameter-name) */
