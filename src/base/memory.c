#include "base/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { CACHE_LINE = 64 };

void *kin_allocate(size_t count, size_t size) {
    size_t bytes = 0;
    void *memory = NULL;
    if (__builtin_mul_overflow(count, size, &bytes) || posix_memalign(&memory, CACHE_LINE, kin_max(bytes, 1)) != 0)
        return NULL;
    return memory;
}

void *kin_allocate_large(size_t count, size_t size) {
    enum { HUGE_PAGE = 2 << 20 };
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes < HUGE_PAGE / 2 || bytes > SIZE_MAX - HUGE_PAGE)
        return kin_allocate(count, size);
    bytes = kin_divide_up(bytes, HUGE_PAGE) * HUGE_PAGE;
    void *memory = aligned_alloc(HUGE_PAGE, bytes);
#ifdef MADV_HUGEPAGE
    if (memory)
        madvise(memory, bytes, MADV_HUGEPAGE); /* only advice: a refusal costs time alone */
#endif
    return memory;
}

void *kin_allocate_zeros(size_t count, size_t size) {
    return calloc(kin_max(count, 1), kin_max(size, 1));
}

bool kin_reserve(void *array, size_t *capacity, size_t needed, size_t size) {
    if (needed <= *capacity)
        return true;
    const size_t wanted = kin_max(kin_max(needed, 16), *capacity + *capacity / 2);
    size_t bytes = 0;
    if (__builtin_mul_overflow(wanted, size, &bytes))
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
