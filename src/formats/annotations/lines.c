/* A file of one label or text a line. Only its length says whether empty lines and the first line count. */
#include <strings.h>

#include "base/memory.h"
#include "formats/annotations/annotations.h"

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

static kin_status split_lines(kin_source *source, kin_cells *lines, kin_error *error) {
    for (;;) {
        size_t end = 0;
        KIN_TRY(kin_source_peek_line(source, 0, lines->count + 1, &end, error));
        if (source->size == 0 || (source->size == 1 && source->bytes[0] == '\x1A'))
            return KIN_OK;
        KIN_TRY(kin_cells_add_trimmed(lines, (const char *)source->bytes, end, error));
        unquote_last(lines);
        kin_source_advance(source, kin_min(end + 1, source->size));
    }
}

static bool starts_with_name(const kin_cells *lines, const char *id_column) {
    const char *first = kin_cells_at(lines, 0);
    bool numbers_follow = lines->count > 2 && kin_cell_kind_of(first) == KIN_CELL_WORD;
    for (size_t i = 1; i < lines->count; i++) {
        const char *line = kin_cells_at(lines, i);
        if (strcmp(line, first) == 0)
            return false;
        numbers_follow = numbers_follow && (!*line || kin_is_number(line));
    }
    return numbers_follow || kin_is_usual_name(first) || (id_column && strcasecmp(first, id_column) == 0);
}

kin_status kin_annotations_read_lines(kin_reading *reading, kin_table *notes, kin_error *error) {
    KIN_CLEANUP(kin_cells_free) kin_cells lines = {0};
    KIN_CLEANUP(kin_cells_free) kin_cells kept = {0};
    KIN_TRY(split_lines(&reading->source, &lines, error));
    const size_t first = starts_with_name(&lines, reading->options->id_column), count = lines.count - first;
    size_t filled = 0;
    for (size_t i = first; i < lines.count; i++)
        filled += *kin_cells_at(&lines, i) != '\0';
    /* An empty last line is more likely a slip than a row without text, and would hide a missing line. */
    const bool gaps_are_rows = filled != notes->rows && kin_cells_used(&lines) == first + notes->rows;
    if (filled != notes->rows && !gaps_are_rows)
        return KIN_REFUSE(error, "has %zu line%s%s%s, but the data has %zu rows%s", filled, kin_plural(filled),
                          filled < count ? " with text" : "", first ? " below its header" : "", notes->rows,
                          filled == notes->rows + 1 && !first ? "; if the first is a header, remove it" : "");
    for (size_t i = first; kept.count < notes->rows; i++) {
        const char *line = kin_cells_at(&lines, i);
        if (*line || gaps_are_rows)
            KIN_TRY(kin_cells_add(&kept, line, strlen(line), error));
    }
    return kin_table_take_cells(notes, first ? kin_cells_at(&lines, 0) : "text", &kept, error);
}
