/* Whether the first record of delimited text is a header or a row. records/header.c judges that from the numbers below
 * it. This file settles the cases in which numbers cannot tell: tables of words, gaps, and tables of examples. */
#include "formats/columns/sheet.h"
#include "formats/records/header.h"

/* The data's own names settle it for a table of examples, even where they are numbers. */
static bool has_names_of(const kin_cells *cells, const kin_table *like) {
    size_t matched = 0;
    for (size_t i = 0; matched < like->names.count && i < cells->count; i++)
        matched += strcmp(kin_cells_at(cells, i), like->names.items[matched]) == 0;
    return matched > 0 && matched == like->names.count;
}

static bool names_a_text_column_of(const kin_cells *cells, const kin_table *like) {
    for (size_t i = 0; i < cells->count; i++)
        if (kin_table_has_text(like, kin_cells_at(cells, i)))
            return true;
    return false;
}

static bool equals_first(const kin_records *records, size_t at) {
    const kin_cells *first = &records->sample[records->first].cells, *cells = &records->sample[at].cells;
    return cells->size == first->size && memcmp(cells->bytes, first->bytes, first->size) == 0;
}

/* A few copies of the first record may be the headers of files that were joined. */
static bool has_few_copies(const kin_records *records) {
    enum { FEWEST_ROWS_PER_HEADER = 12 };
    size_t copies = 0;
    for (size_t i = records->first + 1; i < records->sample_count; i++)
        copies += equals_first(records, i);
    return records->width > 1 && copies * FEWEST_ROWS_PER_HEADER < records->sample_count;
}

/* In how many columns the word of record `at` also stands in another row below the first record. */
static size_t count_recurring_words(const kin_records *records, size_t at) {
    const bool copies_count = !has_few_copies(records);
    size_t count = 0;
    for (size_t column = 0; column < records->width; column++) {
        const char *word = kin_cells_at(&records->sample[at].cells, column);
        bool recurs = false;
        for (size_t i = records->first + 1; *word && !recurs && i < records->sample_count; i++)
            recurs = i != at && strcmp(word, kin_cells_at(&records->sample[i].cells, column)) == 0 &&
                     (copies_count || !equals_first(records, i));
        count += recurs;
    }
    return count;
}

/* A row of categories shares its words with other rows, and a header shares few or none. */
static bool stands_apart(const kin_records *records) {
    const size_t shared = count_recurring_words(records, records->first), next = records->first + 1;
    return shared == 0 || (next < records->sample_count && 2 * shared < count_recurring_words(records, next));
}

/* What the first record holds, and what stands below its gaps. */
typedef struct {
    size_t numbers, words;
    size_t gaps_above_numbers; /* without a blank first cell, which is how pandas names its index */
    bool spelled_gap_above_numbers;
} first_cells;

static first_cells look_at_first_cells(const kin_records *records) {
    first_cells seen = {0};
    for (size_t column = 0; column < records->width; column++) {
        const char *text = kin_cells_at(&records->sample[records->first].cells, column);
        const kin_cell_kind kind = kin_cell_kind_of(text);
        seen.numbers += kind == KIN_CELL_NUMBER || kind == KIN_CELL_VECTOR;
        seen.words += kind == KIN_CELL_WORD;
        if (kind != KIN_CELL_GAP || (column == 0 && !*text))
            continue;
        size_t below[KIN_CELL_KINDS];
        kin_records_count_kinds(records, records->first + 1, column, below);
        if (kin_prevailing_kind(below) == KIN_CELL_NUMBER) {
            seen.gaps_above_numbers++;
            seen.spelled_gap_above_numbers |= *text != '\0';
        }
    }
    return seen;
}

static bool is_header(const kin_records *records, kin_heading verdict, const kin_table *like) {
    const kin_cells *cells = &records->sample[records->first].cells;
    if (like && like->category_of)
        return names_a_text_column_of(cells, like) || verdict == KIN_HEADER;
    if (like && has_names_of(cells, like))
        return true;
    const first_cells seen = look_at_first_cells(records);
    if (verdict == KIN_HEADER) /* ",0,NA" begins as a header from pandas does */
        return seen.words > 0 || !seen.spelled_gap_above_numbers;
    const bool may_be_names = seen.numbers > 0 ? verdict == KIN_HEADER_OR_WORDS : seen.words > 0;
    return may_be_names && seen.gaps_above_numbers == 0 && stands_apart(records);
}

/* Without a header, a separator at the end of every line may stand before a column that fills only further down. */
static void include_blank_last_columns(kin_records *records) {
    const size_t count = records->sample[records->first].cells.count;
    for (size_t i = records->first; i < records->sample_count; i++)
        if (records->sample[i].cells.count != count)
            return;
    if (count > records->width)
        records->width = records->widest = count;
}

kin_status kin_sheet_read_header(kin_records *records, const kin_read_options *options, kin_error *error) {
    kin_heading verdict = KIN_NO_HEADER;
    KIN_TRY(kin_heading_settle(records, options, &verdict, error));
    const kin_record *top = &records->sample[records->first];
    const bool has_header = is_header(records, verdict, options->like);
    if (!has_header && verdict == KIN_HEADER_OR_NUMBERS)
        return KIN_REFUSE(error, "line %zu could be column names or a row; give the table a header of words",
                          top->line);
    if (has_header && records->first + 1 == records->sample_count)
        return KIN_REFUSE(error, "has a header but no rows");
    KIN_TRY(kin_records_check_width(records, top, error));
    if (!has_header)
        include_blank_last_columns(records);
    records->first += has_header;
    return kin_heading_name_columns(records, has_header ? top : NULL, error);
}
