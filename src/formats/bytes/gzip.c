/* The layer that inflates gzip. A file may hold several members, as `cat a.gz b.gz` and bgzip write (RFC 1952). */
#include <stdlib.h>
#define ZLIB_CONST
#include <zlib.h>

#include "base/memory.h"
#include "formats/bytes/source.h"

enum { GZIP_WINDOW = 16 + MAX_WBITS };

typedef struct {
    z_stream stream;
    bool between_members;
} inflater;

static void free_inflater(void *state) {
    inflateEnd(&((inflater *)state)->stream);
    free(state);
}

static kin_status pull_inflated(kin_source *source, unsigned char *to, size_t room, size_t *count, kin_error *error) {
    inflater *gzip = source->state;
    kin_source *packed = source->inner;
    z_stream *stream = &gzip->stream;
    stream->next_out = to;
    stream->avail_out = (uInt)room;
    while (stream->avail_out == room) {
        KIN_TRY(kin_source_peek(packed, 1, error));
        if (gzip->between_members && packed->size == 0)
            break;
        if (gzip->between_members && packed->bytes[0] == 0) { /* padding to a block size */
            kin_source_advance(packed, 1);
            continue;
        }
        stream->next_in = packed->bytes;
        stream->avail_in = (uInt)kin_min(packed->size, KIN_MIB);
        const int result = inflate(stream, Z_NO_FLUSH);
        kin_source_advance(packed, (size_t)(stream->next_in - packed->bytes));
        gzip->between_members = result == Z_STREAM_END;
        if (result == Z_STREAM_END)
            inflateReset(stream);
        else if (result == Z_MEM_ERROR)
            return KIN_FAIL_MEMORY(error);
        else if (result == Z_BUF_ERROR)
            return KIN_FAIL(error, KIN_ERROR_INPUT, "the gzip data is cut short; copy or download it again");
        else if (result != Z_OK)
            return KIN_FAIL(error, KIN_ERROR_INPUT, "the gzip data is damaged (%s)", stream->msg ? stream->msg : "?");
    }
    *count = room - stream->avail_out;
    return KIN_OK;
}

kin_status kin_source_gunzip(kin_source *source, kin_error *error) {
    KIN_TRY(kin_source_peek(source, 3, error));
    if (!kin_source_starts_with(source, "\x1F\x8B\x08"))
        return KIN_OK;
    KIN_OWNED inflater *gzip = calloc(1, sizeof *gzip);
    if (!gzip || inflateInit2(&gzip->stream, GZIP_WINDOW) != Z_OK)
        return KIN_FAIL_MEMORY(error);
    return kin_source_wrap(source, pull_inflated, kin_take(&gzip), free_inflater, error);
}

/* The last four bytes hold the size of the last member, modulo 2^32. In a file that is cut short they hold anything, so
 * a size that deflate cannot reach is disbelieved. */
uint64_t kin_source_stated_size(const kin_source *source) {
    enum { SIZE_BYTES = 4, BEST_RATIO = 1032 };
    if (source->pull != pull_inflated || source->inner->pull || source->inner->size < SIZE_BYTES)
        return 0;
    const kin_source *packed = source->inner;
    uint64_t size = 0;
    for (size_t i = 1; i <= SIZE_BYTES; i++)
        size = size << 8 | packed->bytes[packed->size - i];
    return size / BEST_RATIO <= packed->position + packed->size ? size : 0;
}
