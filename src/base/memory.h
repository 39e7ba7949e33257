/* Allocation with checked sizes, and pointers that free themselves. */
#ifndef KIN_BASE_MEMORY_H
#define KIN_BASE_MEMORY_H

#include <stdbool.h>
#include <stddef.h>

enum { KIN_HUGE_PAGE = 2 << 20 };

/* The process's limit in bytes, from `ulimit -v` or `ulimit -d`, or SIZE_MAX if there is none. */
size_t kin_memory_limit(void);
/* Whether that limit leaves room for this many more bytes and a few megabytes beyond them. Those are kept for what
 * cannot fail politely: the stack's growth, and the small allocations of OpenMP. Ask before calling into a library that
 * does not check its allocations. */
bool kin_memory_has_room(size_t bytes);

/* These three return memory for free(). They return NULL only on failure, and never because the count is 0. */
void *kin_allocate(size_t count, size_t size); /* not cleared; aligned to a cache line */
void *kin_allocate_zeros(size_t count, size_t size);
/* The memory is not cleared. A megabyte or more comes in huge pages, so filling it causes few page faults. */
void *kin_allocate_large(size_t count, size_t size);

/* Makes room for `needed` items in the array whose pointer is at `array`. On failure the array is unchanged. */
bool kin_reserve(void *array, size_t *capacity, size_t needed, size_t size);

/* `KIN_OWNED float *scores = ...;` is freed when it goes out of scope, so KIN_TRY can return early. */
#define KIN_CLEANUP(function) __attribute__((cleanup(function)))
#define KIN_OWNED KIN_CLEANUP(kin_free_at)
void kin_free_at(void *pointer_address);
/* Hands on the pointer at this address and leaves NULL there. */
void *kin_take(void *pointer_address);

static inline size_t kin_min(size_t a, size_t b) {
    return a < b ? a : b;
}

static inline size_t kin_max(size_t a, size_t b) {
    return a > b ? a : b;
}

static inline size_t kin_divide_up(size_t count, size_t unit) {
    return (count + unit - 1) / unit;
}

#endif
