/* One input file while it is read. A kin_reading is what every format's reader is given: the options, the bytes, and
 * the table that it fills through the kin_rows functions. */
#ifndef KIN_FORMATS_INPUT_FILE_H
#define KIN_FORMATS_INPUT_FILE_H

#include "formats/bytes/source.h"
#include "formats/table/message.h"

#define KIN_UNKNOWN_ROWS SIZE_MAX

typedef struct {
    const char *path;
    const kin_read_options *options;
    kin_table *table;
    kin_source source;

    /* A slice can only be cut from a known number of rows. Where no header gives it, a group reads the file twice. */
    bool counting;  /* this is the first pass, which keeps no row */
    size_t counted; /* how many rows the first pass found, or 0 */

    bool rows_known; /* a header gave their number; then only this process's slice is added */
    size_t added;    /* rows so far */
    size_t waiting;  /* those of them that are in table->owned_values */
    size_t latest;   /* those of them that came with the last call of kin_rows_add */
    size_t capacity; /* of table->owned_values, in floats */
    size_t memory;   /* of the machine, in bytes */
    bool sink_failed;

    /* For the summary: where the rows were found, and how many copies of the header were skipped. */
    char layout_note[128];
    size_t repeated_headers;

    const char *used_array; /* see kin_reading_use_array */
    kin_read_options options_without_array;
} kin_reading;

/* Messages about content leave out the path, which kin_reading_end adds. */
typedef kin_status kin_format_reader(kin_reading *reading, kin_error *error);

/* Opens the file, inflating it if need be, with its first bytes at hand. Call kin_reading_end in any case. */
kin_status kin_reading_begin(kin_reading *reading, kin_error *error);
/* Closes the file and passes `status` on. */
kin_status kin_reading_end(kin_reading *reading, kin_status status, kin_error *error);
/* In any letter case, and under ".gz" too. */
bool kin_has_extension(const char *path, const char *extension);
/* Whether the name shows a format that has no signature. Its first count can spell another format's signature: 640
 * dimensions look like a pickle. */
bool kin_begins_with_count(const char *path);

/* kin_text_read with a lower limit, in bytes. A compressed file is unpacked no further than that. */
kin_status kin_text_read_up_to(const char *path, size_t limit, char **text, kin_error *error);

/* The value of --array, or NULL. */
const char *kin_reading_array(const kin_reading *reading);
/* Takes --array out of the options, because it has picked a part of the file and so does not name a column. */
void kin_reading_use_array(kin_reading *reading);

/* `rows` may be KIN_UNKNOWN_ROWS. */
kin_status kin_rows_check_limits(size_t rows, size_t dimensions, kin_error *error);
/* Checks the shape against the limits and, if `rows` is known, sets the table's slice. */
kin_status kin_rows_begin(kin_reading *reading, size_t rows, size_t dimensions, kin_error *error);
/* Room for the next `count` rows, to be filled before the next call. Those outside the slice are dropped then. */
kin_status kin_rows_add(kin_reading *reading, size_t count, float **values, kin_error *error);
kin_status kin_rows_end(kin_reading *reading, kin_error *error);
/* How many rows make a few megabytes. */
size_t kin_rows_per_block(size_t dimensions);

#endif
