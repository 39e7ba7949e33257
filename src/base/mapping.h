/* A file's bytes in memory, safe against another program that rewrites or truncates the file.
 *
 * A small file is copied, so nothing that happens to it later matters. A large one is mapped. Bytes that it has lost
 * then read as zeros, where they would otherwise end the process with SIGBUS, and bytes that were rewritten read as the
 * new ones. Whoever has read a mapping therefore calls kin_mapping_unchanged before trusting what came of it. */
#ifndef KIN_BASE_MAPPING_H
#define KIN_BASE_MAPPING_H

#include "base/error.h"

enum { KIN_LARGEST_COPIED_FILE = 4 << 20 };

typedef struct kin_watch kin_watch;

typedef struct {
    const unsigned char *bytes; /* NULL for an empty file */
    size_t size;
    kin_watch *watch; /* NULL unless the bytes are mapped from the file */
} kin_mapping;

/* Opens a regular file for reading. */
kin_status kin_mapping_open(const char *path, kin_mapping *mapping, kin_error *error);
/* The same for a file that is open, which errors call `name`. The descriptor stays the caller's. */
kin_status kin_mapping_open_descriptor(int descriptor, const char *name, kin_mapping *mapping, kin_error *error);
/* Fails, now and ever after, if the bytes may no longer be those that were opened. It costs one system call. */
kin_status kin_mapping_unchanged(const kin_mapping *mapping, kin_error *error);
/* Copies a small stretch without touching the mapping, where one access may bring in megabytes around it. */
void kin_mapping_copy(const kin_mapping *mapping, const void *from, size_t size, void *to);
/* Takes a stretch out of this process's memory. It can still be read, from the page cache or the disk. */
void kin_mapping_release(const kin_mapping *mapping, size_t offset, size_t size);
void kin_mapping_close(kin_mapping *mapping);

/* KIN_TRY for a call that reads the mapping. A change to the file, before or during the call, is the error that is
 * reported, since any other may only be its consequence. */
#define KIN_TRY_READING(mapping, call, error)                                                                          \
    do {                                                                                                               \
        KIN_TRY(kin_mapping_unchanged(mapping, error));                                                                \
        const kin_status kin_reading_status = (call);                                                                  \
        KIN_TRY(kin_mapping_unchanged(mapping, error));                                                                \
        KIN_TRY(kin_reading_status);                                                                                   \
    } while (0)

#endif
