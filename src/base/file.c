#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for sync_file_range */
#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/words.h"

static kin_status map_descriptor(int descriptor, const char *path, kin_mapping *mapping, kin_error *error) {
    struct stat about;
    if (fstat(descriptor, &about) != 0)
        return KIN_FAIL_SYSTEM(error, path, "read");
    if (!S_ISREG(about.st_mode))
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: is %s, not a file", path,
                        S_ISDIR(about.st_mode) ? "a folder" : "a pipe or a device");
    if (about.st_size == 0)
        return KIN_OK;
    const void *bytes = mmap(NULL, (size_t)about.st_size, PROT_READ, MAP_SHARED, descriptor, 0);
    if (bytes == MAP_FAILED)
        return KIN_FAIL_SYSTEM(error, path, "map");
    *mapping = (kin_mapping){bytes, (size_t)about.st_size, descriptor};
    return KIN_OK;
}

kin_status kin_mapping_open(const char *path, kin_mapping *mapping, kin_error *error) {
    *mapping = (kin_mapping){0};
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0)
        return KIN_FAIL_SYSTEM(error, path, "open");
    const kin_status status = map_descriptor(descriptor, path, mapping, error);
    if (!mapping->bytes)
        close(descriptor);
    return status;
}

void kin_mapping_copy(const kin_mapping *mapping, const void *from, size_t size, void *to) {
    if (pread(mapping->descriptor, to, size, (const unsigned char *)from - mapping->bytes) != (ssize_t)size)
        memcpy(to, from, size);
}

void kin_mapping_release(const kin_mapping *mapping, size_t offset, size_t size) {
    const size_t into_page = offset % (size_t)sysconf(_SC_PAGESIZE);
    madvise((void *)(mapping->bytes + offset - into_page), size + into_page, MADV_DONTNEED);
}

void kin_mapping_close(kin_mapping *mapping) {
    if (mapping->bytes) {
        munmap((void *)mapping->bytes, mapping->size);
        close(mapping->descriptor);
    }
    *mapping = (kin_mapping){0};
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

void kin_output_begin_sync(const kin_output *output) {
    sync_file_range(fileno(output->stream), 0, 0, SYNC_FILE_RANGE_WRITE); /* a failure shows again at the commit */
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
