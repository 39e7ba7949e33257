#include "base/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>

enum { CACHE_LINE = 64, KEPT_FREE = 4 << 20 };

size_t kin_memory_limit(void) {
    struct rlimit addresses, data;
    if (getrlimit(RLIMIT_AS, &addresses) != 0 || getrlimit(RLIMIT_DATA, &data) != 0)
        return SIZE_MAX;
    const rlim_t limit = addresses.rlim_cur < data.rlim_cur ? addresses.rlim_cur : data.rlim_cur;
    return limit < SIZE_MAX ? (size_t)limit : SIZE_MAX;
}

/* Pages that are never touched cost nothing, so the quickest way to know is to ask for them. */
bool kin_memory_has_room(size_t bytes) {
    if (kin_memory_limit() == SIZE_MAX)
        return true;
    if (bytes > SIZE_MAX - KEPT_FREE)
        return false;
    const int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
    void *trial = mmap(NULL, bytes + KEPT_FREE, PROT_READ | PROT_WRITE, flags, -1, 0);
    return trial != MAP_FAILED && munmap(trial, bytes + KEPT_FREE) == 0;
}

/* Small allocations are too many to ask the system about. */
static bool may_allocate(size_t bytes) {
    enum { SMALL = 64 << 10 };
    return bytes < SMALL || kin_memory_has_room(bytes);
}

void *kin_allocate(size_t count, size_t size) {
    size_t bytes = 0;
    void *memory = NULL;
    if (__builtin_mul_overflow(count, size, &bytes) || !may_allocate(bytes) ||
        posix_memalign(&memory, CACHE_LINE, kin_max(bytes, 1)) != 0)
        return NULL;
    return memory;
}

void *kin_allocate_large(size_t count, size_t size) {
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes < KIN_HUGE_PAGE / 2 || bytes > SIZE_MAX / 2)
        return kin_allocate(count, size);
    bytes = kin_divide_up(bytes, KIN_HUGE_PAGE) * KIN_HUGE_PAGE;
    void *memory = may_allocate(bytes + KIN_HUGE_PAGE) ? aligned_alloc(KIN_HUGE_PAGE, bytes) : NULL;
#ifdef MADV_HUGEPAGE
    if (memory)
        madvise(memory, bytes, MADV_HUGEPAGE); /* only advice: a refusal costs time alone */
#endif
    return memory;
}

void *kin_allocate_zeros(size_t count, size_t size) {
    size_t bytes = 0;
    return __builtin_mul_overflow(count, size, &bytes) || !may_allocate(bytes) ? NULL : calloc(kin_max(bytes, 1), 1);
}

bool kin_reserve(void *array, size_t *capacity, size_t needed, size_t size) {
    if (needed <= *capacity)
        return true;
    const size_t wanted = kin_max(kin_max(needed, 16), *capacity + *capacity / 2);
    size_t bytes = 0;
    if (__builtin_mul_overflow(wanted, size, &bytes) || !may_allocate(bytes - *capacity * size))
        return false;
    void *items = NULL;
    memcpy(&items, array, sizeof items);
    items = realloc(items, bytes);
    if (!items)
        return false;
    memcpy(array, &items, sizeof items);
    *capacity = wanted;
    return true;
}

void *kin_take(void *pointer_address) {
    void *pointer = NULL;
    memcpy(&pointer, pointer_address, sizeof pointer);
    memset(pointer_address, 0, sizeof pointer);
    return pointer;
}

void kin_free_at(void *pointer_address) {
    free(kin_take(pointer_address));
}
