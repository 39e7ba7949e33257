/* Reads records into features and text in one pass. The sample has fixed each column's role, and any later cell that
 * contradicts it ends in a message: nothing is retyped, dropped or filled in. */
#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "base/memory.h"
#include "formats/columns/columns.h"

/* What a feature's cells have shown so far. */
typedef struct {
    const char *unit;
    size_t doubtful_line; /* the first with a number like 1,234 */
    bool fraction, surely_grouped;
} spelling;

typedef struct {
    size_t column;
    kin_cells cells;
    size_t kinds[KIN_CELL_KINDS];
    size_t odd_line, odd_row; /* the first cell that is no number */
} text_column;

typedef struct {
    kin_reading *reading;
    kin_records records;
    kin_columns chosen;
    spelling *spellings;
    text_column *texts;
    size_t text_count, text_capacity, columns_seen;
    size_t rows;
    double sum;        /* of the first dimension */
    size_t total_line; /* the latest row's, if it adds up those above */
} tabular;

static void free_tabular(tabular *sheet) {
    for (size_t i = 0; i < sheet->text_count; i++)
        kin_cells_free(&sheet->texts[i].cells);
    free(sheet->texts);
    free(sheet->spellings);
    kin_columns_free(&sheet->chosen);
    kin_records_close(&sheet->records);
}

static kin_status blame(const tabular *sheet, size_t line, size_t column, kin_status status, kin_error *error) {
    if (status != KIN_OK && sheet->records.named)
        kin_error_prefix(error, "line %zu, column '%s'", line, KIN_SHOW(sheet->records.names.list.items[column]));
    else if (status != KIN_OK)
        kin_error_prefix(error, "line %zu, column %zu", line, column + 1);
    return status;
}

static kin_status refuse_cell(const tabular *sheet, size_t column, const char *text, kin_error *error) {
    const kin_excerpt name = kin_excerpt_of(sheet->records.names.list.items[column], SIZE_MAX);
    if (!*text)
        return KIN_REFUSE(error, "the value is missing; fill it in, remove the row, or pass --ignore '%s'", name.text);
    if (kin_is_number(text))
        return KIN_REFUSE(error, "'%s' does not have the decimal %s of the other numbers", KIN_SHOW(text),
                          sheet->chosen.decimal_mark == ',' ? "comma" : "point");
    return KIN_REFUSE(error, "'%s' is not a number; correct it, remove the row, or pass --ignore '%s'", KIN_SHOW(text),
                      name.text);
}

static kin_status refuse_doubtful(const char *example, kin_error *error) {
    return KIN_REFUSE(error,
                      "the mark in %s could be a decimal mark or a thousands separator; save the table with commas "
                      "between fields, decimal points and no thousands separators",
                      example);
}

/* Until some number shows the decimal mark, 1.234 is taken as written, except where semicolons hint at commas. */
static kin_status learn_decimal_mark(tabular *sheet, const char *text, kin_error *error) {
    kin_number as_point, as_comma;
    const bool point = kin_number_parse(text, '.', &as_point), comma = kin_number_parse(text, ',', &as_comma);
    if (point && comma && (as_point.doubtful || (as_comma.doubtful && sheet->records.separator == ';')))
        return refuse_doubtful(KIN_SHOW(text), error);
    if (point != comma || (point && as_point.fraction))
        sheet->chosen.decimal_mark = point ? '.' : ',';
    return KIN_OK;
}

static kin_status read_number(tabular *sheet, const kin_record *record, size_t feature, float *value,
                              kin_error *error) {
    const size_t column = sheet->chosen.features[feature];
    const char *text = kin_cells_at(&record->cells, column);
    if (!sheet->chosen.decimal_mark && strpbrk(text, ".,"))
        KIN_TRY(learn_decimal_mark(sheet, text, error));
    kin_number number;
    if (!kin_number_parse(text, sheet->chosen.decimal_mark == ',' ? ',' : '.', &number)) {
        const bool is_true = strcasecmp(text, "true") == 0, is_truth = is_true || strcasecmp(text, "false") == 0;
        *value = is_true ? 1 : 0;
        return is_truth && sheet->chosen.columns[column].kind == KIN_CELL_WORD
                   ? KIN_OK
                   : refuse_cell(sheet, column, text, error);
    }
    *value = (float)number.value;
    if (!isfinite(*value))
        return KIN_REFUSE(error, "%s is beyond the range of 32-bit floats; rescale the column", KIN_SHOW(text));
    spelling *seen = &sheet->spellings[feature];
    if (sheet->rows > 0 && number.unit != seen->unit)
        return KIN_REFUSE(error, "'%s' does not have the unit of the cells above (%s)", KIN_SHOW(text),
                          seen->unit ? seen->unit : "none");
    seen->unit = number.unit;
    seen->fraction |= number.fraction;
    seen->surely_grouped |= number.grouped && !number.doubtful;
    if (number.doubtful && seen->doubtful_line == 0)
        seen->doubtful_line = record->line;
    return KIN_OK;
}

static kin_status read_vector(const char *text, size_t length, float *values, kin_error *error) {
    const kin_vector_shape shape = kin_vector_parse(text, values, length);
    if (!*text)
        return KIN_REFUSE(error, "the vector is missing; fill it in or remove the row");
    if (shape.fault && strncmp(shape.fault, "...", 3) == 0)
        return KIN_REFUSE(error, "the vector was saved with '...' in place of its middle; save array.tolist() instead");
    if (shape.fault && !*shape.fault)
        return KIN_REFUSE(error, "the vector is cut short after %zu values", shape.length);
    if (shape.fault)
        return KIN_REFUSE(error, "the vector cannot be read at '%s'", KIN_SHOW(shape.fault));
    if (shape.length != length)
        return KIN_REFUSE(error, "the vector has %zu value%s, not %zu", shape.length, kin_plural(shape.length), length);
    for (size_t i = 0; i < length; i++)
        if (!isfinite(values[i]))
            return KIN_REFUSE(error, "dimension %zu is %s", i,
                              isnan(values[i]) ? "not a number" : "infinite, or too large for a 32-bit float");
    return KIN_OK;
}

static kin_status add_text(tabular *sheet, text_column *text, const char *cell, size_t line, kin_error *error) {
    if (sheet->chosen.columns[text->column].role == KIN_WORDS) {
        const kin_cell_kind kind = *cell ? kin_cell_kind_of(cell) : KIN_CELL_GAP;
        text->kinds[kind]++;
        if (kind != KIN_CELL_NUMBER && text->odd_line == 0) {
            text->odd_line = line;
            text->odd_row = text->cells.count;
        }
    }
    return kin_cells_add(&text->cells, cell, strlen(cell), error);
}

static kin_status open_text_columns(tabular *sheet, kin_error *error) {
    KIN_TRY(kin_columns_extend(&sheet->chosen, &sheet->records, error));
    for (; sheet->columns_seen < sheet->chosen.count; sheet->columns_seen++) {
        if (!sheet->chosen.columns[sheet->columns_seen].kept)
            continue;
        if (sheet->text_count == KIN_MAX_TEXT_COLUMNS)
            return KIN_REFUSE(error, "has more text columns than the limit of %zu", KIN_MAX_TEXT_COLUMNS);
        if (!kin_reserve(&sheet->texts, &sheet->text_capacity, sheet->text_count + 1, sizeof *sheet->texts))
            return KIN_FAIL_MEMORY(error);
        text_column *text = &sheet->texts[sheet->text_count++];
        *text = (text_column){.column = sheet->columns_seen};
        while (text->cells.count < sheet->rows)
            KIN_TRY(add_text(sheet, text, "", sheet->records.sample[0].line, error));
    }
    return KIN_OK;
}

static bool is_total(const tabular *sheet, const kin_record *record, float value) {
    static const char *const WORDS[] = {"total", "totals", "grand total", "sum", "summe", "gesamt"};
    if (sheet->rows < 2 || fabs(value - sheet->sum) > 1e-3 * fabs(sheet->sum))
        return false;
    for (size_t i = 0; i < sheet->text_count; i++)
        for (size_t word = 0; word < KIN_COUNT(WORDS); word++)
            if (strcasecmp(kin_cells_at(&record->cells, sheet->texts[i].column), WORDS[word]) == 0)
                return true;
    return false;
}

static kin_status read_record(tabular *sheet, const kin_record *record, kin_error *error) {
    const kin_columns *chosen = &sheet->chosen;
    float *values = NULL;
    KIN_TRY(open_text_columns(sheet, error));
    KIN_TRY(kin_rows_add(sheet->reading, 1, &values, error));
    for (size_t i = 0; i < chosen->feature_count; i++) {
        const size_t column = chosen->features[i];
        const kin_status status = chosen->vector_length > 0 ? read_vector(kin_cells_at(&record->cells, column),
                                                                          chosen->vector_length, values, error)
                                                            : read_number(sheet, record, i, &values[i], error);
        if (status != KIN_OK)
            return blame(sheet, record->line, column, status, error);
    }
    for (size_t i = 0; i < sheet->text_count; i++)
        KIN_TRY(add_text(sheet, &sheet->texts[i], kin_cells_at(&record->cells, sheet->texts[i].column), record->line,
                         error));
    sheet->total_line = is_total(sheet, record, values[0]) ? record->line : 0;
    sheet->sum += values[0];
    sheet->rows++;
    return KIN_OK;
}

/* The faults that show only once every row has been seen. */
static kin_status check_whole(const tabular *sheet, kin_error *error) {
    if (sheet->total_line)
        return KIN_REFUSE(error, "line %zu is the total of the rows above; remove it", sheet->total_line);
    for (size_t i = 0; i < sheet->chosen.feature_count; i++) {
        const spelling *seen = &sheet->spellings[i];
        const char *example = sheet->chosen.decimal_mark == ',' ? "a number like 1.234" : "a number like 1,234";
        if (seen->doubtful_line && seen->fraction && !seen->surely_grouped)
            return blame(sheet, seen->doubtful_line, sheet->chosen.features[i], refuse_doubtful(example, error), error);
    }
    for (size_t i = 0; i < sheet->text_count; i++) {
        const text_column *text = &sheet->texts[i];
        if (kin_prevailing_kind(text->kinds) == KIN_CELL_NUMBER)
            return blame(sheet, text->odd_line, text->column,
                         refuse_cell(sheet, text->column, kin_cells_at(&text->cells, text->odd_row), error), error);
    }
    return KIN_OK;
}

static kin_status note_skipped(kin_table *table, size_t count, const char *what, kin_error *error) {
    return count > 0 ? kin_table_note(table, error, "skipped %zu %s%s", count, what, kin_plural(count)) : KIN_OK;
}

static kin_status fill_table(tabular *sheet, kin_error *error) {
    kin_table *table = sheet->reading->table;
    const kin_records *records = &sheet->records;
    char *const *names = records->names.list.items;
    for (size_t i = 0; records->named && sheet->chosen.vector_length == 0 && i < sheet->chosen.feature_count; i++) {
        const char *name = names[sheet->chosen.features[i]];
        KIN_TRY(kin_words_add(&table->names, name, strlen(name), error));
    }
    for (size_t i = 0; i < sheet->text_count; i++) {
        text_column *text = &sheet->texts[i];
        if (text->kinds[KIN_CELL_WORD] > 0)
            sheet->chosen.columns[text->column].kind = KIN_CELL_WORD;
        KIN_TRY(kin_table_take_cells(table, names[text->column], &text->cells, error));
    }
    KIN_TRY(kin_columns_describe(&sheet->chosen, records, table, error));
    if (!records->named)
        KIN_TRY(kin_table_note(table, error, "no header"));
    KIN_TRY(note_skipped(table, records->title_rows, "title line", error));
    KIN_TRY(note_skipped(table, records->comment_rows, "comment", error));
    return note_skipped(table, records->empty_rows, "empty row", error);
}

/* The data's own names settle it for a table of examples, even where they are numbers. */
static bool has_names_of(const kin_cells *cells, const kin_table *like) {
    size_t matched = 0;
    for (size_t i = 0; like && matched < like->names.count && i < cells->count; i++)
        matched += strcmp(kin_cells_at(cells, i), like->names.items[matched]) == 0;
    return matched > 0 && matched == like->names.count;
}

static kin_status read_header(kin_records *records, const kin_read_options *options, kin_error *error) {
    kin_heading verdict = KIN_NO_HEADER;
    KIN_TRY(kin_heading_settle(records, options, &verdict, error));
    const kin_record *top = &records->sample[records->first];
    const bool alone = records->first + 1 == records->sample_count;
    const bool is_header =
        verdict == KIN_HEADER || (verdict == KIN_HEADER_OR_WORDS && alone) || has_names_of(&top->cells, options->like);
    if (!is_header && verdict == KIN_HEADER_OR_NUMBERS)
        return KIN_REFUSE(error, "line %zu could be column names or a row; give the table a header of words",
                          top->line);
    if (is_header && alone)
        return KIN_REFUSE(error, "has a header but no rows");
    KIN_TRY(kin_records_check_width(records, top, error));
    records->first += is_header;
    return kin_heading_name_columns(records, is_header ? top : NULL, error);
}

kin_status kin_read_records(kin_reading *reading, kin_error *error) {
    KIN_CLEANUP(free_tabular) tabular sheet = {.reading = reading};
    kin_records *records = &sheet.records;
    KIN_TRY(kin_source_decode(&reading->source, error));
    KIN_TRY(kin_records_open(records, reading, true, error));
    if (records->separator)
        KIN_TRY(read_header(records, reading->options, error));
    KIN_TRY(kin_columns_choose(&sheet.chosen, records, reading->options, error));
    sheet.spellings = kin_allocate_zeros(sheet.chosen.feature_count, sizeof *sheet.spellings);
    if (!sheet.spellings)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(kin_rows_begin(reading, KIN_UNKNOWN_ROWS, kin_max(sheet.chosen.vector_length, sheet.chosen.feature_count),
                           error));
    for (const kin_record *record = NULL;;) {
        KIN_TRY(kin_records_next(records, &record, error));
        if (!record)
            break;
        KIN_TRY(read_record(&sheet, record, error));
    }
    KIN_TRY(check_whole(&sheet, error));
    KIN_TRY(kin_rows_end(reading, error));
    return fill_table(&sheet, error);
}
