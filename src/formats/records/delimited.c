/* Splits delimited text into records with libcsv. It is fed a line at a time, so that messages can name the line. */
#include <csv.h>
#include <stdlib.h>

#include "base/memory.h"
#include "formats/records/dialects.h"

enum { FIELD_GROWTH = 1 << 16 };

/* Many tools write a quote in text as it is: 5" disk. A line that breaks RFC 4180 is tried again with less and less
 * regard for quotes. Only a strict record may span lines, or a stray quote would swallow the rows below it. */
typedef enum { STRICT, LENIENT, LITERAL } quoting;

typedef struct {
    struct csv_parser parser;
    char separator;
    kin_cells *cells;
    bool record_ended;
    kin_status status;
    kin_error *error;
} splitter;

static void free_splitter(void *state) {
    csv_free(&((splitter *)state)->parser);
    free(state);
}

static void add_field(void *text, size_t length, void *state) {
    splitter *split = state;
    if (split->status != KIN_OK || (!text && split->separator == ' '))
        return;
    if (split->cells->count == KIN_MAX_COLUMNS)
        split->status = KIN_REFUSE(split->error, "has more columns than the limit of %d", KIN_MAX_DIMENSIONS);
    else
        split->status = kin_cells_add_trimmed(split->cells, text ? text : "", length, split->error);
}

static void end_record(int terminator, void *state) {
    (void)terminator;
    ((splitter *)state)->record_ended = true;
}

static void restart(splitter *split, quoting quotes) {
    csv_set_opts(&split->parser, CSV_EMPTY_IS_NULL | CSV_REPALL_NL | (quotes == STRICT ? CSV_STRICT : 0));
    csv_fini(&split->parser, NULL, NULL, NULL);
    csv_set_quote(&split->parser, quotes == LITERAL ? '\0' : '"');
    kin_cells_keep_first(split->cells, 0);
    split->record_ended = false;
}

static bool feed(splitter *split, const void *bytes, size_t size) {
    return csv_parse(&split->parser, bytes, size, add_field, end_record, split) == size;
}

static bool feed_line(splitter *split, const unsigned char *bytes, size_t size) {
    const unsigned char *tab = NULL;
    while (split->separator == ' ' && (tab = memchr(bytes, '\t', size))) {
        if (!feed(split, bytes, (size_t)(tab - bytes)) || !feed(split, " ", 1))
            return false;
        size -= (size_t)(tab + 1 - bytes);
        bytes = tab + 1;
    }
    return feed(split, bytes, size) && feed(split, "\n", 1);
}

static bool feed_first_line(splitter *split, const unsigned char *bytes, size_t size) {
    restart(split, STRICT);
    /* Between spaces, a quote that is not closed on its line is a word. */
    if (feed_line(split, bytes, size) && (split->record_ended || split->separator != ' '))
        return true;
    restart(split, LENIENT);
    if (feed_line(split, bytes, size) && split->record_ended)
        return true;
    restart(split, LITERAL);
    return feed_line(split, bytes, size);
}

static kin_status split_record(kin_records *records, kin_record *record, kin_error *error) {
    splitter *split = records->state;
    kin_source *source = records->source;
    const uint64_t start = source->position;
    record->line = records->lines + 1;
    do {
        size_t end = 0;
        KIN_TRY(kin_source_peek_line(source, 0, records->lines + 1, &end, error));
        const bool first = ++records->lines == record->line;
        const bool fed = first ? feed_first_line(split, source->bytes, end)
                               : source->size > 0 && feed_line(split, source->bytes, end);
        KIN_TRY(split->status);
        if (!fed && csv_error(&split->parser) == CSV_ENOMEM)
            return KIN_FAIL_MEMORY(error);
        if (!fed || source->position - start > KIN_MAX_RECORD)
            return KIN_REFUSE(error, "line %zu: the quote that opens field %zu is not closed properly", record->line,
                              record->cells.count + 1);
        kin_source_advance(source, kin_min(end + 1, source->size));
    } while (!split->record_ended);
    return KIN_OK;
}

static kin_status pull_record(kin_records *records, kin_record *record, kin_error *error) {
    splitter *split = records->state;
    split->cells = &record->cells;
    split->error = error;
    for (size_t skipped = 0;; skipped++) {
        KIN_TRY(kin_source_peek(records->source, 3, error));
        /* DOS programs end a file with Ctrl-Z. */
        if (records->source->size == 0 || (records->source->size == 1 && records->source->bytes[0] == '\x1A'))
            return KIN_OK;
        /* Each of several files that were joined may begin with a byte-order mark. */
        if (records->source->bytes[0] == 0xEF && kin_source_starts_with(records->source, "\xEF\xBB\xBF")) {
            kin_source_advance(records->source, 3);
            KIN_TRY(kin_source_peek(records->source, 3, error));
            if (records->source->size == 0)
                return KIN_OK;
        }
        /* pandas writes a row whose only cell is empty like this. */
        const bool deliberate = records->source->bytes[0] == '"' && kin_source_starts_with(records->source, "\"\"\n");
        KIN_TRY(split_record(records, record, error));
        if (deliberate || kin_cells_used(&record->cells) > 0) {
            record->after_gap = skipped > 0;
            records->empty_rows += skipped;
            return KIN_OK;
        }
        kin_cells_keep_first(&record->cells, 0);
    }
}

kin_status kin_delimited_open(kin_records *records, char separator, kin_error *error) {
    KIN_OWNED splitter *split = calloc(1, sizeof *split);
    if (!split || csv_init(&split->parser, 0) != 0)
        return KIN_FAIL_MEMORY(error);
    csv_set_delim(&split->parser, (unsigned char)separator);
    csv_set_blk_size(&split->parser, FIELD_GROWTH);
    split->separator = records->separator = separator;
    records->pull = pull_record;
    records->state = kin_take(&split);
    records->free_state = free_splitter;
    return KIN_OK;
}
