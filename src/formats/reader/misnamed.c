#include "formats/reader/misnamed.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "formats/matrices/matrix.h"

enum { COUNT_SIZE = 4, BYTES_JUDGED = 4096 };

static size_t count_at(const kin_source *source, size_t offset) {
    return offset + COUNT_SIZE <= source->size ? kin_load_unsigned(source->bytes + offset, COUNT_SIZE, false) : 0;
}

/* As in .fvecs, where each row begins with its length. */
static bool has_counted_rows(const kin_source *source, size_t element_size) {
    const size_t dimensions = count_at(source, 0), row_size = COUNT_SIZE + dimensions * element_size;
    if (dimensions == 0 || (source->ended && source->size % row_size != 0))
        return false;
    return (source->ended && source->size == row_size) || count_at(source, row_size) == dimensions;
}

/* As in .fbin, which begins with its counts of rows and of dimensions. */
static bool has_two_counts(const kin_source *source, size_t element_size) {
    const size_t values = count_at(source, 0) * count_at(source, COUNT_SIZE);
    return source->ended && values > 0 && values < source->size &&
           values * element_size + 2 * COUNT_SIZE == source->size;
}

static const struct {
    bool (*fits)(const kin_source *source, size_t element_size);
    size_t element_size;
    const char *extension, *twin; /* the twin has the same layout, with another type of number */
} LAYOUTS[] = {{has_two_counts, 4, ".fbin", NULL},
               {has_two_counts, 1, ".u8bin", ".i8bin"},
               {has_counted_rows, 4, ".fvecs", ".ivecs"},
               {has_counted_rows, 1, ".bvecs", NULL}};

static bool is_named_for_layout(const char *path, size_t layout) {
    return kin_has_extension(path, LAYOUTS[layout].extension) ||
           (LAYOUTS[layout].twin && kin_has_extension(path, LAYOUTS[layout].twin));
}

/* Text has hardly any control characters, and about one in ten of the bytes of binary numbers is one. */
static bool is_binary(const kin_source *source) {
    if (kin_source_is_wide_text(source))
        return false;
    const size_t size = kin_min(source->size, BYTES_JUDGED);
    size_t controls = 0;
    for (size_t i = 0; i < size; i++) {
        const unsigned char byte = source->bytes[i];
        controls += byte < ' ' && byte != '\t' && byte != '\n' && byte != '\r';
    }
    return controls > 1 && controls > size / 50;
}

static bool begins_with_line_of_counts(const kin_source *source) {
    size_t length = 0, spaces = 0;
    for (; length < source->size && source->bytes[length] && strchr("0123456789 ", source->bytes[length]); length++)
        spaces += source->bytes[length] == ' ';
    return spaces == 1 && length > 2 && length < source->size && source->bytes[length] == '\n';
}

kin_diagnosis kin_diagnose_misnamed(const kin_reading *reading, bool read_as_text) {
    const kin_source *source = &reading->source;
    const bool binary = is_binary(source);
    kin_diagnosis found = {""};
    if (read_as_text ? !binary : !kin_begins_with_count(reading->path))
        return found;
    for (size_t i = 0; i < KIN_COUNT(LAYOUTS); i++) {
        if (!LAYOUTS[i].fits(source, LAYOUTS[i].element_size))
            continue;
        if (is_named_for_layout(reading->path, i))
            return (kin_diagnosis){""};
        const char *twin = LAYOUTS[i].twin;
        snprintf(found.text, sizeof found.text,
                 "has the binary layout of %s%s%s, which its name does not say; rename it to end so",
                 LAYOUTS[i].extension, twin ? " or " : "", twin ? twin : "");
    }
    if (*found.text)
        return found;
    if (read_as_text && begins_with_line_of_counts(source))
        return (kin_diagnosis){"is in word2vec's binary format; save it as text, with gensim's "
                               "KeyedVectors.load_word2vec_format(FILE, binary=True).save_word2vec_format('data.txt')"};
    if (read_as_text)
        return (kin_diagnosis){"is raw binary data, not text or a known format, so its type and width are unknown. If "
                               "it holds float32 values, convert it with "
                               "numpy.save('data.npy', numpy.fromfile(FILE, 'float32').reshape(-1, DIMENSIONS))"};
    if (kin_source_starts_with(source, "\x93NUMPY"))
        return (kin_diagnosis){"is a NumPy file, which its name does not say; rename it to end in .npy"};
    return found;
}
