/* Base64 does not say what its bytes are, so they are judged by how they read. The numbers of a vector have moderate
 * and similar sizes. Read with the wrong type or byte order, their exponents are random, as they are in a hash or a
 * picture. */
#include "formats/values/base64.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"

enum { FEWEST_NUMBERS = 3, NUMBERS_JUDGED = 32 };

typedef struct {
    size_t size;
    bool big_endian;
} encoding;

/* OpenAI and NumPy write little-endian numbers, and Elasticsearch and Java big-endian ones. */
static const encoding ENCODINGS[] = {{4, false}, {4, true}, {8, false}, {8, true}};

/* 1 + the value of each digit, in the standard alphabet and in the one for URLs (RFC 4648). */
static const unsigned char DIGITS[256] = {
    ['A'] = 1, 2,  3,  4,  5,  6,  7,          8,          9,          10,        11,         12, 13,         14,
    15,        16, 17, 18, 19, 20, 21,         22,         23,         24,        25,         26, ['a'] = 27, 28,
    29,        30, 31, 32, 33, 34, 35,         36,         37,         38,        39,         40, 41,         42,
    43,        44, 45, 46, 47, 48, 49,         50,         51,         52,        ['0'] = 53, 54, 55,         56,
    57,        58, 59, 60, 61, 62, ['+'] = 63, ['-'] = 63, ['/'] = 64, ['_'] = 64};

/* MongoDB's binary vectors of float32 begin with the two bytes 0x27 and 0x00. */
enum { MONGO_PREFIX_SIZE = 2 };

static bool has_mongo_prefix(const char *text, size_t bytes) {
    return bytes % sizeof(float) == MONGO_PREFIX_SIZE && strncmp(text, "Jw", 2) == 0 && text[2] >= 'A' &&
           text[2] <= 'D';
}

/* How many bytes the text encodes, or 0 if it is not base64. */
static size_t decoded_size(const char *text) {
    size_t digits = 0;
    while (DIGITS[(unsigned char)text[digits]])
        digits++;
    const size_t padding = text[digits] != '=' ? 0 : text[digits + 1] != '=' ? 1 : 2;
    if (text[digits + padding] != '\0' || digits % 4 == 1 || (padding > 0 && (digits + padding) % 4 != 0))
        return 0;
    return digits * 6 / 8;
}

typedef struct {
    const char *next;
    uint32_t bits;
    unsigned bit_count;
} decoder;

static uint64_t next_bytes(decoder *from, encoding type) {
    uint64_t bytes = 0;
    for (size_t i = 0; i < type.size; i++) {
        for (; from->bit_count < 8; from->bit_count += 6)
            from->bits = from->bits << 6 | (DIGITS[(unsigned char)*from->next++] - 1U);
        from->bit_count -= 8;
        const uint64_t byte = from->bits >> from->bit_count & 0xFF;
        bytes = type.big_endian ? bytes << 8 | byte : bytes | byte << 8 * i;
    }
    return bytes;
}

/* The numbers in a text, or in the part of it after a prefix. */
typedef struct {
    decoder start;
    size_t bytes;
} payload;

static payload payload_of(const char *text) {
    payload found = {{.next = text}, decoded_size(text)};
    if (has_mongo_prefix(text, found.bytes)) {
        next_bytes(&found.start, (encoding){.size = MONGO_PREFIX_SIZE});
        found.bytes -= MONGO_PREFIX_SIZE;
    }
    return found;
}

static double next_number(decoder *from, encoding type) {
    const uint64_t bits = next_bytes(from, type);
    const uint32_t low_bits = (uint32_t)bits;
    float single = 0;
    double twice = 0;
    memcpy(&single, &low_bits, sizeof single);
    memcpy(&twice, &bits, sizeof twice);
    return type.size == sizeof single ? single : twice;
}

typedef struct {
    size_t odd;      /* how many of the first numbers are not moderate, as a share of NUMBERS_JUDGED */
    bool convincing; /* they are a vector's, beyond reasonable doubt */
    int spread;      /* between the largest and the smallest exponent */
} verdict;

static verdict judge(payload numbers, encoding type) {
    const size_t count = kin_min(numbers.bytes / type.size, NUMBERS_JUDGED);
    decoder from = numbers.start;
    size_t tiny = 0, huge = 0, nonzero_at_even_places = 0;
    double largest = 0, smallest = INFINITY;
    for (size_t i = 0; i < count; i++) {
        const double size = fabs(next_number(&from, type));
        nonzero_at_even_places += size != 0 && i % 2 == type.big_endian;
        huge += !(size < 1e6);
        tiny += size != 0 && size < 1e-7;
        largest = fmax(largest, fmin(size, 1e300));
        smallest = size != 0 ? fmin(smallest, size) : smallest;
    }
    /* A float64 with few digits reads as two float32, of which one is zero. */
    const bool halves_of_doubles = type.size == sizeof(float) && count % 2 == 0 && nonzero_at_even_places == 0;
    return (verdict){.odd = (tiny + huge) * NUMBERS_JUDGED / kin_max(count, 1),
                     .convincing = count >= FEWEST_NUMBERS && huge == 0 && 4 * tiny <= count && largest > 1e-3 &&
                                   !halves_of_doubles,
                     .spread = largest > 0 && smallest <= largest ? ilogb(largest) - ilogb(smallest) : 0};
}

/* Two float16 read as one float32 of a moderate size. They give themselves away by its low half, which in a true
 * float32 is zero or random. */
static bool holds_float16(payload numbers) {
    enum { FEWEST_PAIRS = 12, LOWEST_EXPONENT = 5, HIGHEST_EXPONENT = 19 };
    const size_t pairs = kin_min(numbers.bytes / 4, NUMBERS_JUDGED);
    decoder from = numbers.start;
    size_t moderate = 0;
    for (size_t i = 0; i < pairs; i++) {
        const uint64_t exponent = next_bytes(&from, ENCODINGS[0]) >> 10 & 0x1F;
        moderate += exponent >= LOWEST_EXPONENT && exponent <= HIGHEST_EXPONENT;
    }
    return pairs >= FEWEST_PAIRS && moderate + pairs / 10 >= pairs;
}

static bool is_likelier(verdict one, verdict other) {
    if (one.convincing != other.convincing)
        return one.convincing;
    return one.odd != other.odd ? one.odd < other.odd : one.spread < other.spread;
}

bool kin_base64_holds_float16(const char *text) {
    const payload numbers = payload_of(text);
    return numbers.bytes >= NUMBERS_JUDGED * sizeof(float) && holds_float16(numbers) &&
           kin_base64_vector_length(text) == 0;
}

size_t kin_base64_vector_length(const char *text) {
    const payload numbers = payload_of(text);
    const size_t bytes = numbers.bytes;
    if (bytes < FEWEST_NUMBERS * sizeof(float))
        return 0;
    for (size_t i = 0; i < KIN_COUNT(ENCODINGS); i++)
        if (bytes % ENCODINGS[i].size == 0 && judge(numbers, ENCODINGS[i]).convincing)
            return holds_float16(numbers) && ENCODINGS[i].size == sizeof(float) ? 0 : bytes / ENCODINGS[i].size;
    return 0;
}

bool kin_base64_vector_parse(const char *text, float *values, size_t length) {
    const payload numbers = payload_of(text);
    const size_t bytes = numbers.bytes;
    if (length == 0 || (bytes != length * sizeof(float) && bytes != length * sizeof(double)))
        return false;
    const encoding little = {bytes / length, false}, big = {bytes / length, true};
    const encoding type = is_likelier(judge(numbers, big), judge(numbers, little)) ? big : little;
    decoder from = numbers.start;
    for (size_t i = 0; i < length; i++)
        values[i] = (float)next_number(&from, type);
    return true;
}
