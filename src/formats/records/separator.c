/* Finds a table's separator: of those that split most of the first lines alike, the one that yields most numbers. */
#include "base/memory.h"
#include "formats/records/dialects.h"

enum { TRIED_RECORDS = 200, FEWEST_LINES = 4 };

typedef struct {
    bool regular;         /* at least half of the records have the same count of cells, and more than one */
    size_t numeric_bytes; /* in those records */
    size_t agreeing;
    bool unanimous, splits_first; /* whether all records agree, and whether the first has several cells */
} trial;

/* Split at spaces, a line such as "5 May 2020,3.5" yields numbers too, but leaves its true separator inside a word. */
static size_t numeric_bytes(const kin_cells *cells, char separator) {
    size_t bytes = 0, numbers = 0;
    for (size_t i = 0; i < cells->count; i++) {
        const char *text = kin_cells_at(cells, i);
        if (separator == ' ' && text[0] && text[1] && text[strlen(text) - 1] == ',') /* "7, 0.5" has no decimal comma */
            return 0;
        if (kin_is_number(text) || (separator != ' ' && kin_vector_length(text) > 0)) {
            bytes += strlen(text) + 1;
            numbers++;
        } else if (separator == ' ' && strpbrk(text, ",;|")) {
            return 0;
        }
    }
    return separator == ' ' && numbers < 2 ? 0 : bytes;
}

static kin_status try_separator(const kin_source *text, size_t size, char separator, trial *result, kin_error *error) {
    kin_source beginning = {.bytes = text->bytes, .size = size, .ended = true};
    KIN_CLEANUP(kin_records_close) kin_records records = {.source = &beginning};
    KIN_TRY(kin_delimited_open(&records, separator, error));
    /* Any other failure only ends the trial. The real reading reports it, if this separator wins. */
    if (kin_records_sample(&records, TRIED_RECORDS, NULL) == KIN_ERROR_MEMORY)
        return KIN_FAIL_MEMORY(error);
    *result = (trial){0};
    if (records.latest.cells.count == KIN_MAX_COLUMNS) /* too wide to be sampled, but it may be the right one */
        *result = (trial){.regular = true,
                          .numeric_bytes = numeric_bytes(&records.latest.cells, separator),
                          .agreeing = 1,
                          .splits_first = true};
    size_t agreeing = 0, comments = 0;
    const size_t usual = kin_records_usual_count(&records, &agreeing);
    if (usual < 2)
        return KIN_OK;
    for (size_t i = 0; i < records.sample_count; i++) {
        const kin_cells *cells = &records.sample[i].cells;
        comments += *kin_cells_at(cells, 0) == '#';
        result->numeric_bytes += cells->count == usual ? numeric_bytes(cells, separator) : 0;
    }
    result->agreeing = agreeing;
    result->unanimous = agreeing == records.sample_count;
    result->splits_first = records.sample[0].cells.count > 1;
    result->regular = 2 * agreeing + comments >= records.sample_count;
    return KIN_OK;
}

static bool is_better(const trial *one, const trial *other) {
    if (one->regular != other->regular)
        return one->regular;
    if (one->numeric_bytes != other->numeric_bytes)
        return one->numeric_bytes > other->numeric_bytes;
    return one->agreeing > other->agreeing;
}

/* Whole lines, a mebibyte of them unless they are very long. */
static kin_status peek_beginning(kin_source *source, size_t *size, kin_error *error) {
    *size = 0;
    for (size_t line = 1; *size < KIN_MIB || (line <= FEWEST_LINES && *size < KIN_MAX_RECORD); line++) {
        size_t end = 0;
        KIN_TRY(kin_source_peek_line(source, *size, line, &end, error));
        *size = kin_min(end + 1, source->size);
        if (end == source->size)
            break;
    }
    return KIN_OK;
}

kin_status kin_separator_find(kin_records *records, bool split_at_spaces, char *separator, kin_error *error) {
    kin_source *source = records->source;
    const size_t hint = strlen("sep=;\n");
    if (kin_source_starts_with(source, "sep=") && source->size >= hint && source->bytes[hint - 1] == '\n' &&
        strchr("\t;,|", source->bytes[hint - 2])) {
        *separator = (char)source->bytes[hint - 2];
        kin_source_advance(source, hint);
        records->lines++;
        return KIN_OK;
    }
    size_t size = 0;
    KIN_TRY(peek_beginning(source, &size, error));
    trial best = {0}, other = {0};
    *separator = ',';
    for (const char *candidate = "\t;,| "; *candidate; candidate++) {
        const bool by_tabs = *separator == '\t' && best.regular;
        if (!memchr(source->bytes, *candidate, size) || (*candidate == ' ' && (!split_at_spaces || by_tabs)))
            continue;
        KIN_TRY(try_separator(source, size, *candidate, &other, error));
        const bool only_splits_words = *candidate == ' ' && best.regular && other.numeric_bytes == 0;
        /* A mark that the header lacks is part of the cells, as in "May 5, 2020" or "1|2", though it frees numbers. */
        const bool only_splits_cells = strchr(",|", *candidate) && best.unanimous && !other.splits_first;
        if (is_better(&other, &best) && !only_splits_words && !only_splits_cells) {
            best = other;
            *separator = *candidate;
        }
    }
    return KIN_OK;
}
