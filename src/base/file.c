#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for mkostemp and sync_file_range */
#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/words.h"

kin_status kin_scratch_open(FILE **stream, kin_error *error) {
    const char *named = getenv("TMPDIR"), *folder = named && *named ? named : "/tmp";
    KIN_OWNED char *path = kin_format("%s/kinscan-XXXXXX", folder);
    if (!path)
        return KIN_FAIL_MEMORY(error);
    const int descriptor = mkostemp(path, O_CLOEXEC);
    if (descriptor < 0)
        return KIN_FAIL_SYSTEM(error, folder, "create a temporary file there (TMPDIR names the folder)");
    unlink(path);
    *stream = fdopen(descriptor, "w+");
    if (*stream)
        return KIN_OK;
    close(descriptor);
    return KIN_FAIL_MEMORY(error);
}

void kin_stream_close_at(FILE **stream) {
    if (*stream)
        fclose(*stream);
}

kin_status kin_output_open(const char *path, kin_output *output, kin_error *error) {
    *output = (kin_output){.path = strdup(path)};
    struct stat about;
    if (stat(path, &about) == 0 && !S_ISREG(about.st_mode))
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: cannot replace it: it is not an ordinary file", path);
    /* Not mkstemp, whose files ignore the umask. */
    for (unsigned attempt = 0; !output->stream; attempt++) {
        KIN_OWNED char *temporary = kin_format("%s.%ld-%u.tmp", path, (long)getpid(), attempt);
        if (!temporary || !output->path)
            return KIN_FAIL_MEMORY(error);
        output->stream = fopen(temporary, "w+xe");
        if (output->stream)
            output->temporary = kin_take(&temporary);
        else if (errno != EEXIST)
            return KIN_FAIL_SYSTEM(error, path, "create");
    }
    return KIN_OK;
}

void kin_output_begin_sync(const kin_output *output, size_t offset, size_t size) {
    /* A failure shows again at the commit. */
    sync_file_range(fileno(output->stream), (off_t)offset, (off_t)size, SYNC_FILE_RANGE_WRITE);
}

kin_status kin_output_commit(kin_output *output, kin_error *error) {
    if (fflush(output->stream) != 0 || ferror(output->stream) || fsync(fileno(output->stream)) != 0 ||
        fclose(kin_take(&output->stream)) != 0 || rename(output->temporary, output->path) != 0)
        return KIN_FAIL_SYSTEM(error, output->path, "write");
    kin_free_at(&output->temporary);
    return KIN_OK;
}

void kin_output_close(kin_output *output) {
    if (output->stream)
        fclose(output->stream);
    if (output->temporary)
        unlink(output->temporary);
    free(output->temporary);
    free(output->path);
    *output = (kin_output){0};
}
