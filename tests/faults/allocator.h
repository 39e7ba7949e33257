/* An allocator that fails on request. It replaces malloc for the whole program, so it also reaches the allocations of
 * the C library, Jansson, libcsv, libzip and zlib. */
#ifndef KIN_TESTS_FAULTS_ALLOCATOR_H
#define KIN_TESTS_FAULTS_ALLOCATOR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Fails nothing, and notes for each of the first `most` allocations a hash of the calls that led to it. */
void begin_noting(uint64_t *places, size_t most);
/* Lets `allowed` allocations succeed and fails the next. With `lasting`, all later ones fail too. */
void begin_failing(size_t allowed, bool lasting);
/* Ends either of those, and returns how many allocations there were. */
size_t end_counting(void);
/* Writes the calls that led to the first failed allocation to this descriptor, for addr2line. */
void print_failed_allocation(int descriptor);

#endif
