/* Text of any kind as a stream of records with named columns. The first records are kept as a sample, from which the
 * header and the columns' types are judged. */
#ifndef KIN_FORMATS_RECORDS_H
#define KIN_FORMATS_RECORDS_H

#include "formats/bytes/input_file.h"
#include "formats/table/cells.h"
#include "formats/table/names.h"
#include "formats/values/cell_kind.h"

enum { KIN_SAMPLE_RECORDS = 1000 };

typedef struct {
    kin_cells cells;   /* none at the end of the file */
    size_t line;       /* where it begins, from 1 */
    bool after_gap;    /* an empty row comes before it */
    size_t row_from_1; /* set only where rows may share a line, as in one JSON document */
    /* A JSON record may have few of the file's many keys. It lists the columns that it has, in no order, and its other
     * cells are empty. Other records have no list. */
    size_t *filled;
    size_t filled_count, filled_capacity;
} kin_record;

typedef struct kin_records kin_records;
/* Adds the cells of the next record that is not empty, and sets its line. */
typedef kin_status kin_record_pull(kin_records *records, kin_record *record, kin_error *error);

struct kin_records {
    kin_reading *reading; /* NULL unless kin_records_open made these records */
    kin_source *source;
    size_t lines; /* passed so far */
    kin_record_pull *pull;
    void *state;
    void (*free_state)(void *state);
    char separator; /* ' ' for runs of spaces; '\0' if the format itself settles the names and the rows */

    kin_names names;  /* JSON may add to them with any record */
    bool named;       /* by the file, and not "column1", "column2", ... */
    size_t width;     /* delimited records have this many cells... */
    size_t widest;    /* ...and then empty ones up to this count */
    size_t id_column; /* the column that the format itself gives as the rows' ids, or KIN_NO_COLUMN */
    size_t title_rows, empty_rows, comment_rows;
    bool *declared_text; /* for the first `declared_count` columns: the file's own schema says that they hold words */
    size_t declared_count;

    kin_record *sample;
    size_t first, sample_count, sample_capacity; /* those before `first` are title or header */
    size_t served;                               /* of those from `first` on */
    kin_record latest;
    const kin_record *header; /* in the sample; later copies of it are skipped. NULL if none are to be */
};

kin_status kin_records_sample(kin_records *records, size_t most, kin_error *error);
/* `*record` lasts until the next call, and is NULL at the end. */
kin_status kin_records_next(kin_records *records, const kin_record **record, kin_error *error);
/* Whether kin_records_next passes over this record, because it is a comment or repeats the header. */
bool kin_records_skips(const kin_records *records, const kin_record *record);
kin_status kin_records_check_width(const kin_records *records, const kin_record *record, kin_error *error);
void kin_records_close(kin_records *records);

/* Whether the file declares the column as words, as ARFF and pandas' table schema can. Its cells may look numeric. */
static inline bool kin_records_declares_text(const kin_records *records, size_t column) {
    return column < records->declared_count && records->declared_text[column];
}

/* "line 3" for a message, or "line 1, row 17" where the line alone would not find the record. */
kin_excerpt kin_record_place(const kin_record *record);

/* The commonest count of cells in the sample, and how many records have it. */
size_t kin_records_usual_count(const kin_records *records, size_t *agreeing);
/* How many of a column's sampled cells, from record `from` on, are of each kind. */
void kin_records_count_kinds(const kin_records *records, size_t from, size_t column, size_t kinds[KIN_CELL_KINDS]);

#endif
