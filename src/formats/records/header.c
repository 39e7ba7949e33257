#include "formats/records/header.h"

#include <stdlib.h>
#include <strings.h>

#include "base/memory.h"

/* A row of data hardly ever has this many numbers that rise by equal steps, so such a line is a header. */
enum { LONG_SERIES = 6 };
/* Nor does it have this many numbers in order, whatever the steps. */
enum { LONG_AXIS = 16 };
enum { EARLIEST_YEAR = 1000 };

static bool is_among(const char *name, const char *const *words, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (strcasecmp(name, words[i]) == 0)
            return true;
    return false;
}

bool kin_is_reserved_name(const char *name) {
    static const char *const NAMES[] = {"id", "label", "class", "target"};
    return is_among(name, NAMES, KIN_COUNT(NAMES));
}

bool kin_is_usual_name(const char *name) {
    static const char *const NAMES[] = {"ids", "labels", "classes", "category", "text", "name", "title", "filename"};
    return kin_is_reserved_name(name) || is_among(name, NAMES, KIN_COUNT(NAMES));
}

static bool is_asked_for(const char *name, const kin_read_options *options) {
    return (options->id_column && strcasecmp(name, options->id_column) == 0) ||
           is_among(name, (const char *const *)options->keep_text.items, options->keep_text.count);
}

static size_t count_numbers(const kin_cells *cells) {
    size_t count = 0;
    for (size_t i = 0; i < cells->count; i++)
        count += kin_is_number(kin_cells_at(cells, i)) ? 1 : kin_vector_length(kin_cells_at(cells, i));
    return count;
}

static bool holds_numbers(const kin_cells *cells) {
    return count_numbers(cells) > 0;
}

/* How many numbers the record has if they only rise or only fall, and else 0. */
static size_t sorted_length(const kin_cells *cells) {
    size_t length = 0, rises = 0, falls = 0;
    double previous = 0;
    for (size_t i = 0; i < cells->count; i++) {
        const char *text = kin_cells_at(cells, i);
        kin_number number;
        if (!kin_number_parse(text, '.', &number) && !kin_number_parse(text, ',', &number))
            continue;
        rises += length > 0 && number.value > previous;
        falls += length > 0 && number.value < previous;
        previous = number.value;
        length++;
    }
    return kin_max(rises, falls) + 1 == length ? length : 0;
}

/* A table of spectra has its wavelengths for names: numbers in order, above rows that are not. */
static bool is_axis(const kin_records *records, size_t at) {
    if (sorted_length(&records->sample[at].cells) < LONG_AXIS || at + 2 >= records->sample_count)
        return false;
    for (size_t i = at + 1; i < records->sample_count; i++)
        if (sorted_length(&records->sample[i].cells) > 0)
            return false;
    return true;
}

/* Numbers that can be names: 0, 1, 2 from pandas, or years and wavelengths. */
typedef struct {
    size_t length, start, step; /* the length is 0 unless all of a record's numbers are whole and rise by one step */
} series;

static series series_in(const kin_cells *cells) {
    series found = {0};
    for (size_t i = 0, value = 0; i < cells->count; i++) {
        if (!kin_is_number(kin_cells_at(cells, i)))
            continue;
        if (!kin_parse_size(kin_cells_at(cells, i), &value))
            return (series){0};
        if (found.length == 0)
            found.start = value;
        if (found.length == 1 && value > found.start)
            found.step = value - found.start;
        if (found.length > 0 && (found.step == 0 || value != found.start + found.length * found.step))
            return (series){0};
        found.length++;
    }
    return found;
}

/* How a record compares with the columns below it. */
typedef struct {
    size_t words, numbers, others; /* the first two stand above numbers or vectors, the others above text */
    bool usual_name, recurs;       /* among the others */
    bool fractions_below;
} comparison;

static comparison compare_with_rest(const kin_records *records, size_t at, const kin_read_options *options) {
    comparison seen = {0};
    const kin_cells *cells = &records->sample[at].cells;
    for (size_t column = 0; column < cells->count; column++) {
        const char *text = kin_cells_at(cells, column);
        size_t kinds[KIN_CELL_KINDS];
        kin_records_count_kinds(records, at + 1, column, kinds);
        const kin_cell_kind below = kin_prevailing_kind(kinds), kind = kin_cell_kind_of(text);
        const bool numeric = below == KIN_CELL_NUMBER || below == KIN_CELL_VECTOR;
        bool recurs = false;
        for (size_t i = at + 1; i < records->sample_count; i++) {
            const char *lower = kin_cells_at(&records->sample[i].cells, column);
            recurs |= !numeric && kind == KIN_CELL_WORD && strcmp(lower, text) == 0;
            seen.fractions_below |= numeric && strpbrk(lower, ".,");
        }
        seen.numbers += below != KIN_CELL_WORD && (kind == KIN_CELL_NUMBER || kind == KIN_CELL_VECTOR);
        seen.words += numeric && kind == KIN_CELL_WORD;
        seen.others += !numeric && kind == KIN_CELL_WORD;
        seen.recurs |= recurs;
        seen.usual_name |= !recurs && (kin_is_usual_name(text) || is_asked_for(text, options));
    }
    return seen;
}

static kin_heading judge_numbers(const kin_records *records, size_t at, const comparison *seen) {
    const kin_cells *cells = &records->sample[at].cells;
    const series names = series_in(cells);
    const bool from_pandas = names.length > 1 && names.start == 0 && names.step == 1;
    const bool indexed = !*kin_cells_at(cells, 0);
    if (is_axis(records, at))
        return KIN_HEADER;
    if (names.length == 0 || at + 1 == records->sample_count)
        return KIN_NO_HEADER;
    if ((indexed && names.start == 0) || ((indexed || seen->words > 0) && (from_pandas || names.length > 2)))
        return KIN_HEADER;
    if (series_in(&records->sample[at + 1].cells).length == names.length)
        return KIN_NO_HEADER;
    if (names.length >= LONG_SERIES || (from_pandas && seen->fractions_below))
        return KIN_HEADER;
    if (seen->others > 0 && names.start >= EARLIEST_YEAR && names.length > 1 && !seen->recurs)
        return names.length > 2 || names.step == 1 ? KIN_HEADER : KIN_NO_HEADER;
    return from_pandas ? KIN_HEADER_OR_NUMBERS : KIN_NO_HEADER;
}

static kin_heading judge(const kin_records *records, size_t at, const kin_read_options *options) {
    const comparison seen = compare_with_rest(records, at, options);
    /* One word vector may be for "name", but a header's numbers are not negative or long fractions. */
    const bool plain = series_in(&records->sample[at].cells).length > 0 || seen.numbers == 0 || seen.words > 0;
    if (seen.words > seen.numbers || (seen.usual_name && plain))
        return KIN_HEADER;
    if (seen.numbers == 0)
        return seen.recurs ? KIN_NO_HEADER : KIN_HEADER_OR_WORDS;
    const kin_heading verdict = judge_numbers(records, at, &seen);
    return verdict == KIN_NO_HEADER && seen.usual_name && records->separator != ' ' ? KIN_HEADER_OR_NUMBERS : verdict;
}

static bool is_commented(const kin_record *record) {
    return *kin_cells_at(&record->cells, 0) == '#';
}

/* numpy.savetxt puts "# " before the header. */
static void uncomment_header(kin_records *records, size_t usual) {
    size_t at = 0;
    while (at + 1 < records->sample_count && is_commented(&records->sample[at + 1]))
        at++;
    kin_cells *cells = &records->sample[at].cells;
    if (!is_commented(&records->sample[at]) || holds_numbers(cells))
        return;
    if (cells->bytes[1] == '\0' && records->separator == ' ' && cells->count == usual + 1)
        kin_cells_drop_first(cells);
    else if (cells->bytes[1] == ' ' && cells->count == usual)
        cells->starts[0] += strspn(cells->bytes, "# ");
}

/* R's write.table gives no name to its first column, which holds the rows' names or their numbers from 1. */
static bool lacks_first_name(const kin_records *records, size_t usual) {
    const kin_cells *header = &records->sample[0].cells;
    if (usual < 3 || usual != records->width || header->count + 1 != usual || kin_cells_used(header) + 1 != usual ||
        holds_numbers(header) || is_commented(&records->sample[0]) || kin_is_usual_name(kin_cells_at(header, 0)) ||
        records->sample[1].after_gap || !holds_numbers(&records->sample[1].cells))
        return false;
    size_t words = 0, numbered = 0;
    for (size_t i = 1, value = 0; i < records->sample_count; i++) {
        const char *text = kin_cells_at(&records->sample[i].cells, 0);
        words += kin_cell_kind_of(text) == KIN_CELL_WORD;
        numbered += kin_parse_size(text, &value) && value == i;
    }
    return kin_max(words, numbered) + 1 == records->sample_count;
}

static bool may_be_title(const kin_records *records, size_t at, size_t usual) {
    const kin_record *record = &records->sample[at], *next = record + 1;
    const size_t used = kin_cells_used(&record->cells), numbers = count_numbers(&record->cells);
    /* Mostly numbers: a damaged row, or one of another table above this one. */
    if (numbers > 1 && 2 * numbers >= used && !is_commented(record))
        return false;
    if (record->cells.count < records->width || used > usual || 2 * used <= records->width)
        return true;
    if (records->separator == ' ' && strcmp(kin_cells_at(&record->cells, 0), "#") == 0)
        return true;
    const bool numbers_follow = holds_numbers(&records->sample[records->sample_count - 1].cells);
    return (next->after_gap || is_commented(record)) && numbers_follow && !holds_numbers(&next->cells);
}

/* With no header below it, a line might as well be a damaged header or a damaged first row. */
static bool is_surely_title(const kin_records *records, size_t at) {
    const kin_record *record = &records->sample[at], *next = record + 1;
    if (is_commented(record))
        return true;
    /* One name above "1,5" may head a single column with decimal commas. */
    size_t decimals = 0;
    if (records->separator == ',' && records->width == 2 && kin_parse_size(kin_cells_at(&next->cells, 1), &decimals))
        return false;
    const bool starts_a_row = kin_cell_kind_of(kin_cells_at(&next->cells, 0)) == KIN_CELL_WORD;
    return !holds_numbers(&record->cells) &&
           (next->after_gap || (kin_cells_used(&record->cells) == 1 && !starts_a_row));
}

static void set_width(kin_records *records, size_t usual) {
    records->width = kin_max(records->width, kin_cells_used(&records->sample[records->first].cells));
    /* Where the last cell may be empty, one more separator could hide a row whose cells have all shifted. */
    records->widest = SIZE_MAX;
    for (size_t i = records->first + 1; i < records->sample_count; i++)
        if (kin_cells_used(&records->sample[i].cells) < records->width)
            records->widest = kin_max(kin_max(usual, records->width), records->sample[records->first].cells.count);
}

/* Whether a row might equal the header by chance, as 0,1 could among numbers that are not all fractions. */
static bool could_be_a_row(const kin_records *records, const kin_record *header) {
    enum { TOO_WIDE_FOR_CHANCE = 4 };
    const kin_cells *names = &header->cells;
    if (names->count >= TOO_WIDE_FOR_CHANCE)
        return false;
    if (count_numbers(names) < names->count)
        return names->count == 1 && !holds_numbers(&records->sample[records->sample_count - 1].cells);
    for (const kin_record *row = header + 1; row < records->sample + records->sample_count; row++)
        if (!strpbrk(kin_cells_at(&row->cells, 0), ".,") &&
            strcmp(kin_cells_at(&row->cells, 0), kin_cells_at(names, 0)) != 0)
            return true;
    return false;
}

static void skip_copies_of(kin_records *records, const kin_record *header) {
    records->header = header && records->separator && !could_be_a_row(records, header) ? header : NULL;
}

kin_status kin_heading_settle(kin_records *records, const kin_read_options *options, kin_heading *heading,
                              kin_error *error) {
    size_t agreeing = 0, top = 0;
    const size_t usual = kin_records_usual_count(records, &agreeing);
    uncomment_header(records, usual);
    for (size_t i = 0; i < records->sample_count; i++)
        if (records->sample[i].cells.count == usual)
            records->width = kin_max(records->width, kin_cells_used(&records->sample[i].cells));
    if (lacks_first_name(records, usual))
        KIN_TRY(kin_cells_add_empty_first(&records->sample[0].cells, error));
    while (top + 1 < records->sample_count && may_be_title(records, top, usual))
        top++;
    kin_heading verdict = judge(records, top, options);
    if (verdict != KIN_HEADER && verdict != KIN_HEADER_OR_WORDS) {
        size_t sure = 0;
        while (sure < top && is_surely_title(records, sure))
            sure++;
        verdict = sure < top ? judge(records, sure, options) : verdict;
        top = sure;
    }
    records->first = records->title_rows = top;
    set_width(records, usual);
    skip_copies_of(records, verdict == KIN_HEADER ? &records->sample[top] : NULL);
    *heading = verdict;
    return KIN_OK;
}

kin_status kin_heading_name_columns(kin_records *records, const kin_record *header, kin_error *error) {
    records->named = header != NULL;
    skip_copies_of(records, header);
    for (size_t column = 0; column < records->width; column++) {
        const char *name = header ? kin_cells_at(&header->cells, column) : "";
        KIN_OWNED char *numbered = *name ? NULL : kin_format("column%zu", column + 1);
        if (!*name && !numbered)
            return KIN_FAIL_MEMORY(error);
        KIN_TRY(kin_names_add(&records->names, numbered ? numbered : name, error));
    }
    return KIN_OK;
}
