/* The finished draws of a run, kept on disk so that it can be resumed.
 *
 * A record is a draw's outcomes and a checksum that is seeded with the run's fingerprint and the draw's number. So a
 * torn record, and any record of another config, data set or program, simply ends the part that is reused. */
#ifndef KIN_HARNESS_JOURNAL_H
#define KIN_HARNESS_JOURNAL_H

#include <stdint.h>
#include <stdio.h>

#include "base/error.h"

typedef struct {
    FILE *stream;
    char *path;
    uint64_t fingerprint;
    size_t record_size, count;
} journal;

/* Opens or creates the file, and locks it until journal_close, which must follow even a failure. */
kin_status journal_open(const char *folder, journal *log, kin_error *error);
/* Reads up to `most` sound records, and drops whatever follows them. */
kin_status journal_replay(journal *log, uint64_t fingerprint, size_t record_size, void *records, size_t most,
                          kin_error *error);
kin_status journal_append(journal *log, const void *records, size_t count, kin_error *error);
void journal_close(journal *log);

#endif
