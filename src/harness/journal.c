#include "harness/journal.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>
#include <xxhash.h>

#include "base/words.h"

static uint64_t checksum_record(const journal *log, const void *record, size_t record_size) {
    return XXH64(record, record_size, log->fingerprint + log->count);
}

kin_status journal_open(const char *folder, const char *name, journal *log, kin_error *error) {
    *log = (journal){.path = kin_format("%s/%s", folder, name)};
    if (!log->path)
        return KIN_FAIL_MEMORY(error);
    log->stream = fopen(log->path, "a+e");
    if (!log->stream)
        return KIN_FAIL_SYSTEM(error, log->path, "open");
    log->locked = flock(fileno(log->stream), LOCK_EX | LOCK_NB) == 0;
    if (log->locked)
        return KIN_OK;
    if (errno != EWOULDBLOCK)
        return KIN_FAIL_SYSTEM(error, log->path, "lock");
    return KIN_FAIL(error, KIN_ERROR_SYSTEM, "%s: another run is writing these results; wait for it, or use --out",
                    log->path);
}

void journal_rewind(journal *log, uint64_t fingerprint) {
    log->fingerprint = fingerprint;
    log->count = log->size = 0;
    rewind(log->stream);
}

bool journal_read(journal *log, void *record, size_t record_size) {
    uint64_t found = 0;
    if (fread(record, record_size, 1, log->stream) != 1 || fread(&found, sizeof found, 1, log->stream) != 1 ||
        found != checksum_record(log, record, record_size))
        return false;
    log->count++;
    log->size += record_size + sizeof found;
    return true;
}

kin_status journal_truncate(journal *log, kin_error *error) {
    if (ferror(log->stream))
        return KIN_FAIL_SYSTEM(error, log->path, "read");
    if (ftruncate(fileno(log->stream), (off_t)log->size) != 0 || fseeko(log->stream, 0, SEEK_END) != 0)
        return KIN_FAIL_SYSTEM(error, log->path, "write");
    return KIN_OK;
}

kin_status journal_append(journal *log, const void *records, size_t count, size_t record_size, kin_error *error) {
    for (size_t i = 0; i < count; i++) {
        const char *record = (const char *)records + i * record_size;
        const uint64_t checksum = checksum_record(log, record, record_size);
        fwrite(record, record_size, 1, log->stream);
        fwrite(&checksum, sizeof checksum, 1, log->stream);
        log->count++;
        log->size += record_size + sizeof checksum;
    }
    if (fflush(log->stream) != 0 || ferror(log->stream) || fdatasync(fileno(log->stream)) != 0)
        return KIN_FAIL_SYSTEM(error, log->path, "write");
    return KIN_OK;
}

void journal_close(journal *log) {
    if (log->stream)
        fclose(log->stream);
    free(log->path);
    *log = (journal){0};
}
