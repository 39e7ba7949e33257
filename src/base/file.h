/* Scratch files, and writing a file so that it appears whole or not at all. */
#ifndef KIN_BASE_FILE_H
#define KIN_BASE_FILE_H

#include <stdio.h>

#include "base/mapping.h"

/* Opens an empty file for writing and reading, in the folder that TMPDIR names or else in /tmp. It has no name, so it
 * disappears when it is closed. */
kin_status kin_scratch_open(FILE **stream, kin_error *error);
/* For KIN_CLEANUP. */
void kin_stream_close_at(FILE **stream);

typedef struct {
    FILE *stream; /* open for reading too; write errors may be left for kin_output_commit to find */
    char *path, *temporary;
} kin_output;

kin_status kin_output_open(const char *path, kin_output *output, kin_error *error);
/* Asks the system to begin bringing this flushed part of the file to the disk, so that the commit waits less. */
void kin_output_begin_sync(const kin_output *output, size_t offset, size_t size);
/* Brings the bytes to the disk, then renames the file into place. */
kin_status kin_output_commit(kin_output *output, kin_error *error);
/* Always call this last. It removes the file unless it was committed. */
void kin_output_close(kin_output *output);

#endif
