/* The text formats of word2vec, fastText and GloVe: on each line a key, then its numbers, with spaces between them.
 * The first two begin with a line that counts the rows and the dimensions.
 *
 * Nothing is quoted or a comment, and a key may be a number or hold spaces. So a line is split from its end. */
#include <stdlib.h>

#include "base/memory.h"
#include "formats/records/dialects.h"
#include "formats/records/header.h"

enum { LINES_JUDGED = 200, FEWEST_DIMENSIONS = 2, LONG_AXIS = 16 };

typedef struct {
    const char *start, *end;
} span;

typedef struct {
    size_t dimensions;
    size_t promised_rows; /* 0 without a line of counts */
    bool has_keys;
    size_t rows;
} word_vectors;

static bool is_blank(char letter) {
    return letter == ' ' || letter == '\t';
}

static span without_final_blanks(span text) {
    while (text.end > text.start && is_blank(text.end[-1]))
        text.end--;
    return text;
}

/* Takes the last word off the text. It is empty if there is none. */
static span take_last_word(span *text) {
    span word = without_final_blanks(*text);
    for (word.start = word.end; word.start > text->start && !is_blank(word.start[-1]);)
        word.start--;
    text->end = word.start;
    return word;
}

static size_t length_of(span text) {
    return (size_t)(text.end - text.start);
}

static bool parse_number(span word, kin_number *number) {
    const kin_excerpt copy = kin_excerpt_of(word.start, length_of(word));
    const char *end = kin_number_scan(copy.text, '.', number);
    return end && *end == '\0';
}

/* The line at this offset of the source, if all of it is at hand. Moves the offset past it. */
static bool next_line(const kin_source *source, size_t *offset, span *line) {
    if (*offset >= source->size)
        return false;
    const char *start = (const char *)source->bytes + *offset, *end = memchr(start, '\n', source->size - *offset);
    *line = (span){start, end ? end : (const char *)source->bytes + source->size};
    *offset += length_of(*line) + 1;
    return end || source->ended;
}

/* The numbers at the end of a line, and what is left before them. */
typedef struct {
    span key;
    size_t count, rises, fractions, negatives;
} ending;

static ending numbers_at_end(span line, size_t most) {
    ending found = {.key = line};
    double later = 0;
    for (kin_number number; found.count < most; found.count++) {
        span rest = found.key;
        if (!parse_number(take_last_word(&rest), &number))
            break;
        found.key = rest;
        found.rises += found.count > 0 && number.value < later;
        found.fractions += number.fraction;
        found.negatives += number.value < 0;
        later = number.value;
    }
    found.key = without_final_blanks(found.key);
    return found;
}

/* Whether the first line is two whole numbers, of which the second counts the numbers at the end of the next line. */
static bool has_line_of_counts(const kin_source *source, word_vectors *shape) {
    size_t offset = 0;
    span counts, first;
    if (!next_line(source, &offset, &counts))
        return false;
    const span dimensions = take_last_word(&counts), rows = take_last_word(&counts);
    if (length_of(without_final_blanks(counts)) > 0 ||
        !kin_parse_size(kin_excerpt_of(dimensions.start, length_of(dimensions)).text, &shape->dimensions) ||
        !kin_parse_size(kin_excerpt_of(rows.start, length_of(rows)).text, &shape->promised_rows) ||
        shape->promised_rows == 0 || shape->dimensions == 0)
        return false;
    do
        if (!next_line(source, &offset, &first))
            return false;
    while (length_of(without_final_blanks(first)) == 0);
    const ending found = numbers_at_end(first, shape->dimensions);
    shape->has_keys = length_of(found.key) > 0;
    /* A line of one or two numbers, below a line of two, is a row of a table. */
    const bool could_be_table = shape->dimensions <= 2 && length_of(numbers_at_end(first, 2).key) == 0;
    return found.count == shape->dimensions && !could_be_table &&
           (shape->dimensions > 1 || numbers_at_end(first, 2).count == 1);
}

static bool holds_any(span text, const char *letters) {
    for (; text.start < text.end; text.start++)
        if (strchr(letters, *text.start))
            return true;
    return false;
}

static bool is_repeated(const span *keys, size_t count) {
    const span last = keys[count];
    for (size_t i = 0; i < count; i++)
        if (length_of(keys[i]) == length_of(last) && memcmp(keys[i].start, last.start, length_of(last)) == 0)
            return true;
    return false;
}

/* What the first lines show, if each is split into a key and this many numbers. */
typedef struct {
    size_t lines; /* 0 if one of them cannot be split so */
    size_t words; /* keys that are single, unquoted words, and no number */
    size_t whole_numbers, with_negatives, repeated;
} key_counts;

static key_counts count_keys(const kin_source *source, size_t dimensions) {
    key_counts seen = {0};
    span keys[LINES_JUDGED], line;
    for (size_t offset = 0; seen.lines < LINES_JUDGED && next_line(source, &offset, &line);) {
        if (length_of(without_final_blanks(line)) == 0)
            continue;
        const ending found = numbers_at_end(line, dimensions);
        const span key = keys[seen.lines] = found.key;
        if (found.count < dimensions || length_of(key) == 0)
            return (key_counts){0};
        const bool joins_cells = length_of(key) > 1 && holds_any(key, " ,;|");
        const bool is_quoted = length_of(key) > 2 && *key.start == '"' && key.end[-1] == '"';
        const bool repeated = is_repeated(keys, seen.lines++);
        kin_number number;
        size_t whole = 0;
        seen.words += !joins_cells && !is_quoted && !repeated && !parse_number(key, &number);
        seen.whole_numbers += kin_parse_size(kin_excerpt_of(key.start, length_of(key)).text, &whole);
        seen.with_negatives += found.fractions > 0 && found.negatives > 0;
        seen.repeated += repeated;
    }
    return seen;
}

/* Without a line of counts, the text must be told from other tables. Its keys are mostly distinct words. Or they are
 * all distinct whole numbers, before numbers that are signed fractions as an embedding's are. */
static bool is_glove(const kin_reading *reading, word_vectors *shape) {
    enum { FEWEST_NUMBERED_LINES = 16, FEWEST_NUMBERED_DIMENSIONS = 4 };
    const kin_source *source = &reading->source;
    span line;
    size_t offset = 0;
    if (!next_line(source, &offset, &line) || holds_any(line, "\t") || kin_source_starts_with(source, "#"))
        return false;
    const ending first = numbers_at_end(line, SIZE_MAX);
    const bool is_axis = first.count >= LONG_AXIS && (first.rises == 0 || first.rises + 1 == first.count);
    if (first.fractions == 0 || is_axis)
        return false;
    *shape = (word_vectors){.dimensions = first.count - (length_of(first.key) == 0), .has_keys = true};
    if (shape->dimensions < FEWEST_DIMENSIONS)
        return false;
    const key_counts seen = count_keys(source, shape->dimensions);
    if (2 * seen.words > seen.lines)
        return true;
    return seen.lines >= FEWEST_NUMBERED_LINES && shape->dimensions >= FEWEST_NUMBERED_DIMENSIONS &&
           seen.whole_numbers == seen.lines && seen.repeated == 0 && 2 * seen.with_negatives > seen.lines &&
           reading->options->columns.count == 0 &&
           !(reading->options->like && reading->options->like->dimensions != shape->dimensions);
}

/* "Windows 3.1" is a key, but one that ends in a longer fraction has taken a number from its vector. */
static bool ends_in_fraction(span key) {
    const span word = take_last_word(&key);
    const char *point = memchr(word.start, '.', length_of(word));
    kin_number number;
    return length_of(key) > 0 && point && word.end - point > 2 && parse_number(word, &number);
}

static kin_status split_line(const word_vectors *shape, span line, kin_record *record, kin_error *error) {
    span key = line;
    size_t found = 0;
    while (found < shape->dimensions && length_of(take_last_word(&key)) > 0)
        found++;
    const char *numbers = key.end;
    /* fastText has a row for the space itself. */
    key = length_of(key) > 1 && length_of(without_final_blanks(key)) == 0 ? (span){key.start, key.start + 1}
                                                                          : without_final_blanks(key);
    while (length_of(key) > 1 && is_blank(*key.start))
        key.start++;
    if (found < shape->dimensions || (shape->has_keys && numbers == line.start))
        return KIN_REFUSE(error, "line %zu has %zu field%s, not %zu", record->line, found, kin_plural(found),
                          shape->dimensions + shape->has_keys);
    if (shape->has_keys ? ends_in_fraction(key) : length_of(without_final_blanks(key)) > 0)
        return KIN_REFUSE(error, "line %zu has more than %zu numbers", record->line, shape->dimensions);
    if (shape->has_keys)
        KIN_TRY(kin_cells_add(&record->cells, key.start, length_of(key), error));
    for (const char *at = numbers; found > 0; found--) {
        while (is_blank(*at))
            at++;
        const char *start = at;
        while (at < line.end && !is_blank(*at))
            at++;
        KIN_TRY(kin_cells_add(&record->cells, start, (size_t)(at - start), error));
    }
    return KIN_OK;
}

static kin_status check_row_count(const word_vectors *shape, kin_error *error) {
    if (shape->promised_rows == 0 || shape->promised_rows == shape->rows)
        return KIN_OK;
    return KIN_REFUSE(error, "the first line promises %zu rows, but there %s %zu; %s", shape->promised_rows,
                      shape->rows == 1 ? "is" : "are", shape->rows,
                      shape->rows < shape->promised_rows
                          ? "the file is cut short. If that was meant, correct the first line"
                          : "correct the first line");
}

static bool is_skipped(const word_vectors *shape, span line) {
    if (length_of(line) > 1 && line.start[0] == '#' && line.start[1] == ' ')
        return numbers_at_end(line, shape->dimensions).count < shape->dimensions;
    return length_of(line) == 0 || (length_of(line) == 1 && *line.start == '\x1A');
}

static kin_status pull_record(kin_records *records, kin_record *record, kin_error *error) {
    word_vectors *shape = records->state;
    kin_source *source = records->source;
    while (record->cells.count == 0) {
        size_t end = 0;
        KIN_TRY(kin_source_peek_line(source, 0, records->lines + 1, &end, error));
        if (source->size == 0)
            return check_row_count(shape, error);
        record->line = ++records->lines;
        const span line = without_final_blanks((span){(const char *)source->bytes, (const char *)source->bytes + end});
        const bool is_line_of_counts = record->line == 1 && shape->promised_rows > 0;
        if (!is_line_of_counts && !is_skipped(shape, line))
            KIN_TRY(split_line(shape, line, record, error));
        kin_source_advance(source, kin_min(end + 1, source->size));
    }
    shape->rows++;
    return KIN_OK;
}

bool kin_is_word_vectors(const kin_reading *reading) {
    word_vectors shape = {0};
    return has_line_of_counts(&reading->source, &shape) || is_glove(reading, &shape);
}

kin_status kin_word_vectors_open(kin_records *records, kin_error *error) {
    word_vectors *shape = calloc(1, sizeof *shape);
    if (!shape)
        return KIN_FAIL_MEMORY(error);
    records->pull = pull_record;
    records->state = shape;
    records->free_state = free;
    if (!has_line_of_counts(records->source, shape))
        is_glove(records->reading, shape);
    records->width = shape->dimensions + shape->has_keys;
    records->id_column = shape->has_keys ? 0 : KIN_NO_COLUMN;
    if (shape->has_keys)
        snprintf(records->reading->layout_note, sizeof records->reading->layout_note,
                 "read as word vectors, whose first column is their ids");
    return kin_heading_name_columns(records, NULL, error);
}
