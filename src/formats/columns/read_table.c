/* Reads a table into features and text.
 *
 * The columns are chosen from a survey of the whole table. Nearly always its first rows give the same choice, so the
 * first pass reads the rows under that choice while it surveys the rest. Only if the choice then turns out otherwise
 * is the table read again: when a column is blank in the first rows, turns to codes, or gets a new category. */
#include "formats/columns/read_table.h"
#include "base/memory.h"
#include "base/options.h"
#include "formats/columns/row_reader.h"

typedef struct {
    kin_sheet sheet;
    kin_survey survey;
    kin_columns by_sample, by_whole;
    kin_row_reader rows;
    bool rows_are_read; /* false once the first pass has given up the choice by the sample, and only surveys */
    size_t cells_seen;
} table_reader;

static void free_table_reader(table_reader *reader) {
    kin_row_reader_free(&reader->rows);
    kin_columns_free(&reader->by_sample);
    kin_columns_free(&reader->by_whole);
    kin_survey_free(&reader->survey);
    kin_sheet_close(&reader->sheet);
}

/* Reading a numeric feature shows what its cells are, which spares the survey from parsing them again. The survey gets
 * the counts here, before it goes on alone. */
static void stop_reading_rows(table_reader *reader) {
    for (size_t i = 0; reader->rows_are_read && i < reader->by_sample.feature_count; i++) {
        const kin_feature *feature = &reader->rows.cells.features[i];
        kin_profile *profile = &reader->survey.columns[feature->column];
        profile->kinds[KIN_CELL_NUMBER] = kin_max(profile->kinds[KIN_CELL_NUMBER], feature->numbers);
    }
    reader->rows_are_read = false;
}

/* A fault under the choice by the sample is left for the second pass to find again, if the choice could still change.
 * In JSON it always can, unless there are vectors, since any record may bring a new key. */
static kin_status give_up_sample(table_reader *reader, kin_status fault) {
    const kin_sheet *sheet = &reader->sheet;
    const bool may_gain_columns = !sheet->records.separator && !sheet->columns && !reader->by_sample.holds_vectors;
    stop_reading_rows(reader);
    const bool may_change = reader->by_sample.rests_on_content || may_gain_columns;
    return fault == KIN_ERROR_INPUT && sheet->can_restart && may_change ? KIN_OK : fault;
}

/* Records of JSON that have lost most of the sample's keys would fill memory with NaN. */
static bool is_mostly_absent(const table_reader *reader) {
    enum { MOST_FEATURES_PER_CELL = 100 };
    return reader->sheet.can_restart &&
           reader->rows.rows * reader->by_sample.feature_count > MOST_FEATURES_PER_CELL * reader->cells_seen;
}

static kin_status survey_record(table_reader *reader, const kin_record *record, kin_error *error) {
    const kin_columns *chosen = &reader->by_sample;
    kin_survey *survey = &reader->survey;
    KIN_TRY(kin_survey_count_record(survey, &reader->sheet, record, error));
    size_t count = kin_sheet_cell_count(&reader->sheet, record);
    const size_t *others = reader->rows_are_read ? kin_row_reader_others(&reader->rows, record, &count) : NULL;
    for (size_t i = 0; i < count; i++) {
        const size_t column = others ? others[i] : kin_sheet_column_of_cell(record, i);
        const bool is_known =
            others && column < chosen->count &&
            (kin_is_settled(chosen->columns[column].role) || kin_row_reader_is_plain(&reader->rows, column));
        if (!is_known)
            KIN_TRY(kin_survey_cell(survey, &reader->sheet, record, column, error));
    }
    return KIN_OK;
}

static kin_status first_pass(table_reader *reader, kin_error *error) {
    kin_sheet *sheet = &reader->sheet;
    KIN_TRY(kin_survey_begin(&reader->survey, sheet, error));
    const size_t sampled_rows = reader->survey.rows;
    const kin_status choice = kin_columns_choose(&reader->by_sample, sheet, &reader->survey, error);
    reader->rows_are_read = choice == KIN_OK;
    KIN_TRY(choice == KIN_OK ? kin_row_reader_begin(&reader->rows, sheet, &reader->by_sample, error)
                             : give_up_sample(reader, choice));
    for (size_t row = 0;; row++) {
        const kin_record *record = NULL;
        float *values = NULL;
        KIN_TRY(kin_fail_if_stopped(sheet->options.stop_flag, error));
        KIN_TRY(kin_records_next(&sheet->records, &record, error));
        if (!record)
            return KIN_OK;
        reader->cells_seen += kin_sheet_cell_count(sheet, record) + 1;
        if (reader->rows_are_read && record->filled && is_mostly_absent(reader))
            stop_reading_rows(reader);
        if (reader->rows_are_read) {
            KIN_TRY(kin_rows_add(sheet->reading, 1, &values, error));
            const kin_status status = kin_row_reader_read(&reader->rows, record, values, error);
            KIN_TRY(status == KIN_OK ? KIN_OK : give_up_sample(reader, status));
        }
        if (row >= sampled_rows)
            KIN_TRY(survey_record(reader, record, error));
    }
}

static kin_status second_pass(table_reader *reader, kin_error *error) {
    kin_sheet *sheet = &reader->sheet;
    kin_row_reader_free(&reader->rows);
    KIN_TRY(kin_sheet_restart(sheet, error));
    KIN_TRY(kin_row_reader_begin(&reader->rows, sheet, &reader->by_whole, error));
    for (;;) {
        const kin_record *record = NULL;
        float *values = NULL;
        KIN_TRY(kin_records_next(&sheet->records, &record, error));
        if (!record)
            break;
        KIN_TRY(kin_rows_add(sheet->reading, 1, &values, error));
        KIN_TRY(kin_row_reader_read(&reader->rows, record, values, error));
    }
    if (reader->rows.rows != reader->survey.rows || kin_sheet_width(sheet) != reader->survey.count)
        return KIN_REFUSE(error, "changed while it was being read");
    return KIN_OK;
}

static kin_status read_sheet(table_reader *reader, kin_error *error) {
    KIN_TRY(first_pass(reader, error));
    KIN_TRY(kin_columns_choose(&reader->by_whole, &reader->sheet, &reader->survey, error));
    if (!reader->rows_are_read || !kin_columns_agree(&reader->by_sample, &reader->by_whole)) {
        if (!reader->sheet.can_restart)
            return KIN_REFUSE(error, "its first rows do not show which columns are features, and a pipe this large "
                                     "cannot be read twice; give a file, or name the features with --columns");
        KIN_TRY(second_pass(reader, error));
    }
    return kin_row_reader_end(&reader->rows, &reader->by_whole, error);
}

kin_status kin_read_records(kin_reading *reading, kin_error *error) {
    KIN_CLEANUP(free_table_reader) table_reader reader = {0};
    KIN_TRY(kin_sheet_open_file(&reader.sheet, reading, error));
    return read_sheet(&reader, error);
}

kin_status kin_table_from_columns(const kin_table_column *columns, size_t column_count, size_t rows,
                                  const kin_read_options *options, kin_table *table, kin_error *error) {
    *table = (kin_table){.id_column = KIN_NO_COLUMN};
    kin_reading reading = {.options = options, .table = table, .counted = rows};
    KIN_CLEANUP(free_table_reader) table_reader reader = {0};
    KIN_TRY(kin_sheet_open_columns(&reader.sheet, &reading, columns, column_count, rows, error));
    return read_sheet(&reader, error);
}
