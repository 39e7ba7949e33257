/* The processes that share one job. The MPI build supplies the two callbacks; a NULL group is one process alone.
 *
 * Every member makes the same calls in the same order. A member that fails simply returns: the others' next call
 * then fails too, so nobody waits for ever. */
#ifndef KIN_BASE_GROUP_H
#define KIN_BASE_GROUP_H

#include "base/error.h"

typedef enum { KIN_SUM_UINT32, KIN_SUM_UINT64, KIN_SUM_DOUBLE, KIN_MIN_FLOAT, KIN_MAX_FLOAT } kin_reduction;

typedef struct {
    size_t rank, size;
    kin_status (*reduce)(void *values, size_t count, kin_reduction reduction, kin_error *error);
    kin_status (*gather)(void **items, size_t *count, size_t item_size, kin_error *error);
} kin_group;

static inline size_t kin_group_rank(const kin_group *group) {
    return group ? group->rank : 0;
}

static inline size_t kin_group_size(const kin_group *group) {
    return group ? group->size : 1;
}

/* Where the slice of member `rank` begins when `total` things are dealt out in order. */
static inline size_t kin_group_slice_start(const kin_group *group, size_t rank, size_t total) {
    const size_t size = kin_group_size(group), spare = total % size;
    return total / size * rank + (rank < spare ? rank : spare);
}

/* Combines the members' arrays element by element, in place, for everyone. */
static inline kin_status kin_group_reduce(const kin_group *group, void *values, size_t count, kin_reduction reduction,
                                          kin_error *error) {
    return group ? group->reduce(values, count, reduction, error) : KIN_OK;
}

/* Replaces everyone's malloc'ed array, whose pointer is at `items`, by all members' arrays in rank order. */
static inline kin_status kin_group_gather(const kin_group *group, void *items, size_t *count, size_t item_size,
                                          kin_error *error) {
    return group ? group->gather(items, count, item_size, error) : KIN_OK;
}

#endif
