#include "formats/columns/row_reader.h"

#include <math.h>
#include <strings.h>

#include "base/memory.h"

bool kin_row_reader_is_plain(const kin_row_reader *reader, size_t column) {
    const kin_columns *chosen = reader->chosen;
    return column < chosen->count && chosen->columns[column].role == KIN_NUMBERS &&
           chosen->columns[column].kind == KIN_CELL_NUMBER && !chosen->survey->columns[column].collects_values;
}

const size_t *kin_row_reader_others(const kin_row_reader *reader, const kin_record *record, size_t *count) {
    *count = record->filled ? record->filled_count : reader->other_count;
    return record->filled ? record->filled : reader->other_columns;
}

kin_status kin_row_reader_begin(kin_row_reader *reader, kin_sheet *sheet, const kin_columns *chosen, kin_error *error) {
    *reader = (kin_row_reader){.sheet = sheet, .chosen = chosen};
    reader->other_columns = kin_allocate(chosen->count, sizeof *reader->other_columns);
    if (!reader->other_columns)
        return KIN_FAIL_MEMORY(error);
    for (size_t column = 0; column < chosen->count; column++)
        if (!kin_row_reader_is_plain(reader, column))
            reader->other_columns[reader->other_count++] = column;
    KIN_TRY(kin_cell_reader_begin(&reader->cells, sheet, chosen, error));
    return kin_rows_begin(sheet->reading, KIN_UNKNOWN_ROWS, chosen->dimensions, error);
}

void kin_row_reader_free(kin_row_reader *reader) {
    kin_cell_reader_free(&reader->cells);
    kin_text_columns_free(&reader->texts);
    kin_free_at(&reader->other_columns);
}

static kin_status refuse_missing(const kin_row_reader *reader, const kin_record *record, size_t column,
                                 kin_error *error) {
    const char *text = kin_cells_at(&record->cells, column);
    if (reader->chosen->holds_vectors)
        return KIN_REFUSE(error, "the vector is missing; fill it in or remove the row");
    return KIN_REFUSE(error, "the value is missing%s%s%s; fill it in, remove the row, or pass --missing skip",
                      *text ? " ('" : "", KIN_SHOW(text), *text ? "')" : "");
}

static kin_status count_missing(kin_row_reader *reader, const kin_record *record, const float *values, size_t count,
                                kin_error *error) {
    const kin_columns *chosen = reader->chosen;
    if (reader->missing_cells == 0) {
        size_t column = 0;
        while (!kin_is_feature(chosen->columns[column].role) || !isnan(values[chosen->columns[column].dimension]))
            column++;
        if (chosen->holds_vectors || chosen->options->refuse_missing)
            return kin_sheet_blame(reader->sheet, record, column, refuse_missing(reader, record, column, error), error);
        reader->first_missing = kin_sheet_place(reader->sheet, record, column);
    }
    reader->missing_cells += count;
    reader->blank_rows += count == chosen->feature_count;
    if (count == chosen->feature_count && chosen->options->like)
        return KIN_REFUSE(error, "%s has no value in any of the data's features, so it cannot be an example",
                          kin_sheet_place(reader->sheet, record, KIN_NO_COLUMN).text);
    return KIN_OK;
}

static bool is_word_for_total(const char *text) {
    static const char *const WORDS[] = {"total", "totals", "grand total", "sum", "summe", "gesamt"};
    for (size_t i = 0; i < KIN_COUNT(WORDS); i++)
        if (strcasecmp(text, WORDS[i]) == 0)
            return true;
    return false;
}

/* A row named "Total" whose first number adds up those above, or is left blank because that would make no sense. */
static bool is_total(const kin_row_reader *reader, const kin_record *record, float value) {
    if (reader->rows < 2 || (!isnan(value) && fabs(value - reader->sum) > 1e-3 * fabs(reader->sum)))
        return false;
    for (size_t i = 0; i < kin_sheet_cell_count(reader->sheet, record); i++)
        if (is_word_for_total(kin_cells_at(&record->cells, kin_sheet_column_of_cell(record, i))))
            return true;
    return false;
}

/* A spreadsheet pads a line such as "Source: the 2020 census" with empty cells. */
static bool is_remark(const kin_row_reader *reader, const kin_record *record) {
    const kin_records *records = &reader->sheet->records;
    if (!records->separator || records->width < 2 || *kin_cells_at(&record->cells, 1) ||
        kin_cells_used(&record->cells) != 1)
        return false;
    const char *text = kin_cells_at(&record->cells, 0);
    return kin_cell_kind_of(text) == KIN_CELL_WORD &&
           (record->after_gap || reader->remark_line || strstr(text, ": ") || *text == '#' || *text == '*' ||
            (strchr(text, ' ') && !strchr(kin_cells_at(&records->sample[records->first].cells, 0), ' ')));
}

/* Such a line stands below the header where it marks the columns, or gives "-" as their units. */
static bool holds_only_dashes(const kin_record *record) {
    for (size_t i = 0; i < record->cells.count; i++)
        if (kin_cells_at(&record->cells, i)[strspn(kin_cells_at(&record->cells, i), "-")])
            return false;
    return kin_cells_used(&record->cells) > 1;
}

/* A key that came after the choice is stored until the whole table has shown what it is. */
static kin_status store_text(kin_row_reader *reader, const kin_record *record, kin_error *error) {
    size_t count = 0;
    const size_t *columns = kin_row_reader_others(reader, record, &count);
    for (size_t i = 0; i < count; i++)
        if (columns[i] >= reader->chosen->count || reader->chosen->columns[columns[i]].kept)
            KIN_TRY(kin_text_columns_add(&reader->texts, columns[i], reader->rows,
                                         kin_sheet_text(reader->sheet, record, columns[i]), error));
    return KIN_OK;
}

kin_status kin_row_reader_read(kin_row_reader *reader, const kin_record *record, float *values, kin_error *error) {
    if (reader->rows == 0 && reader->sheet->records.separator && holds_only_dashes(record))
        return KIN_REFUSE(error, "line %zu holds only dashes, so it is no row; remove it", record->line);
    for (size_t i = 0; reader->chosen->absent.count > 0 && i < reader->chosen->dimensions; i++)
        values[i] = NAN;
    size_t missing = 0;
    KIN_TRY(kin_cell_reader_read(&reader->cells, record, values, &missing, error));
    KIN_TRY(store_text(reader, record, error));
    if (missing > 0)
        KIN_TRY(count_missing(reader, record, values, missing, error));
    reader->total_line = is_total(reader, record, values[0]) ? record->line : 0;
    if (missing == 0 || !is_remark(reader, record))
        reader->remark_line = 0;
    else if (reader->remark_line == 0)
        reader->remark_line = record->line;
    reader->sum += isnan(values[0]) ? 0 : values[0];
    reader->rows++;
    return KIN_OK;
}

static kin_status fill_dimensions(const kin_columns *settled, kin_table *table, kin_error *error) {
    uint32_t categories = 0;
    for (const kin_column *about = settled->columns; about < settled->columns + settled->count; about++) {
        if (about->role != KIN_CATEGORIES)
            continue;
        if (categories++ == 0)
            table->category_of = kin_allocate_zeros(table->dimensions, sizeof *table->category_of);
        if (!table->category_of)
            return KIN_FAIL_MEMORY(error);
        for (size_t i = 0; i < kin_value_set_count(&about->values); i++)
            table->category_of[about->dimension + i] = categories;
    }
    const bool has_names =
        (settled->sheet->records.named || categories > 0) && settled->names.count == table->dimensions;
    for (size_t i = 0; has_names && i < settled->names.count; i++)
        KIN_TRY(kin_words_add(&table->names, settled->names.items[i], strlen(settled->names.items[i]), error));
    return KIN_OK;
}

static kin_status fill_texts(kin_text_columns *texts, const kin_columns *settled, kin_table *table, kin_error *error) {
    const size_t fewest_kept = kin_text_columns_fewest_kept(texts, settled->count, table->rows);
    size_t dropped = 0;
    for (size_t column = 0; column < settled->count; column++) {
        if (settled->columns[column].role == KIN_RARE_KEY && kin_text_columns_filled(texts, column) < fewest_kept) {
            dropped++;
        } else if (settled->columns[column].kept) {
            table->id_column = column == settled->id_column ? table->text_count : table->id_column;
            KIN_TRY(kin_text_columns_move(texts, column, kin_sheet_name(settled->sheet, column), table, error));
        }
    }
    if (dropped == 0 || settled->options->like)
        return KIN_OK;
    return kin_table_note(table, error, "the %zu rarest keys are not kept as text, unless --ignore names them",
                          dropped);
}

static kin_status note_missing(const kin_row_reader *reader, kin_table *table, kin_error *error) {
    if (reader->missing_cells == 1)
        KIN_TRY(kin_table_note(table, error, "1 missing cell counts as no evidence (%s)", reader->first_missing.text));
    else if (reader->missing_cells > 1)
        KIN_TRY(kin_table_note(table, error, "%zu missing cells count as no evidence (the first: %s)",
                               reader->missing_cells, reader->first_missing.text));
    if (reader->blank_rows > 0 && reader->chosen->feature_count > 1)
        KIN_TRY(kin_table_note(table, error, "%zu row%s no value in any feature", reader->blank_rows,
                               reader->blank_rows == 1 ? " has" : "s have"));
    return KIN_OK;
}

static kin_status note_skipped(kin_table *table, size_t count, const char *what, kin_error *error) {
    return count > 0 ? kin_table_note(table, error, "skipped %zu %s%s", count, what, kin_plural(count)) : KIN_OK;
}

static kin_status describe_data(const kin_row_reader *reader, const kin_columns *settled, kin_table *table,
                                kin_error *error) {
    const kin_records *records = &reader->sheet->records;
    KIN_TRY(kin_columns_describe(settled, table, error));
    KIN_TRY(note_missing(reader, table, error));
    if (reader->cells.decimal_mark == ',')
        KIN_TRY(kin_table_note(table, error, "decimal commas"));
    if (!records->named)
        KIN_TRY(kin_table_note(table, error, "no header"));
    KIN_TRY(note_skipped(table, records->title_rows, "title line", error));
    KIN_TRY(note_skipped(table, records->comment_rows, "comment", error));
    return note_skipped(table, records->empty_rows, "empty row", error);
}

/* The columns of examples are the data's, so only what the examples lack is worth a note. */
static kin_status describe_examples(const kin_row_reader *reader, kin_table *table, kin_error *error) {
    KIN_TRY(note_missing(reader, table, error));
    if (reader->chosen->absent.count > 0)
        KIN_TRY(kin_table_note(table, error, "no example has %s", reader->chosen->absent.text));
    if (reader->cells.new_values.count > 0)
        KIN_TRY(kin_table_note(table, error, "no row of the data has %s", reader->cells.new_values.text));
    return KIN_OK;
}

kin_status kin_row_reader_end(kin_row_reader *reader, const kin_columns *settled, kin_error *error) {
    const kin_sheet *sheet = reader->sheet;
    if (reader->total_line)
        return KIN_REFUSE(error, "%s is the total of the rows above; remove it",
                          kin_sheet_place(sheet, &(kin_record){.line = reader->total_line}, KIN_NO_COLUMN).text);
    if (reader->remark_line)
        return KIN_REFUSE(error, "line %zu looks like a remark below the table, and not like a row; remove it",
                          reader->remark_line);
    KIN_TRY(kin_cell_reader_end(&reader->cells, error));
    KIN_TRY(kin_rows_end(sheet->reading, error));
    kin_table *table = sheet->reading->table;
    table->has_missing = reader->missing_cells > 0 || settled->absent.count > 0;
    KIN_TRY(fill_dimensions(settled, table, error));
    KIN_TRY(settled->options->like ? describe_examples(reader, table, error)
                                   : describe_data(reader, settled, table, error));
    return fill_texts(&reader->texts, settled, table, error);
}
