/* Text as a stream of records with named columns, whether it is delimited or JSON Lines. The first records are kept
 * as a sample, from which the header and the columns' types are judged. */
#ifndef KIN_FORMATS_RECORDS_H
#define KIN_FORMATS_RECORDS_H

#include "formats/bytes/reading.h"
#include "formats/records/number.h"
#include "formats/table/cells.h"
#include "formats/table/names.h"

typedef struct {
    kin_cells cells; /* none at the end of the file */
    size_t line;     /* where it begins, from 1 */
    bool after_gap;  /* an empty row comes before it */
} kin_record;

typedef struct kin_records kin_records;
/* Adds the cells of the next record that is not empty, and sets its line. */
typedef kin_status kin_record_pull(kin_records *records, kin_record *record, kin_error *error);

struct kin_records {
    kin_source *source;
    size_t lines; /* passed so far */
    kin_record_pull *pull;
    void *state;
    void (*free_state)(void *state);
    char separator; /* ' ' for runs of spaces, '\0' for JSON */

    kin_names names; /* JSON may add to them with any record */
    bool named;      /* by the file, and not "column1", "column2", ... */
    size_t width;    /* delimited records have this many cells... */
    size_t widest;   /* ...and then empty ones up to this count */
    size_t title_rows, empty_rows, comment_rows;

    kin_record *sample;
    size_t first, sample_count, sample_capacity; /* those before `first` are title or header */
    size_t served;                               /* of those from `first` on */
    kin_record latest;
};

/* Samples a decoded source. Delimited text has no names or width until kin_heading_settle. */
kin_status kin_records_open(kin_records *records, kin_reading *reading, bool split_at_spaces, kin_error *error);
kin_status kin_records_sample(kin_records *records, size_t most, kin_error *error);
/* `*record` lasts until the next call, and is NULL at the end. */
kin_status kin_records_next(kin_records *records, const kin_record **record, kin_error *error);
kin_status kin_records_check_width(const kin_records *records, const kin_record *record, kin_error *error);
void kin_records_close(kin_records *records);

/* The commonest count of cells in the sample, and how many records have it. */
size_t kin_records_usual_count(const kin_records *records, size_t *agreeing);
/* How many of a column's sampled cells, from record `from` on, are of each kind. */
void kin_records_count_kinds(const kin_records *records, size_t from, size_t column, size_t kinds[KIN_CELL_KINDS]);

/* Gaps do not count, and numbers win a tie: a stray word must end in a message, not in a lost column. */
static inline kin_cell_kind kin_prevailing_kind(const size_t kinds[KIN_CELL_KINDS]) {
    const size_t numbers = kinds[KIN_CELL_NUMBER], vectors = kinds[KIN_CELL_VECTOR], words = kinds[KIN_CELL_WORD];
    if (numbers + vectors + words == 0)
        return KIN_CELL_GAP;
    if (words > numbers + vectors)
        return KIN_CELL_WORD;
    return vectors > numbers ? KIN_CELL_VECTOR : KIN_CELL_NUMBER;
}

bool kin_is_jsonl(const kin_reading *reading);
kin_status kin_jsonl_open(kin_records *records, kin_error *error);
kin_status kin_delimited_open(kin_records *records, char separator, kin_error *error);
/* Passes Excel's "sep=;" line if there is one, and else tries each separator on the first lines. */
kin_status kin_separator_find(kin_records *records, bool split_at_spaces, char *separator, kin_error *error);

typedef enum { KIN_HEADER, KIN_NO_HEADER, KIN_HEADER_OR_NUMBERS, KIN_HEADER_OR_WORDS } kin_heading;

/* Passes any title, sets the width, and says what the record at `first` is. */
kin_status kin_heading_settle(kin_records *records, const kin_read_options *options, kin_heading *heading,
                              kin_error *error);
/* Names the columns after this record, or by their places if it is NULL. */
kin_status kin_heading_name_columns(kin_records *records, const kin_record *header, kin_error *error);
/* Whether this is a usual name for a column of ids or classes, which is never a feature. */
bool kin_is_reserved_name(const char *name);
/* Whether this word, at the top of a column, is surely its name. */
bool kin_is_usual_name(const char *name);

#endif
