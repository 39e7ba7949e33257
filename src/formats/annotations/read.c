/* Tells whether a file of labels or metadata is an array, a table or plain lines, and hands it to that reader. */
#include <strings.h>

#include "base/memory.h"
#include "formats/annotations/annotations.h"
#include "formats/matrices/npy.h"
#include "formats/records/dialects.h"
#include "formats/records/header.h"

enum { TRIED_RECORDS = 5000, FEWEST_RECORDS = 3 };

static kin_status read_npy(kin_annotations *file, kin_error *error) {
    KIN_CLEANUP(kin_cells_free) kin_cells cells = {0};
    kin_source *source = &file->reading.source;
    const size_t rows = file->reading.table->rows;
    kin_matrix matrix;
    KIN_TRY(kin_npy_read_header(source, &matrix, error));
    if (matrix.element == KIN_PICKLED)
        return KIN_REFUSE(error, "holds pickled Python objects; save array.astype(str) instead");
    if (!kin_npy_is_column(&matrix))
        return KIN_REFUSE(error, "the shape (%s) is not one number or string for each row",
                          kin_matrix_shape_text(&matrix).text);
    if (matrix.shape[0] != rows)
        return KIN_REFUSE(error, "has %zu values, but the data has %zu rows", matrix.shape[0], rows);
    KIN_TRY(kin_npy_read_column(source, &matrix, &cells, error));
    file->text.rows = rows;
    return kin_table_take_cells(&file->text, "text", &cells, error);
}

static bool has_one_extension(const char *path, const char *const *extensions, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (kin_has_extension(path, extensions[i]))
            return true;
    return false;
}

/* Prose has commas and quotes of its own, so only a tab or the name of a column shows that a line is a table's. */
static bool first_line_is_of_table(const kin_reading *reading) {
    const kin_source *source = &reading->source;
    char line[256] = "", *rest = NULL;
    memcpy(line, source->bytes, kin_min(source->size, sizeof line - 1));
    line[strcspn(line, "\n")] = '\0';
    const char *tab = strchr(line, '\t'), *id_column = reading->options->id_column;
    if (tab && tab[strspn(tab, "\t ")])
        return true;
    if (!strpbrk(line, ",;|"))
        return false;
    const bool has_spaces = strchr(line, ' ') != NULL;
    for (const char *word = strtok_r(line, ",;|\"", &rest); word; word = strtok_r(NULL, ",;|\"", &rest))
        if (kin_is_usual_name(word) || (!has_spaces && kin_names_ids(word)) ||
            (id_column && strcasecmp(word, id_column) == 0))
            return true;
    return false;
}

/* What one separator makes of the first lines. */
typedef struct {
    bool splits;        /* most records have several cells */
    bool rows_have_ids; /* the records below the first are equally wide, and no two begin with the same cell */
    bool values_repeat; /* in the last column */
    bool has_header;    /* the first record leaves the first column unnamed, or names it as ids */
} trial;

static kin_status count_unique(const kin_cells *cells, size_t *unique, kin_error *error) {
    const kin_text_column column = {.starts = cells->starts, .bytes = cells->bytes, .size = cells->size};
    return kin_count_unique_cells(&column, cells->count, unique, error);
}

static kin_status try_separator(const kin_source *source, char separator, trial *result, kin_error *error) {
    kin_source beginning = {.bytes = source->bytes, .size = kin_min(source->size, KIN_MIB), .ended = true};
    const bool is_cut = beginning.size < source->size || !source->ended;
    KIN_CLEANUP(kin_records_close) kin_records records = {.source = &beginning};
    KIN_CLEANUP(kin_cells_free) kin_cells firsts = {0};
    KIN_CLEANUP(kin_cells_free) kin_cells lasts = {0};
    KIN_TRY(kin_delimited_open(&records, separator, error));
    /* Any other failure only ends the trial. The real reading reports it, if it uses this separator. */
    if (kin_records_sample(&records, TRIED_RECORDS, NULL) == KIN_ERROR_MEMORY)
        return KIN_FAIL_MEMORY(error);
    size_t split_records = 0, width = 0;
    bool equally_wide = true;
    for (size_t i = 0; i + is_cut < records.sample_count; i++) {
        const kin_cells *cells = &records.sample[i].cells;
        const char *first = kin_cells_at(cells, 0), *last = kin_cells_at(cells, cells->count - 1);
        split_records += cells->count > 1;
        if (i == 0 || *first == '#')
            continue;
        equally_wide = equally_wide && cells->count > 1 && (width == 0 || cells->count == width);
        width = cells->count;
        KIN_TRY(kin_cells_add(&firsts, first, strlen(first), error));
        KIN_TRY(kin_cells_add(&lasts, last, strlen(last), error));
    }
    size_t unique_firsts = 0, unique_lasts = 0;
    KIN_TRY(count_unique(&firsts, &unique_firsts, error));
    KIN_TRY(count_unique(&lasts, &unique_lasts, error));
    const kin_cells *top = width > 0 ? &records.sample[0].cells : NULL;
    *result = (trial){
        .has_header = top && (top->count + 1 == width || !*kin_cells_at(top, 0) || kin_names_ids(kin_cells_at(top, 0))),
        .splits = 2 * split_records >= records.sample_count,
        /* A few ids may be doubled by mistake, which the join then names. */
        .rows_have_ids = equally_wide && firsts.count >= FEWEST_RECORDS && 10 * unique_firsts >= 9 * firsts.count,
        .values_repeat = unique_lasts < lasts.count,
    };
    return KIN_OK;
}

/* pandas and R write a row's number or name before its values, under any file name. As whole lines, such labels would
 * all differ. Metadata may be prose, so it counts as such a table only if it begins as those programs' headers do. */
static kin_status read_text(kin_annotations *file, kin_error *error) {
    static const char *const JSON[] = {".jsonl", ".ndjson", ".json"};
    static const char *const TABLES[] = {".csv", ".tsv"};
    const kin_reading *reading = &file->reading;
    const kin_source *source = &reading->source;
    const bool named_as_table = has_one_extension(reading->path, TABLES, KIN_COUNT(TABLES));
    if (has_one_extension(reading->path, JSON, KIN_COUNT(JSON)) || kin_source_starts_with(source, "{\"") ||
        (!named_as_table && first_line_is_of_table(reading)))
        return kin_annotations_read_table(file, '\0', error);
    const bool may_have_ids = file->holds_labels || (source->size > 0 && strchr("\",;", source->bytes[0]));
    for (const char *separator = "\t;,| "; *separator && may_have_ids; separator++) {
        trial result = {0};
        if (memchr(source->bytes, *separator, kin_min(source->size, KIN_MIB)))
            KIN_TRY(try_separator(source, *separator, &result, error));
        if (named_as_table && result.splits && *separator != ' ')
            return kin_annotations_read_table(file, '\0', error);
        if (result.rows_have_ids && (file->holds_labels ? result.values_repeat : result.has_header))
            return kin_annotations_read_table(file, *separator, error);
    }
    if (named_as_table && !file->holds_labels)
        return kin_annotations_read_table(file, '\0', error);
    return kin_annotations_read_lines(file, named_as_table, error);
}

kin_status kin_annotations_read(kin_annotations *file, kin_error *error) {
    kin_source *source = &file->reading.source;
    KIN_TRY(kin_reading_begin(&file->reading, error));
    if (source->size == 0)
        return KIN_REFUSE(error, "is empty");
    if (kin_is_npy(source))
        return read_npy(file, error);
    KIN_TRY(kin_source_decode(source, error));
    KIN_TRY(kin_source_peek(source, KIN_MIB, error));
    return read_text(file, error);
}
