/* Writing an index's sections one after another, and closing the file with their checksums and the header. */
#ifndef KIN_INDEX_SECTION_WRITER_H
#define KIN_INDEX_SECTION_WRITER_H

#include <pthread.h>

#include "index/layout.h"

/* A thread that sends a finished section to the disk and computes its checksum, while later sections are computed. */
typedef struct {
    pthread_t thread;
    bool running;
    const kin_output *output;
    kin_mapping mapping;
    kin_section section;
    const int *stop_flag;
} kin_finisher;

enum { KIN_MOST_FINISHERS = 2 }; /* for the vectors and the codes */

typedef struct {
    kin_output output;
    const kin_options *options;
    kin_section *sections;
    size_t section_count, section_capacity;
    kin_finisher finishers[KIN_MOST_FINISHERS]; /* of the first sections, in order */
    size_t finisher_count;
} kin_section_writer;

/* Call kin_section_writer_close afterwards, even after a failure. The writer must not move. */
kin_status kin_section_writer_open(const char *path, const kin_options *options, kin_section_writer *writer,
                                   kin_error *error);
/* Removes the file unless it was committed. */
void kin_section_writer_close(kin_section_writer *writer);

/* Writes at any offset of the file. One thread at a time may call it. */
kin_status kin_section_writer_put(kin_section_writer *writer, size_t offset, const void *bytes, size_t size,
                                  kin_error *error);
/* Empties the file, before any section has been added. */
kin_status kin_section_writer_rewind(kin_section_writer *writer, kin_error *error);
/* Maps what has been written so far. The caller closes the mapping. */
kin_status kin_section_writer_map(kin_section_writer *writer, kin_mapping *mapping, kin_error *error);

/* Appends a section. If `bytes` is NULL, this only pads it, and the caller puts its bytes before or afterwards. */
kin_status kin_section_writer_add(kin_section_writer *writer, const void *bytes, size_t size, kin_error *error);
/* Says that the first section that is not yet finished will not change again. That lets the work on a large section
 * begin early; the commit finishes all the others. */
kin_status kin_section_writer_finish_next(kin_section_writer *writer, kin_error *error);

/* Writes the list of sections and the header for a table of this shape, and renames the file into place. */
kin_status kin_section_writer_commit(kin_section_writer *writer, const kin_table *table, kin_error *error);

#endif
