/* A stream of bytes with unlimited look-ahead: a mapped file, a pipe, or a layer that transforms another source. */
#ifndef KIN_FORMATS_SOURCE_H
#define KIN_FORMATS_SOURCE_H

#include "base/file.h"
#include "formats/table/bounds.h"

typedef struct kin_source kin_source;

/* Writes up to `room` bytes, which is at least 64 KiB. Writing none means the end. */
typedef kin_status kin_pull(kin_source *source, unsigned char *to, size_t room, size_t *count, kin_error *error);

struct kin_source {
    const unsigned char *bytes; /* unread and at hand; peeking may move them */
    size_t size;
    bool ended;           /* nothing follows those bytes */
    uint64_t position;    /* of `bytes` in the stream */
    const int *stop_flag; /* as in kin_options; each layer inherits it */

    kin_mapping mapping;
    size_t released; /* how much of the mapping has been given back */

    kin_pull *pull;
    void *state;
    void (*free_state)(void *state);
    kin_source *inner;
    unsigned char *buffer;
    size_t capacity;
};

/* Whether the path is "-", a pipe or a device, which can be read only once. */
bool kin_is_stream(const char *path);
/* "-" is standard input. Close the source even after a failure. */
kin_status kin_source_open(const char *path, kin_source *source, kin_error *error);
void kin_source_close(kin_source *source);

/* Brings `wanted` bytes to hand, or all that remain. Memory grows with what arrives, not with `wanted`. */
kin_status kin_source_peek(kin_source *source, size_t wanted, kin_error *error);
/* Passes bytes that are at hand. */
void kin_source_advance(kin_source *source, size_t count);
/* Passes `count` bytes, or all that remain. */
kin_status kin_source_skip(kin_source *source, uint64_t count, kin_error *error);
/* Brings all that remains to hand, through a temporary file if it is large. */
kin_status kin_source_gather(kin_source *source, kin_error *error);
/* The same, but the source ends early once it has at least `enough` bytes. */
kin_status kin_source_gather_up_to(kin_source *source, uint64_t enough, kin_error *error);
/* Gives back the memory behind bytes at hand, if they are mapped. They stay readable. */
void kin_source_release(const kin_source *source, const unsigned char *bytes, size_t size);
bool kin_source_starts_with(const kin_source *source, const char *text);
/* Whether it begins with a 64-bit length below 4 GiB, and then JSON. */
bool kin_is_safetensors(const kin_source *source);

/* Makes the present source the `inner` of a new one. Takes `state`, even on failure. */
kin_status kin_source_wrap(kin_source *source, kin_pull *pull, void *state, void (*free_state)(void *),
                           kin_error *error);

/* Adds a layer that inflates, if the source is gzip. */
kin_status kin_source_gunzip(kin_source *source, kin_error *error);
/* A size that a gzip file unpacks to at least, by its own account and without unpacking it. Otherwise 0. */
uint64_t kin_source_stated_size(const kin_source *source);
/* Whether a source that is not yet decoded begins as UTF-16 or UTF-32 text does. */
bool kin_source_is_wide_text(const kin_source *source);
/* Adds a layer that gives UTF-8 with "\n" line ends, no byte-order mark and no NUL. */
kin_status kin_source_decode(kin_source *source, kin_error *error);
/* Whether the decoding layer has so far had to assume Windows-1252. */
bool kin_source_is_legacy(const kin_source *source);
/* The first line that the decoding layer has seen begin with git's "<<<<<<<", or 0. */
size_t kin_source_conflict_line(const kin_source *source);

/* Brings the line that starts at offset `from` to hand. `*end` is the offset of its "\n", or else `size`. */
kin_status kin_source_peek_line(kin_source *source, size_t from, size_t line, size_t *end, kin_error *error);

#endif
