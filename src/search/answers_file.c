/* A file of answers is a table with a column of answers and one of rows or ids. People edit it in spreadsheets, so its
 * separator, its other columns and the spelling of its cells vary. */
#include "search/answers_file.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "base/memory.h"
#include "formats/annotations/matching.h"
#include "formats/records/dialects.h"
#include "search/ids.h"
#include "search/query.h"

enum { LINES_BEFORE_HEADER = 50 };

static bool is_either(const char *cell, const char *name, const char *other) {
    return strcasecmp(cell, name) == 0 || strcasecmp(cell, other) == 0;
}

/* The ids' column may have the name that it has in the data. */
static size_t find_id_column(const kin_cells *header, const kin_data *data) {
    const char *own_name = kin_data_text_name(data, data->table.id_column);
    size_t found = KIN_NO_COLUMN;
    for (size_t column = header->count; column-- > 0;) {
        const char *cell = kin_cells_at(header, column);
        if (own_name && strcasecmp(cell, own_name) == 0 && !is_either(cell, "row", "answer"))
            return column;
        if (is_either(cell, "id", "ids"))
            found = column;
    }
    return found;
}

static size_t find_column(const kin_cells *header, size_t from, const char *name, const char *plural) {
    for (size_t column = from; column < header->count; column++)
        if (strcasecmp(kin_cells_at(header, column), name) == 0)
            return column;
    for (size_t column = from; column < header->count; column++)
        if (strcasecmp(kin_cells_at(header, column), plural) == 0)
            return column;
    return KIN_NO_COLUMN;
}

/* Whether these cells are a header. If so, the file gets its layout from them. */
static bool take_layout(const kin_cells *cells, const kin_data *data, kin_answers_file *file) {
    file->answer_column = find_column(cells, 0, "answer", "answers");
    file->row_column = find_column(cells, 0, "row", "rows");
    file->id_column = find_id_column(cells, data);
    const bool is_header =
        file->answer_column != KIN_NO_COLUMN && (file->row_column != KIN_NO_COLUMN || file->id_column != KIN_NO_COLUMN);
    file->columns = is_header ? cells->count : 0;
    return is_header;
}

/* Splits the first lines with each separator until one of them is a header. `*header_line` stays 0 if none is. */
static kin_status find_header(kin_source *source, const kin_data *data, kin_answers_file *file, size_t *header_line,
                              kin_error *error) {
    KIN_TRY(kin_source_peek(source, KIN_MIB, error));
    for (const char *separator = ",;\t| "; *separator && *header_line == 0; separator++) {
        kin_source beginning = {.bytes = source->bytes, .size = kin_min(source->size, KIN_MIB), .ended = true};
        KIN_CLEANUP(kin_records_close) kin_records trial = {.source = &beginning};
        KIN_TRY(kin_delimited_open(&trial, *separator, error));
        /* Any other failure only ends the trial. The real reading reports it, if this separator is the one. */
        if (kin_records_sample(&trial, LINES_BEFORE_HEADER, NULL) == KIN_ERROR_MEMORY)
            return KIN_FAIL_MEMORY(error);
        for (size_t i = 0; i < trial.sample_count && *header_line == 0; i++) {
            if (take_layout(&trial.sample[i].cells, data, file)) {
                *header_line = trial.sample[i].line;
                file->separator = *separator;
            }
        }
    }
    return KIN_OK;
}

static kin_status parse_answer(const char *cell, kin_role *role, kin_error *error) {
    /* A spreadsheet saves true and false in its own language. */
    static const char *const YES[] = {"yes", "y", "true", "t", "1", "wahr", "vrai", "verdadero", "verdadeiro", "vero"};
    static const char *const NO[] = {"no", "n", "false", "f", "0", "falsch", "faux", "falso"};
    static const char *const SKIP[] = {"skip", "skipped"};
    KIN_OWNED char *word = kin_spelling_key(cell, KIN_SAME_VALUE);
    if (!word)
        return KIN_FAIL_MEMORY(error);
    if (kin_is_one_of(word, YES, KIN_COUNT(YES)))
        *role = KIN_YES;
    else if (kin_is_one_of(word, NO, KIN_COUNT(NO)))
        *role = KIN_NO;
    else if (kin_is_one_of(word, SKIP, KIN_COUNT(SKIP)))
        *role = KIN_SKIPPED;
    else
        return KIN_REFUSE(error, "'%s' is no answer; write yes, no or skip", KIN_SHOW(cell));
    return KIN_OK;
}

/* Returns NaN unless the cell is a whole number under this decimal mark. */
static double whole_number(const char *cell, char decimal_mark) {
    kin_number number;
    const bool is_whole = kin_number_parse(cell, decimal_mark, &number) && !number.unit && number.value >= 0 &&
                          number.value == floor(number.value);
    return is_whole ? number.value : NAN;
}

/* A spreadsheet may write 12 as 12.0, and 1234 as 1,234. Decimal commas come with another separator. */
static kin_status parse_row(const char *cell, char separator, size_t rows, size_t *row, kin_error *error) {
    const double with_point = whole_number(cell, '.'), with_comma = separator == ',' ? NAN : whole_number(cell, ',');
    const double number = isnan(with_point) ? with_comma : with_point;
    if (isnan(number))
        return KIN_REFUSE(error, "'%s' is no row number; rows count from 0 to %zu", KIN_SHOW(cell), rows - 1);
    if (!isnan(with_comma) && with_comma != number)
        return KIN_REFUSE(error, "'%s' could be row %.0f or row %.0f; write it as plain digits", KIN_SHOW(cell), number,
                          with_comma);
    if (number >= (double)rows)
        return KIN_REFUSE(error, "there is no row %s: the %zu rows count from 0 to %zu", KIN_SHOW(cell), rows,
                          rows - 1);
    *row = (size_t)number;
    return KIN_OK;
}

/* A line with both a row and an id shows whether the data has been sorted anew since it was written. */
static kin_status check_id_of_row(const kin_data *data, size_t row, const char *id, kin_error *error) {
    const char *own_id = kin_data_id(data, row);
    if (!own_id || strcmp(own_id, id) == 0)
        return KIN_OK;
    KIN_OWNED char *own_key = kin_spelling_key(own_id, KIN_SAME_ID);
    KIN_OWNED char *key = kin_spelling_key(id, KIN_SAME_ID);
    if (!own_key || !key)
        return KIN_FAIL_MEMORY(error);
    if (strcmp(own_key, key) != 0)
        return KIN_REFUSE(error, "row %zu has the id '%s', not '%s'; remove the column that is out of date", row,
                          KIN_SHOW(own_id), KIN_SHOW(id));
    return KIN_OK;
}

/* The role of a line whose answer is still blank. Its row or id is checked, and then the line is dropped. */
static const kin_role UNANSWERED = KIN_EXCLUDED;

/* A line that has only an id gets KIN_NO_ROW, and its id is added to `ids`, so that all are found in one pass. */
static kin_status read_line(const kin_record *record, const kin_data *data, kin_answers_file *file, kin_cells *ids,
                            kin_error *error) {
    const char *row = kin_cells_at(&record->cells, file->row_column),
               *id = kin_cells_at(&record->cells, file->id_column);
    const char *answer = kin_cells_at(&record->cells, file->answer_column);
    const bool is_blank = !*answer || strcmp(answer, "NA") == 0; /* as R writes it */
    const bool is_comment = is_blank && *kin_cells_at(&record->cells, 0) == '#';
    const bool repeats_header =
        is_either(answer, "answer", "answers") && (!*row || is_either(row, "row", "rows")) &&
        (file->id_column == KIN_NO_COLUMN || find_id_column(&record->cells, data) == file->id_column);
    if (is_comment || repeats_header || (is_blank && !*row && !*id))
        return KIN_OK;
    /* A stray separator in another column before these would have shifted them. */
    const size_t own_columns = 1 + (file->row_column != KIN_NO_COLUMN) + (file->id_column != KIN_NO_COLUMN);
    const bool own_columns_lead = file->answer_column < own_columns && (!*row || file->row_column < own_columns) &&
                                  (!*id || file->id_column < own_columns);
    if (kin_cells_used(&record->cells) > file->columns && !own_columns_lead)
        return KIN_REFUSE(error, "has more fields than the header; a cell that holds the separator needs quotes");
    kin_answer_line line = {.row = KIN_NO_ROW, .role = UNANSWERED, .line = record->line};
    if (!is_blank)
        KIN_TRY(parse_answer(answer, &line.role, error));
    if (!*row && !*id)
        return KIN_REFUSE(error, "the answer has no %s", file->row_column == KIN_NO_COLUMN ? "id" : "row");
    if (*row)
        KIN_TRY(parse_row(row, file->separator, data->table.rows, &line.row, error));
    if (*id)
        KIN_TRY(*row ? check_id_of_row(data, line.row, id, error) : kin_cells_add(ids, id, strlen(id), error));
    if (!kin_reserve(&file->items, &file->capacity, file->count + 1, sizeof *file->items))
        return KIN_FAIL_MEMORY(error);
    file->items[file->count++] = line;
    return KIN_OK;
}

static kin_status blame_line(size_t line, kin_status status, kin_error *error) {
    if (status == KIN_ERROR_INPUT)
        kin_error_prefix(error, "line %zu", line);
    return status;
}

static kin_status find_rows_of_ids(const kin_cells *ids, const kin_data *data, kin_answers_file *file,
                                   kin_error *error) {
    KIN_OWNED const char **texts = kin_allocate(ids->count, sizeof *texts);
    KIN_OWNED size_t *rows = kin_allocate_zeros(ids->count, sizeof *rows);
    if (!texts || !rows)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < ids->count; i++)
        texts[i] = kin_cells_at(ids, i);
    size_t refused = 0, next_id = 0;
    const kin_status status = kin_data_find_ids(data, texts, ids->count, rows, &refused, error);
    for (kin_answer_line *line = file->items; line < file->items + file->count; line++) {
        if (line->row != KIN_NO_ROW)
            continue;
        if (status != KIN_OK && next_id == refused)
            return blame_line(line->line, status, error);
        line->row = rows[next_id++];
    }
    return status;
}

static kin_status read_lines(kin_reading *reading, const kin_data *data, kin_answers_file *file, kin_error *error) {
    KIN_CLEANUP(kin_records_close) kin_records records = {.source = &reading->source};
    KIN_CLEANUP(kin_cells_free) kin_cells ids = {0};
    size_t header_line = 0;
    KIN_TRY(kin_reading_begin(reading, error));
    KIN_TRY(kin_source_decode(&reading->source, error));
    KIN_TRY(find_header(&reading->source, data, file, &header_line, error));
    KIN_TRY(kin_delimited_open(&records, file->separator, error));
    for (kin_record *record = &records.latest;;) {
        kin_cells_keep_first(&record->cells, 0);
        KIN_TRY(records.pull(&records, record, error));
        if (record->cells.count == 0)
            break;
        if (header_line == 0)
            return KIN_REFUSE(error, "line %zu: the header must be row,answer or id,answer", record->line);
        if (record->line == header_line &&
            find_column(&record->cells, file->answer_column + 1, "answer", "answer") != KIN_NO_COLUMN)
            return KIN_REFUSE(error, "line %zu: two columns are named answer; rename one", record->line);
        kin_role role = UNANSWERED;
        if (record->line < header_line &&
            parse_answer(kin_cells_at(&record->cells, file->answer_column), &role, NULL) == KIN_OK)
            return KIN_REFUSE(error, "line %zu: an answer stands above the header", record->line);
        if (record->line > header_line)
            KIN_TRY(blame_line(record->line, read_line(record, data, file, &ids, error), error));
    }
    return ids.count > 0 ? find_rows_of_ids(&ids, data, file, error) : KIN_OK;
}

static int by_line(const void *left, const void *right) {
    const kin_answer_line *a = left, *b = right;
    return (a->line > b->line) - (a->line < b->line);
}

static int by_row_and_line(const void *left, const void *right) {
    const kin_answer_line *a = left, *b = right;
    return a->row != b->row ? (a->row > b->row) - (a->row < b->row) : by_line(a, b);
}

static const char *answer_word(kin_role role) {
    return role == KIN_YES ? "yes" : role == KIN_NO ? "no" : "skip";
}

/* Keeps the last answer about each row. To answer a row that was skipped is no contradiction. */
static kin_status keep_last_answers(const char *path, kin_answers_file *file, kin_error *error) {
    if (file->count == 0)
        return KIN_OK;
    qsort(file->items, file->count, sizeof *file->items, by_row_and_line);
    kin_list contradictions = {0};
    size_t kept = 0;
    for (size_t i = 0; i < file->count; i++) {
        const kin_answer_line later = file->items[i];
        if (later.role == UNANSWERED)
            continue;
        if (kept > 0 && file->items[kept - 1].row == later.row) {
            const kin_answer_line earlier = file->items[--kept];
            if (earlier.role != later.role && earlier.role != KIN_SKIPPED)
                kin_list_add(&contradictions, "row %zu (%s on line %zu, %s on line %zu)", later.row,
                             answer_word(earlier.role), earlier.line, answer_word(later.role), later.line);
        }
        file->items[kept++] = later;
    }
    file->count = kept;
    qsort(file->items, file->count, sizeof *file->items, by_line);
    if (contradictions.count == 0)
        return KIN_OK;
    return kin_words_add_format(&file->notes, error,
                                "%s: where answers contradict each other, the later line counts: %s", path,
                                contradictions.text);
}

kin_status kin_answers_file_read(const char *path, const kin_data *data, kin_answers_file *file, kin_error *error) {
    *file = (kin_answers_file){
        .separator = ',', .row_column = KIN_NO_COLUMN, .id_column = KIN_NO_COLUMN, .answer_column = KIN_NO_COLUMN};
    if (kin_group_size(data->group) > 1 && kin_is_stream(path))
        return KIN_REFUSE(error, "%s: several processes cannot share a pipe; give a file", path);
    kin_reading reading = {.path = path};
    KIN_TRY(kin_reading_end(&reading, read_lines(&reading, data, file, error), error));
    return keep_last_answers(path, file, error);
}

void kin_answers_file_free(kin_answers_file *file) {
    free(file->items);
    kin_words_free(&file->notes);
    *file = (kin_answers_file){0};
}

kin_status kin_query_add_answers(kin_query *query, const char *path, kin_error *error) {
    KIN_CLEANUP(kin_answers_file_free) kin_answers_file file = {0};
    KIN_TRY(kin_answers_file_read(path, query->data, &file, error));
    KIN_OWNED unsigned char *earlier_marks = kin_allocate(file.count, sizeof *earlier_marks);
    if (!earlier_marks)
        return KIN_FAIL_MEMORY(error);
    const size_t earlier_count = query->answered.count;
    for (size_t i = 0; i < file.count; i++) {
        const kin_answer_line *line = &file.items[i];
        earlier_marks[i] = query->marks[line->row];
        kin_error fault;
        const kin_status status = kin_query_add_rows(query, line->role, &line->row, 1, &fault);
        if (status == KIN_OK)
            continue;
        /* A file that is refused leaves the query as it was. */
        for (size_t added = 0; added < i; added++)
            query->marks[file.items[added].row] = earlier_marks[added];
        query->answered.count = earlier_count;
        if (status == KIN_ERROR_MEMORY)
            return KIN_FAIL_MEMORY(error);
        return KIN_REFUSE(error, "%s: line %zu: %s", path, line->line, fault.message);
    }
    for (size_t i = 0; i < file.notes.count; i++)
        KIN_TRY(kin_words_add(&query->notes, file.notes.items[i], strlen(file.notes.items[i]), error));
    return KIN_OK;
}
