/* A file of one label or text a line. The data's length helps to tell whether empty lines and the first line count. */
#include <strings.h>

#include "base/memory.h"
#include "base/options.h"
#include "formats/annotations/annotations.h"
#include "formats/records/header.h"

enum { MOST_TITLE_LINES = 8 };

/* Takes off the quotes that a spreadsheet puts around a cell, unless they are part of the text. */
static void unquote_last(kin_cells *lines) {
    char *text = lines->bytes + lines->starts[lines->count - 1];
    const size_t length = strlen(text);
    if (length < 2 || text[0] != '"' || text[length - 1] != '"')
        return;
    for (size_t i = 1; i + 1 < length; i++)
        if (text[i] == '"' && (text[++i] != '"' || i + 1 == length))
            return;
    char *to = text;
    for (size_t i = 1; i + 1 < length; i += text[i] == '"' ? 2 : 1)
        *to++ = text[i];
    *to++ = '\0';
    lines->size = (size_t)(to - lines->bytes);
}

typedef struct {
    kin_cells texts;
    size_t used; /* without the empty lines at the end; pandas writes an empty cell as "", which is no empty line */
} file_lines;

static void free_file_lines(file_lines *lines) {
    kin_cells_free(&lines->texts);
}

static kin_status split_lines(kin_reading *reading, file_lines *lines, kin_error *error) {
    kin_source *source = &reading->source;
    kin_cells *texts = &lines->texts;
    for (;;) {
        size_t end = 0;
        KIN_TRY(kin_fail_if_stopped(reading->options->stop_flag, error));
        KIN_TRY(kin_source_peek_line(source, 0, texts->count + 1, &end, error));
        if (source->size == 0 || (source->size == 1 && source->bytes[0] == '\x1A'))
            return KIN_OK;
        KIN_TRY(kin_cells_add_trimmed(texts, (const char *)source->bytes, end, error));
        if (*kin_cells_at(texts, texts->count - 1))
            lines->used = texts->count;
        unquote_last(texts);
        kin_source_advance(source, kin_min(end + 1, source->size));
    }
}

static size_t count_filled(const file_lines *lines, size_t from) {
    size_t filled = 0;
    for (size_t i = from; i < lines->used; i++)
        filled += *kin_cells_at(&lines->texts, i) != '\0';
    return filled;
}

/* Whether the lines from this one on are as many as the data's rows, with the empty ones or without them. An empty last
 * line is more likely a slip than a row without text, and would hide a missing line. */
static bool rows_fit(const file_lines *lines, size_t from, size_t rows) {
    return lines->used == from + rows || count_filled(lines, from) == rows;
}

static bool is_word_above_numbers(const file_lines *lines, size_t top) {
    size_t numbers = 0;
    for (size_t i = top + 1; i < lines->used; i++) {
        const char *text = kin_cells_at(&lines->texts, i);
        if (kin_is_number(text))
            numbers++;
        else if (!kin_is_missing_word(text))
            return false;
    }
    return numbers > 1 && kin_cell_kind_of(kin_cells_at(&lines->texts, top)) == KIN_CELL_WORD;
}

/* Returns the line after a title and header, or after comments such as numpy.savetxt's header, if the rest is as long
 * as the data. Returns 0 otherwise. */
static size_t pass_title(const kin_annotations *file, const file_lines *lines) {
    const kin_table *data = file->reading.table;
    bool only_comments = true;
    for (size_t i = 0; i < MOST_TITLE_LINES && i < lines->used; i++) {
        const char *text = kin_cells_at(&lines->texts, i);
        bool recurs = false;
        for (size_t below = i + 1; *text && !recurs && below < lines->used; below++)
            recurs = strcmp(kin_cells_at(&lines->texts, below), text) == 0;
        if (recurs)
            break;
        only_comments = only_comments && (!*text || *text == '#');
        const bool ends_title = only_comments || kin_names_column(text, data) || is_word_above_numbers(lines, i);
        if (*text && ends_title && rows_fit(lines, i + 1, data->rows))
            return i + 1;
    }
    return 0;
}

/* Sets `*first` to the line after the header, or to 0 if there is none. */
static kin_status find_first_row(const kin_annotations *file, const file_lines *lines, bool is_table, size_t *first,
                                 kin_error *error) {
    static const char *const DEFAULT_NAMES[] = {"0", "x", "V1"}; /* of pandas and R, for a column without a name */
    const kin_reading *reading = &file->reading;
    const size_t rows = reading->table->rows;
    size_t top = 0;
    while (top < lines->used && !*kin_cells_at(&lines->texts, top))
        top++;
    const char *text = kin_cells_at(&lines->texts, top), *id_column = reading->options->id_column;
    kin_top_cell verdict = KIN_TOP_RECURS;
    KIN_TRY(kin_compare_top_cell(&lines->texts, top, &verdict, error));
    const bool is_unique = verdict != KIN_TOP_RECURS;
    const bool is_sure = is_unique && (is_word_above_numbers(lines, top) || kin_is_usual_name(text) ||
                                       (id_column && strcasecmp(text, id_column) == 0));
    const bool is_likely =
        file->holds_labels && is_unique && (verdict == KIN_TOP_STANDS_OUT || kin_names_column(text, reading->table));
    const bool is_possible = (is_unique && (is_table || file->holds_labels)) ||
                             (is_table && kin_is_one_of(text, DEFAULT_NAMES, KIN_COUNT(DEFAULT_NAMES)));
    const bool fits_as_header = rows_fit(lines, top + 1, rows), fits_as_row = rows_fit(lines, 0, rows);
    *first = fits_as_row || (is_sure && fits_as_header) ? 0 : pass_title(file, lines);
    if (*first > 0)
        return KIN_OK;
    if (is_sure) {
        *first = top + 1;
    } else if (fits_as_header && (is_likely || (is_possible && !fits_as_row))) {
        *first = top + 1;
        return kin_table_note(reading->table, error, "line %zu of %s, '%s', is taken as its header", top + 1,
                              reading->path, KIN_SHOW(text));
    } else if (fits_as_row && is_likely) {
        return KIN_REFUSE(error,
                          "line %zu, '%s', looks like a header, which leaves %zu labels for the data's %zu rows; if it "
                          "is a label, put a line that says label above it",
                          top + 1, KIN_SHOW(text), rows - 1, rows);
    }
    return KIN_OK;
}

kin_status kin_annotations_read_lines(kin_annotations *file, bool is_table, kin_error *error) {
    KIN_CLEANUP(free_file_lines) file_lines lines = {0};
    KIN_CLEANUP(kin_cells_free) kin_cells kept = {0};
    const size_t rows = file->reading.table->rows;
    size_t first = 0;
    KIN_TRY(split_lines(&file->reading, &lines, error));
    KIN_TRY(find_first_row(file, &lines, is_table, &first, error));
    const size_t filled = count_filled(&lines, first);
    if (!rows_fit(&lines, first, rows))
        return KIN_REFUSE(error, "has %zu line%s%s%s, but the data has %zu rows%s", filled, kin_plural(filled),
                          first + filled < lines.texts.count ? " with text" : "", first ? " below its header" : "",
                          rows, filled == rows + 1 && !first ? "; if the first is a header, remove it" : "");
    const bool empty_lines_are_rows = filled != rows;
    for (size_t i = first; kept.count < rows; i++) {
        const char *text = kin_cells_at(&lines.texts, i);
        if (*text || empty_lines_are_rows)
            KIN_TRY(kin_cells_add(&kept, text, strlen(text), error));
    }
    const char *name = first ? kin_cells_at(&lines.texts, first - 1) : "";
    name += strspn(name, "# ");
    file->text.rows = rows;
    file->has_header = first > 0;
    return kin_table_take_cells(&file->text, *name ? name : "text", &kept, error);
}
