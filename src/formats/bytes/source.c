#include "formats/bytes/source.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/options.h"

enum { PULL_SIZE = 1 << 16, RELEASE_STEP = 8 << 20, GATHER_IN_MEMORY = 32 << 20 };

static kin_status pull_descriptor(kin_source *source, unsigned char *to, size_t room, size_t *count, kin_error *error) {
    ssize_t got = 0;
    do
        got = read(*(int *)source->state, to, room);
    while (got < 0 && errno == EINTR);
    if (got < 0)
        return KIN_FAIL_SYSTEM(error, "the pipe", "read");
    *count = (size_t)got;
    return KIN_OK;
}

static void close_descriptor(void *state) {
    close(*(int *)state);
    free(state);
}

static void view_mapping(kin_source *source) {
    source->bytes = source->mapping.bytes ? source->mapping.bytes : (const unsigned char *)"";
    source->size = source->mapping.size;
    source->ended = true;
}

bool kin_is_stream(const char *path) {
    struct stat about;
    return strcmp(path, "-") == 0 || (stat(path, &about) == 0 && !S_ISREG(about.st_mode) && !S_ISDIR(about.st_mode));
}

kin_status kin_source_open(const char *path, kin_source *source, kin_error *error) {
    *source = (kin_source){.bytes = (const unsigned char *)""};
    const bool is_stdin = strcmp(path, "-") == 0;
    if (!kin_is_stream(path)) {
        KIN_TRY(kin_mapping_open(path, &source->mapping, error));
        view_mapping(source);
        return KIN_OK;
    }
    KIN_OWNED int *descriptor = malloc(sizeof *descriptor);
    if (!descriptor)
        return KIN_FAIL_MEMORY(error);
    *descriptor = is_stdin ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_RDONLY | O_CLOEXEC);
    if (*descriptor < 0)
        return KIN_FAIL_SYSTEM(error, path, "open");
    return kin_source_wrap(source, pull_descriptor, kin_take(&descriptor), close_descriptor, error);
}

void kin_source_close(kin_source *source) {
    if (source->state)
        source->free_state(source->state);
    if (source->inner)
        kin_source_close(source->inner);
    free(source->inner);
    free(source->buffer);
    kin_mapping_close(&source->mapping);
    *source = (kin_source){0};
}

kin_status kin_source_wrap(kin_source *source, kin_pull *pull, void *state, void (*free_state)(void *),
                           kin_error *error) {
    kin_source *inner = malloc(sizeof *inner);
    if (!inner) {
        free_state(state);
        return KIN_FAIL_MEMORY(error);
    }
    *inner = *source;
    *source = (kin_source){.bytes = (const unsigned char *)"",
                           .pull = pull,
                           .state = state,
                           .free_state = free_state,
                           .inner = inner,
                           .stop_flag = inner->stop_flag};
    return KIN_OK;
}

kin_status kin_source_peek(kin_source *source, size_t wanted, kin_error *error) {
    while (source->size < wanted && !source->ended) {
        KIN_TRY(kin_fail_if_stopped(source->stop_flag, error));
        const size_t kept = source->size;
        if (kept > 0 && source->bytes != source->buffer)
            memmove(source->buffer, source->bytes, kept);
        const bool reserved = kin_reserve(&source->buffer, &source->capacity, kept + PULL_SIZE, 1);
        if (source->buffer)
            source->bytes = source->buffer;
        if (!reserved)
            return KIN_FAIL_MEMORY(error);
        size_t count = 0;
        const kin_status status = source->pull(source, source->buffer + kept, PULL_SIZE, &count, error);
        if (source->inner)
            KIN_TRY(kin_mapping_unchanged(&source->inner->mapping, error));
        KIN_TRY(status);
        source->size += count;
        source->ended = count == 0;
        if (source->position + source->size > KIN_MAX_UNPACKED)
            return KIN_FAIL(error, KIN_ERROR_INPUT, "unpacks to more than the limit of 4 TiB");
    }
    return KIN_OK;
}

void kin_source_release(const kin_source *source, const unsigned char *bytes, size_t size) {
    if (source->mapping.bytes)
        kin_mapping_release(&source->mapping, (size_t)(bytes - source->mapping.bytes), size);
}

void kin_source_advance(kin_source *source, size_t count) {
    source->bytes += count;
    source->size -= count;
    source->position += count;
    if (!source->mapping.bytes)
        return;
    const size_t passed = (size_t)(source->bytes - source->mapping.bytes);
    if (passed >= source->released + RELEASE_STEP) {
        kin_source_release(source, source->mapping.bytes + source->released, passed - source->released);
        source->released = passed;
    }
}

kin_status kin_source_skip(kin_source *source, uint64_t count, kin_error *error) {
    while (count > 0) {
        KIN_TRY(kin_source_peek(source, 1, error));
        if (source->size == 0)
            break;
        const size_t step = kin_min(source->size, count);
        kin_source_advance(source, step);
        count -= step;
    }
    return KIN_OK;
}

kin_status kin_source_gather(kin_source *source, kin_error *error) {
    return kin_source_gather_up_to(source, UINT64_MAX, error);
}

kin_status kin_source_gather_up_to(kin_source *source, uint64_t enough, kin_error *error) {
    KIN_TRY(kin_source_peek(source, GATHER_IN_MEMORY, error));
    if (source->ended)
        return KIN_OK;
    const uint64_t start = source->position;
    KIN_CLEANUP(kin_stream_close_at) FILE *spool = NULL;
    KIN_TRY(kin_scratch_open(&spool, error));
    while (source->size > 0 && source->position - start < enough) {
        if (fwrite(source->bytes, 1, source->size, spool) != source->size || fflush(spool) != 0)
            return KIN_FAIL_SYSTEM(error, "a temporary file", "write");
        kin_source_advance(source, source->size);
        KIN_TRY(kin_source_peek(source, 1, error));
    }
    kin_mapping mapping;
    KIN_TRY(kin_mapping_open_descriptor(fileno(spool), "a temporary file", &mapping, error));
    const int *stop_flag = source->stop_flag;
    kin_source_close(source);
    *source = (kin_source){.stop_flag = stop_flag, .mapping = mapping, .position = start};
    view_mapping(source);
    return KIN_OK;
}

bool kin_source_starts_with(const kin_source *source, const char *text) {
    const size_t length = strlen(text);
    return source->size >= length && memcmp(source->bytes, text, length) == 0;
}

bool kin_is_safetensors(const kin_source *source) {
    return source->size > 8 && memcmp(source->bytes + 4, "\0\0\0\0{", 5) == 0;
}

kin_status kin_source_peek_line(kin_source *source, size_t from, size_t line, size_t *end, kin_error *error) {
    for (const size_t start = from;;) {
        const unsigned char *found = memchr(source->bytes + from, '\n', source->size - from);
        *end = from = found ? (size_t)(found - source->bytes) : source->size;
        if (*end - start > KIN_MAX_RECORD)
            return KIN_FAIL(error, KIN_ERROR_INPUT, "line %zu is longer than the limit of %zu MiB", line,
                            KIN_MAX_RECORD / KIN_MIB);
        if (found || source->ended)
            return KIN_OK;
        KIN_TRY(kin_source_peek(source, source->size + 1, error));
    }
}
