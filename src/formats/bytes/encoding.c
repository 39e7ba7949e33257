/* The layers that turn text as people save it into UTF-8 with "\n" line ends.
 *
 * A byte-order mark settles the encoding. Without one, the first character outside ASCII does: valid UTF-8, or else
 * Windows-1252. Anything later that contradicts the choice is an error. */
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "formats/bytes/source.h"

enum { LONGEST_CHARACTER = 4 };
/* Western words do not have this many accented letters in a row; Cyrillic and East Asian ones do. */
enum { FOREIGN_RUN = 4 };

typedef struct {
    enum { ONLY_ASCII, UTF_8, WINDOWS_1252 } encoding;
    iconv_t legacy; /* open once the encoding is WINDOWS_1252 */
    size_t line, conflict_line;
    size_t run; /* how many bytes outside ASCII have come in a row */
    uint64_t line_start;
    uint64_t run_end; /* where the last run of bytes outside ASCII ended */
} decoder;

static kin_status open_converter(const char *encoding, iconv_t *converter, kin_error *error) {
    *converter = iconv_open("UTF-8", encoding);
    return (intptr_t)*converter == -1 ? KIN_FAIL_SYSTEM(error, encoding, "convert") : KIN_OK;
}

static void free_converter(void *state) {
    iconv_close(*(iconv_t *)state);
    free(state);
}

static kin_status pull_wide(kin_source *source, unsigned char *to, size_t room, size_t *count, kin_error *error) {
    kin_source *wide = source->inner;
    KIN_TRY(kin_source_peek(wide, LONGEST_CHARACTER, error));
    char *in = (char *)wide->bytes, *out = (char *)to;
    size_t in_left = kin_min(wide->size, room / 2), out_left = room;
    iconv(*(iconv_t *)source->state, &in, &in_left, &out, &out_left);
    kin_source_advance(wide, (size_t)(in - (const char *)wide->bytes));
    *count = room - out_left;
    if (*count == 0 && wide->size > 0)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "the UTF-16 or UTF-32 text is damaged or cut short at byte %zu",
                        (size_t)wide->position);
    return KIN_OK;
}

/* Passes a byte-order mark. Without one, UTF-16 shows as ASCII with every second byte zero. */
static const char *wide_encoding(kin_source *source) {
    static const struct {
        const char *mark, *encoding;
        size_t length;
    } MARKS[] = {{"\xFF\xFE\0\0", "UTF-32LE", 4},
                 {"\0\0\xFE\xFF", "UTF-32BE", 4},
                 {"\xFF\xFE", "UTF-16LE", 2},
                 {"\xFE\xFF", "UTF-16BE", 2}};
    const unsigned char *bytes = source->bytes;
    for (size_t i = 0; i < KIN_COUNT(MARKS); i++) {
        if (source->size >= MARKS[i].length && memcmp(bytes, MARKS[i].mark, MARKS[i].length) == 0) {
            kin_source_advance(source, MARKS[i].length);
            return MARKS[i].encoding;
        }
    }
    if (source->size >= 4 && bytes[0] && !bytes[1] && bytes[2] && !bytes[3])
        return "UTF-16LE";
    return source->size >= 4 && !bytes[0] && bytes[1] && !bytes[2] && bytes[3] ? "UTF-16BE" : NULL;
}

/* Small whole numbers in binary have every second byte zero too, but the others are not all printable. */
bool kin_source_is_wide_text(const kin_source *source) {
    enum { BYTES_JUDGED = 64 };
    kin_source beginning = {.bytes = source->bytes, .size = source->size, .ended = true};
    if (!wide_encoding(&beginning))
        return false;
    const bool marked = beginning.position > 0;
    for (size_t i = 0; !marked && i < kin_min(source->size, BYTES_JUDGED); i++)
        if (source->bytes[i] < ' ' && !strchr("\t\r\n", source->bytes[i]))
            return false;
    return true;
}

/* 0 unless a well-formed character starts here (RFC 3629, section 4). */
static size_t utf8_length(const unsigned char *bytes, size_t size) {
    const unsigned lead = bytes[0];
    const size_t length = lead < 0xC2 || lead > 0xF4 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    if (length == 0 || length > size)
        return 0;
    const unsigned lowest = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
    const unsigned highest = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
    for (size_t i = 2; i < length; i++)
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
    return bytes[1] >= lowest && bytes[1] <= highest ? length : 0;
}

static kin_status decode_character(decoder *text, kin_source *raw, unsigned char **out, kin_error *error) {
    const size_t length = utf8_length(raw->bytes, raw->size);
    if (text->encoding == ONLY_ASCII) {
        if (length == 0)
            KIN_TRY(open_converter("WINDOWS-1252", &text->legacy, error));
        text->encoding = length ? UTF_8 : WINDOWS_1252;
    }
    if (text->encoding == UTF_8 && length > 0) {
        memcpy(*out, raw->bytes, length);
        *out += length;
        kin_source_advance(raw, length);
        return KIN_OK;
    }
    /* Some Windows-1252 pairs are valid UTF-8 by chance, but not those that UTF-8 uses for accents and punctuation. */
    if (text->encoding == UTF_8 || length > 2 || (length == 2 && raw->bytes[0] <= 0xC3))
        return KIN_FAIL(error, KIN_ERROR_INPUT,
                        "line %zu: UTF-8 is mixed with another encoding; save the file as UTF-8", text->line);
    text->run = raw->position == text->run_end ? text->run + 1 : 1;
    text->run_end = raw->position + 1;
    char *in = (char *)raw->bytes;
    size_t in_left = 1, out_left = LONGEST_CHARACTER;
    if (text->run >= FOREIGN_RUN || iconv(text->legacy, &in, &in_left, (char **)out, &out_left) == (size_t)-1)
        return KIN_FAIL(error, KIN_ERROR_INPUT,
                        "line %zu: the encoding is not UTF-8, UTF-16 or Windows-1252; save the file as UTF-8",
                        text->line);
    kin_source_advance(raw, 1);
    return KIN_OK;
}

/* How many bytes at the start are ASCII and neither NUL nor part of a line end. */
static size_t plain_length(const unsigned char *bytes, size_t size) {
    enum { BLOCK = 32 };
    size_t length = 0;
    for (; length + BLOCK <= size; length += BLOCK) {
        unsigned char special = 0;
        for (size_t i = 0; i < BLOCK; i++)
            special |= ((signed char)bytes[length + i] <= '\r') & (bytes[length + i] != '\t');
        if (special)
            break;
    }
    while (length < size && bytes[length] < 0x80 && bytes[length] && bytes[length] != '\r' && bytes[length] != '\n')
        length++;
    return length;
}

/* Python's csv module ends lines with "\r\r\n" on Windows unless it is told newline="". */
static size_t line_end_length(const kin_source *raw) {
    if (raw->bytes[0] == '\n')
        return 1;
    return kin_source_starts_with(raw, "\r\r\n") ? 3 : kin_source_starts_with(raw, "\r\n") ? 2 : 1;
}

static kin_status note_conflict_marker(decoder *text, kin_source *raw, kin_error *error) {
    static const char MARKER[] = "<<<<<<<";
    KIN_TRY(kin_source_peek(raw, sizeof MARKER, error));
    if (text->conflict_line == 0 && kin_source_starts_with(raw, MARKER))
        text->conflict_line = text->line;
    return KIN_OK;
}

static kin_status pull_text(kin_source *source, unsigned char *to, size_t room, size_t *count, kin_error *error) {
    decoder *text = source->state;
    kin_source *raw = source->inner;
    unsigned char *out = to;
    const unsigned char *full = to + room - LONGEST_CHARACTER;
    while (out < full) {
        KIN_TRY(kin_source_peek(raw, LONGEST_CHARACTER, error));
        if (raw->size == 0)
            break;
        if (raw->bytes[0] == '<' && raw->position == text->line_start)
            KIN_TRY(note_conflict_marker(text, raw, error));
        const size_t plain = plain_length(raw->bytes, kin_min(raw->size, (size_t)(full - out)));
        if (plain > 0) {
            memcpy(out, raw->bytes, plain);
            out += plain;
            kin_source_advance(raw, plain);
        } else if (raw->bytes[0] == '\0') {
            return KIN_FAIL(error, KIN_ERROR_INPUT,
                            "line %zu holds a NUL byte: this is neither text nor a known binary format", text->line);
        } else if (raw->bytes[0] < 0x80) {
            kin_source_advance(raw, line_end_length(raw));
            *out++ = '\n';
            text->line++;
            text->line_start = raw->position;
        } else {
            KIN_TRY(decode_character(text, raw, &out, error));
        }
    }
    *count = (size_t)(out - to);
    return KIN_OK;
}

static void free_decoder(void *state) {
    decoder *text = state;
    if (text->encoding == WINDOWS_1252)
        iconv_close(text->legacy);
    free(text);
}

kin_status kin_source_decode(kin_source *source, kin_error *error) {
    KIN_TRY(kin_source_peek(source, LONGEST_CHARACTER, error));
    const char *wide = wide_encoding(source);
    if (wide) {
        KIN_OWNED iconv_t *converter = malloc(sizeof *converter);
        if (!converter)
            return KIN_FAIL_MEMORY(error);
        KIN_TRY(open_converter(wide, converter, error));
        KIN_TRY(kin_source_wrap(source, pull_wide, kin_take(&converter), free_converter, error));
        KIN_TRY(kin_source_peek(source, LONGEST_CHARACTER, error));
    }
    const bool marked = kin_source_starts_with(source, "\xEF\xBB\xBF");
    kin_source_advance(source, marked ? 3 : 0);
    decoder *text = malloc(sizeof *text);
    if (!text)
        return KIN_FAIL_MEMORY(error);
    *text = (decoder){.encoding = wide || marked ? UTF_8 : ONLY_ASCII, .line = 1, .line_start = source->position};
    return kin_source_wrap(source, pull_text, text, free_decoder, error);
}

bool kin_source_is_legacy(const kin_source *source) {
    return source->pull == pull_text && ((const decoder *)source->state)->encoding == WINDOWS_1252;
}

size_t kin_source_conflict_line(const kin_source *source) {
    return source->pull == pull_text ? ((const decoder *)source->state)->conflict_line : 0;
}
