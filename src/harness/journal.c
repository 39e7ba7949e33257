#include "harness/journal.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>
#include <xxhash.h>

#include "base/words.h"

static uint64_t seal(const journal *log, const void *record) {
    return XXH64(record, log->record_size, log->fingerprint + log->count);
}

kin_status journal_open(const char *folder, journal *log, kin_error *error) {
    *log = (journal){.path = kin_format("%s/journal", folder)};
    if (!log->path)
        return KIN_FAIL_MEMORY(error);
    log->stream = fopen(log->path, "a+e");
    if (!log->stream)
        return KIN_FAIL_SYSTEM(error, log->path, "open");
    if (flock(fileno(log->stream), LOCK_EX | LOCK_NB) == 0)
        return KIN_OK;
    if (errno != EWOULDBLOCK)
        return KIN_FAIL_SYSTEM(error, log->path, "lock");
    return KIN_FAIL(error, KIN_ERROR_SYSTEM, "%s: another run is writing these results; wait for it, or use --out",
                    log->path);
}

kin_status journal_replay(journal *log, uint64_t fingerprint, size_t record_size, void *records, size_t most,
                          kin_error *error) {
    log->fingerprint = fingerprint;
    log->record_size = record_size;
    uint64_t found = 0;
    rewind(log->stream);
    for (log->count = 0; log->count < most; log->count++) {
        char *record = (char *)records + log->count * record_size;
        if (fread(record, record_size, 1, log->stream) != 1 || fread(&found, sizeof found, 1, log->stream) != 1 ||
            found != seal(log, record))
            break;
    }
    if (ferror(log->stream))
        return KIN_FAIL_SYSTEM(error, log->path, "read");
    if (ftruncate(fileno(log->stream), (off_t)(log->count * (record_size + sizeof found))) != 0 ||
        fseeko(log->stream, 0, SEEK_END) != 0)
        return KIN_FAIL_SYSTEM(error, log->path, "write");
    return KIN_OK;
}

kin_status journal_append(journal *log, const void *records, size_t count, kin_error *error) {
    for (size_t i = 0; i < count; i++, log->count++) {
        const char *record = (const char *)records + i * log->record_size;
        const uint64_t checksum = seal(log, record);
        fwrite(record, log->record_size, 1, log->stream);
        fwrite(&checksum, sizeof checksum, 1, log->stream);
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
