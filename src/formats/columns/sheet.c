#include "formats/columns/sheet.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "formats/records/header.h"
#include "formats/records/open.h"

enum { LARGEST_HELD_PIPE = 8 << 20, SAMPLED_ROWS = 1000 };

static kin_status open_records(kin_sheet *sheet, kin_error *error) {
    kin_reading *reading = sheet->reading;
    if (sheet->held.ended)
        reading->source = (kin_source){
            .bytes = sheet->held.bytes, .size = sheet->held.size, .ended = true, .stop_flag = sheet->held.stop_flag};
    KIN_TRY(kin_source_decode(&reading->source, error));
    KIN_TRY(kin_records_open(&sheet->records, reading, true, error));
    sheet->options = *reading->options;
    return sheet->records.separator ? kin_sheet_read_header(&sheet->records, reading->options, error) : KIN_OK;
}

/* A file is opened again to restart it. A pipe has to be held, and a large one is only held, in a temporary file, when
 * categories make a second pass likely. */
kin_status kin_sheet_open_file(kin_sheet *sheet, kin_reading *reading, kin_error *error) {
    *sheet = (kin_sheet){.reading = reading, .given_options = reading->options};
    kin_source *source = &reading->source;
    const bool is_pipe = kin_is_stream(reading->path);
    if (is_pipe)
        KIN_TRY(reading->options->categories.count > 0 ? kin_source_gather(source, error)
                                                       : kin_source_peek(source, LARGEST_HELD_PIPE, error));
    sheet->can_restart = !is_pipe || source->ended;
    if (source->ended && (is_pipe || !source->mapping.bytes))
        sheet->held = *source;
    return open_records(sheet, error);
}

/* Numbers and vectors stay where they are, and leave an empty cell in the record. */
static kin_status pull_row(kin_records *records, kin_record *record, kin_error *error) {
    const kin_sheet *sheet = records->state;
    if (records->lines == sheet->rows)
        return KIN_OK;
    for (size_t column = 0; column < sheet->column_count; column++) {
        const char *const *texts = sheet->columns[column].texts;
        const char *text = texts ? texts[records->lines] : NULL;
        KIN_TRY(text ? kin_cells_add_trimmed(&record->cells, text, strlen(text), error)
                     : kin_cells_add(&record->cells, "", 0, error));
    }
    record->line = ++records->lines;
    return KIN_OK;
}

static void leave_alone(void *state) {
    (void)state;
}

static kin_status open_rows(kin_sheet *sheet, kin_error *error) {
    kin_records *records = &sheet->records;
    *records = (kin_records){.pull = pull_row,
                             .state = sheet,
                             .free_state = leave_alone,
                             .width = sheet->column_count,
                             .id_column = KIN_NO_COLUMN};
    KIN_CLEANUP(kin_cells_free) kin_cells names = {0};
    bool named = false;
    for (size_t column = 0; column < sheet->column_count; column++) {
        const char *name = sheet->columns[column].name;
        named |= name != NULL;
        KIN_TRY(kin_cells_add_trimmed(&names, name ? name : "", name ? strlen(name) : 0, error));
    }
    KIN_TRY(kin_heading_name_columns(records, named ? &(kin_record){.cells = names} : NULL, error));
    return kin_records_sample(records, SAMPLED_ROWS, error);
}

kin_status kin_sheet_open_columns(kin_sheet *sheet, kin_reading *reading, const kin_table_column *columns,
                                  size_t column_count, size_t rows, kin_error *error) {
    *sheet = (kin_sheet){.reading = reading,
                         .given_options = reading->options,
                         .options = *reading->options,
                         .can_restart = true,
                         .columns = columns,
                         .column_count = column_count,
                         .rows = rows};
    if (!columns || column_count == 0 || rows == 0)
        return KIN_REFUSE(error, "has no %s", rows == 0 ? "rows" : "columns");
    if (column_count > KIN_MAX_COLUMNS)
        return KIN_REFUSE(error, "has more columns than the limit of %d", KIN_MAX_DIMENSIONS);
    for (size_t i = 0; i < column_count; i++)
        if (!!columns[i].numbers + !!columns[i].texts + !!columns[i].vectors != 1)
            return KIN_FAIL(error, KIN_ERROR_CALL, "column %zu needs exactly one of numbers, texts and vectors", i);
    return open_rows(sheet, error);
}

kin_status kin_sheet_restart(kin_sheet *sheet, kin_error *error) {
    kin_reading *reading = sheet->reading;
    const kin_read_options *options = reading->options = sheet->given_options;
    if (options->sink && reading->added > reading->waiting) {
        const kin_status status = options->sink(options->sink_context, NULL, 0, 0, error);
        reading->sink_failed = status != KIN_OK;
        KIN_TRY(status);
    }
    reading->added = reading->waiting = reading->latest = 0;
    kin_names_free(&sheet->all_names);
    sheet->all_names = sheet->records.names;
    sheet->records.names = (kin_names){0};
    kin_records_close(&sheet->records);
    if (sheet->columns)
        return open_rows(sheet, error);
    kin_source_close(&reading->source);
    if (!sheet->held.ended)
        KIN_TRY(kin_reading_begin(reading, error));
    return open_records(sheet, error);
}

void kin_sheet_close(kin_sheet *sheet) {
    kin_records_close(&sheet->records);
    kin_names_free(&sheet->all_names);
    kin_source_close(&sheet->held);
}

bool kin_sheet_lacks_name(const kin_sheet *sheet, size_t column) {
    const kin_records *records = &sheet->records;
    if (sheet->columns)
        return sheet->columns[column].name && !*sheet->columns[column].name;
    return records->named && records->separator && !*kin_cells_at(&records->sample[records->first - 1].cells, column);
}

bool kin_sheet_declares_words(const kin_sheet *sheet, size_t column) {
    return sheet->columns ? sheet->columns[column].is_words : kin_records_declares_text(&sheet->records, column);
}

/* The shortest spelling that reads back as the same number, with a decimal point whatever the locale. A number that
 * was a float needs only to read back as that float, so that it gives "0.1" and not "0.10000000149011612". */
static void spell_number(double number, char *text, size_t size) {
    const double largest_plain_whole = 1e18;
    if (number == floor(number) && fabs(number) < largest_plain_whole) {
        snprintf(text, size, "%lld", (long long)number);
        return;
    }
    snprintf(text, size, "%.*g", DBL_DIG, number);
    const bool is_exact = strtod(text, NULL) == number, was_float = (float)number == number;
    for (int digits = was_float ? FLT_DIG : DBL_DIG + 1; !is_exact && digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(text, size, "%.*g", digits, number);
        if ((was_float ? strtof(text, NULL) : strtod(text, NULL)) == number)
            break;
    }
    char *comma = strchr(text, ',');
    if (comma)
        *comma = '.';
}

const char *kin_sheet_text(kin_sheet *sheet, const kin_record *record, size_t column) {
    const double *number = kin_sheet_number(sheet, record, column);
    if (!number || isnan(*number))
        return kin_cells_at(&record->cells, column);
    spell_number(*number, sheet->spelled_number, sizeof sheet->spelled_number);
    return sheet->spelled_number;
}

kin_place kin_sheet_place(const kin_sheet *sheet, const kin_record *record, size_t column) {
    kin_place place;
    const size_t length =
        (size_t)(sheet->columns ? snprintf(place.text, sizeof place.text, "row %zu", record->line - 1)
                                : snprintf(place.text, sizeof place.text, "%s", kin_record_place(record).text));
    char *rest = place.text + length;
    if (column != KIN_NO_COLUMN && sheet->records.named)
        snprintf(rest, sizeof place.text - length, ", column '%s'", KIN_SHOW(kin_sheet_name(sheet, column)));
    else if (column != KIN_NO_COLUMN)
        snprintf(rest, sizeof place.text - length, ", column %zu", column + 1);
    return place;
}

kin_status kin_sheet_blame(const kin_sheet *sheet, const kin_record *record, size_t column, kin_status status,
                           kin_error *error) {
    if (status == KIN_ERROR_INPUT)
        kin_error_prefix(error, "%s", kin_sheet_place(sheet, record, column).text);
    return status;
}
