/* Mapping a file, and writing one so that it appears whole or not at all. */
#ifndef KIN_BASE_FILE_H
#define KIN_BASE_FILE_H

#include <stdio.h>

#include "base/error.h"

typedef struct {
    const unsigned char *bytes; /* NULL for an empty file */
    size_t size;
    int descriptor; /* open while there are bytes, or -1 */
} kin_mapping;

/* Maps a regular file for reading. */
kin_status kin_mapping_open(const char *path, kin_mapping *mapping, kin_error *error);
/* Copies a small stretch without touching the mapping, where one access may bring in megabytes around it. */
void kin_mapping_copy(const kin_mapping *mapping, const void *from, size_t size, void *to);
/* Takes a stretch out of this process's memory. It can still be read, from the page cache or the disk. */
void kin_mapping_release(const kin_mapping *mapping, size_t offset, size_t size);
void kin_mapping_close(kin_mapping *mapping);

/* For KIN_CLEANUP. */
void kin_stream_close_at(FILE **stream);

typedef struct {
    FILE *stream; /* open for reading too; write errors may be left for kin_output_commit to find */
    char *path, *temporary;
} kin_output;

kin_status kin_output_open(const char *path, kin_output *output, kin_error *error);
/* Asks the system to begin bringing what it has been given to the disk, so that the commit waits less. */
void kin_output_begin_sync(const kin_output *output);
/* Brings the bytes to the disk, then renames the file into place. */
kin_status kin_output_commit(kin_output *output, kin_error *error);
/* Always call this last. It removes the file unless it was committed. */
void kin_output_close(kin_output *output);

#endif
