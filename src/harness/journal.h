/* The finished tasks of a run, kept on disk so that it can be resumed.
 *
 * A record is a task's result and a checksum that is seeded with the run's fingerprint and the record's number. So
 * a torn record, and any record of another config, data set or program, simply ends the part that is reused. */
#ifndef KIN_HARNESS_JOURNAL_H
#define KIN_HARNESS_JOURNAL_H

#include <stdint.h>
#include <stdio.h>

#include "base/error.h"

typedef struct {
    FILE *stream;
    char *path;
    uint64_t fingerprint;
    size_t count, size; /* of the intact records, and of their bytes */
    bool locked;
} journal;

/* Opens or creates the file, and locks it until journal_close, which must follow even a failure. */
kin_status journal_open(const char *folder, const char *name, journal *log, kin_error *error);
/* Replaying: journal_rewind, journal_read until it fails or the caller has enough, then journal_truncate. */
void journal_rewind(journal *log, uint64_t fingerprint);
/* False unless the next record has this size and is intact. */
bool journal_read(journal *log, void *record, size_t record_size);
/* Drops whatever follows the records that were read. */
kin_status journal_truncate(journal *log, kin_error *error);
kin_status journal_append(journal *log, const void *records, size_t count, size_t record_size, kin_error *error);
void journal_close(journal *log);

#endif
