#include "formats/columns/columns.h"

#include <stdlib.h>
#include <strings.h>

#include "base/memory.h"

/* More unused numeric columns than this are dropped: as text they could outweigh the matrix many times. */
enum { MOST_SPARE_COLUMNS = 64, SHORTEST_COUNT = 8 };

static const char *name_of(const kin_records *records, size_t column) {
    return records->names.list.items[column];
}

static const char *sampled(const kin_records *records, size_t record, size_t column) {
    return kin_cells_at(&records->sample[record].cells, column);
}

void kin_columns_free(kin_columns *chosen) {
    free(chosen->columns);
    free(chosen->features);
}

kin_status kin_columns_extend(kin_columns *chosen, const kin_records *records, kin_error *error) {
    if (!kin_reserve(&chosen->columns, &chosen->capacity, records->names.list.count, sizeof(kin_column)))
        return KIN_FAIL_MEMORY(error);
    for (; chosen->count < records->names.list.count; chosen->count++) {
        const bool watched = chosen->vector_length == 0 && !kin_is_reserved_name(name_of(records, chosen->count));
        chosen->columns[chosen->count] = (kin_column){watched ? KIN_WORDS : KIN_UNWANTED, KIN_CELL_GAP, true};
    }
    return KIN_OK;
}

/* The length that at least half of the sampled vectors have, or 0: lists of tokens are no features. */
static size_t usual_length(const kin_records *records, size_t column) {
    size_t usual = 0, lead = 0, agreeing = 0, vectors = 0;
    for (size_t i = records->first; i < records->sample_count; i++) { /* Boyer and Moore's majority vote */
        const size_t length = kin_vector_length(sampled(records, i, column));
        usual = lead == 0 && length > 0 ? length : usual;
        lead = length == 0 ? lead : length == usual ? lead + 1 : lead - 1;
    }
    for (size_t i = records->first; i < records->sample_count; i++) {
        const size_t length = kin_vector_length(sampled(records, i, column));
        vectors += length > 0;
        agreeing += length > 0 && length == usual;
    }
    return 2 * agreeing >= vectors ? usual : 0;
}

static bool holds_whole_numbers(const kin_records *records, size_t column, bool rising_by_one) {
    size_t value = 0, previous = 0;
    for (size_t i = records->first; i < records->sample_count; i++, previous = value)
        if (!kin_parse_size(sampled(records, i, column), &value) ||
            (rising_by_one && i > records->first && value != previous + 1))
            return false;
    return true;
}

/* pandas leaves its index unnamed, and calls it "Unnamed: 0" or "index" on the next round. */
static bool is_index(const kin_records *records, size_t column) {
    const char *name = name_of(records, column);
    const bool unnamed = records->named && records->separator && !*sampled(records, records->first - 1, column);
    const bool long_enough = records->sample_count - records->first >= SHORTEST_COUNT;
    if (unnamed && (column == 0 || (long_enough && holds_whole_numbers(records, column, true))))
        return true;
    if (strncmp(name, "Unnamed: 0", strlen("Unnamed: 0")) == 0 || strcmp(name, "#") == 0)
        return true;
    return (strcasecmp(name, "index") == 0 || strcmp(name, "level_0") == 0) &&
           holds_whole_numbers(records, column, false);
}

/* The options were given for the data, so a file of examples need not have the columns that they name. */
static kin_status find(const kin_records *records, const kin_read_options *options, const char *name, size_t *column,
                       kin_error *error) {
    *column = kin_names_find(&records->names, name);
    if (*column != KIN_NO_COLUMN || options->like)
        return KIN_OK;
    const kin_words *names = &records->names.list;
    kin_list all = {0};
    for (size_t i = 0; i < names->count; i++)
        kin_list_add(&all, "'%s'", KIN_SHOW(names->items[i]));
    const size_t nearest = kin_nearest_word(name, (const char *const *)names->items, names->count);
    return KIN_REFUSE(error, "there is no column '%s'; the nearest is '%s', out of %s", KIN_SHOW(name),
                      KIN_SHOW(names->items[nearest]), all.text);
}

static kin_status set_aside(kin_columns *chosen, const kin_records *records, const kin_read_options *options,
                            const char *name, kin_column_role role, kin_error *error) {
    size_t column = 0;
    KIN_TRY(find(records, options, name, &column, error));
    if (column != KIN_NO_COLUMN)
        chosen->columns[column].role = role;
    return KIN_OK;
}

static void add_feature(kin_columns *chosen, size_t column) {
    chosen->columns[column].role = KIN_FEATURE;
    chosen->features[chosen->feature_count++] = column;
}

static kin_status take_named(kin_columns *chosen, const kin_records *records, const kin_read_options *options,
                             const char *name, kin_error *error) {
    size_t column = 0;
    KIN_TRY(find(records, options, name, &column, error));
    if (column != KIN_NO_COLUMN && chosen->columns[column].role == KIN_RESERVED)
        return KIN_REFUSE(error, "'%s' cannot be both a feature and the ids or labels", KIN_SHOW(name));
    if (column != KIN_NO_COLUMN && chosen->columns[column].role == KIN_UNDECIDED)
        add_feature(chosen, column);
    return KIN_OK;
}

/* Takes nothing if the examples have none of the data's names but do have a vector in a cell. */
static kin_status take_like(kin_columns *chosen, const kin_records *records, const kin_words *names, kin_error *error) {
    kin_list missing = {0};
    for (size_t i = 0; i < names->count; i++) {
        const size_t column = kin_names_find(&records->names, names->items[i]);
        if (column == KIN_NO_COLUMN || chosen->columns[column].role == KIN_FEATURE)
            kin_list_add(&missing, "'%s'", KIN_SHOW(names->items[i]));
        else
            add_feature(chosen, column);
    }
    for (size_t column = 0; chosen->feature_count == 0 && column < chosen->count; column++)
        if (chosen->columns[column].kind == KIN_CELL_VECTOR)
            return KIN_OK;
    if (missing.count > 0)
        return KIN_REFUSE(error, "lacks the data's column%s %s", kin_plural(missing.count), missing.text);
    return KIN_OK;
}

static kin_status apply_options(kin_columns *chosen, const kin_records *records, const kin_read_options *options,
                                kin_error *error) {
    for (size_t i = 0; i < options->ignore.count; i++)
        KIN_TRY(set_aside(chosen, records, options, options->ignore.items[i], KIN_UNWANTED, error));
    for (size_t i = 0; i < options->keep_text.count; i++)
        KIN_TRY(set_aside(chosen, records, options, options->keep_text.items[i], KIN_RESERVED, error));
    if (options->id_column &&
        (!options->ids_may_follow || kin_names_find(&records->names, options->id_column) != KIN_NO_COLUMN))
        KIN_TRY(set_aside(chosen, records, options, options->id_column, KIN_RESERVED, error));
    if (options->like && options->like->names.count > 0 && records->named)
        return take_like(chosen, records, &options->like->names, error);
    if (options->array)
        KIN_TRY(take_named(chosen, records, options, options->array, error));
    for (size_t i = 0; i < options->columns.count; i++)
        KIN_TRY(take_named(chosen, records, options, options->columns.items[i], error));
    if (chosen->feature_count == 0 && options->columns.count > 0 && !options->like)
        return KIN_REFUSE(error, "--ignore leaves none of --columns");
    return KIN_OK;
}

static bool is_named_as_vector(const char *name) {
    return strstr(name, "mbedding") || strstr(name, "ector");
}

/* A column of whole vectors is the data, and any numbers beside it only describe the row. */
static kin_status take_by_content(kin_columns *chosen, const kin_records *records, kin_error *error) {
    kin_list vectors = {0};
    size_t numeric = 0, vector = KIN_NO_COLUMN;
    for (size_t column = 0; column < chosen->count; column++) {
        const kin_column *about = &chosen->columns[column];
        numeric += about->role == KIN_UNDECIDED && about->kind == KIN_CELL_NUMBER;
        if (about->role == KIN_UNDECIDED && about->kind == KIN_CELL_VECTOR) {
            if (usual_length(records, column) == 0 && !is_named_as_vector(name_of(records, column)))
                continue;
            vector = column;
            kin_list_add(&vectors, "'%s'", KIN_SHOW(name_of(records, column)));
        }
    }
    if (vectors.count > 1)
        return KIN_REFUSE(error, "several columns hold vectors: %s; pick one with --array NAME", vectors.text);
    if (vectors.count == 1) {
        if (usual_length(records, vector) <= numeric && !is_named_as_vector(name_of(records, vector)))
            return KIN_REFUSE(error,
                              "the features could be the vectors in %s or the %zu numeric columns; "
                              "name that column in --array or in --ignore",
                              vectors.text, numeric);
        add_feature(chosen, vector);
        return KIN_OK;
    }
    for (size_t column = 0; column < chosen->count; column++) {
        kin_column *about = &chosen->columns[column];
        if (about->role == KIN_UNDECIDED && about->kind == KIN_CELL_NUMBER)
            add_feature(chosen, column);
        else if (about->role == KIN_UNDECIDED)
            about->role = KIN_WORDS;
    }
    return KIN_OK;
}

static kin_status measure_vector(kin_columns *chosen, const kin_records *records, kin_error *error) {
    for (size_t i = 0; i < chosen->feature_count; i++) {
        const size_t column = chosen->features[i];
        if (chosen->columns[column].kind != KIN_CELL_VECTOR)
            continue;
        if (chosen->feature_count > 1)
            return KIN_REFUSE(error, "'%s' holds whole vectors, so it must be the only feature",
                              KIN_SHOW(name_of(records, column)));
        chosen->vector_length = usual_length(records, column);
        for (size_t record = records->first; chosen->vector_length == 0; record++)
            chosen->vector_length = kin_vector_length(sampled(records, record, column));
    }
    return KIN_OK;
}

static void choose_decimal_mark(kin_columns *chosen, const kin_records *records) {
    size_t points = 0, commas = 0;
    for (size_t record = records->first; record < records->sample_count; record++) {
        for (size_t i = 0; i < chosen->feature_count; i++) {
            const char *text = sampled(records, record, chosen->features[i]);
            kin_number number;
            const bool point = kin_number_parse(text, '.', &number), comma = kin_number_parse(text, ',', &number);
            points += point && !comma;
            commas += comma && !point;
        }
    }
    if (points + commas > 0 || !records->separator)
        chosen->decimal_mark = commas > points && records->separator ? ',' : '.';
}

static void choose_kept(kin_columns *chosen) {
    size_t spare = 0;
    for (size_t column = 0; column < chosen->count; column++) {
        kin_column *about = &chosen->columns[column];
        about->role = about->role == KIN_UNDECIDED ? KIN_UNWANTED : about->role;
        spare += about->role == KIN_UNWANTED && about->kind == KIN_CELL_NUMBER;
    }
    for (size_t column = 0; column < chosen->count; column++) {
        kin_column *about = &chosen->columns[column];
        const bool bulky =
            about->kind == KIN_CELL_VECTOR || (about->kind == KIN_CELL_NUMBER && spare > MOST_SPARE_COLUMNS);
        about->kept = about->role != KIN_FEATURE && !(about->role == KIN_UNWANTED && bulky);
    }
}

/* In "1 3:0.5 7:2" the only plain number is the label. */
static bool is_libsvm(const kin_records *records) {
    const char *text = sampled(records, records->first, 1), *colon = text + strspn(text, "0123456789");
    return records->separator == ' ' && !records->named && colon > text && *colon == ':' && kin_is_number(colon + 1) &&
           strchr(sampled(records, records->first, records->width - 1), ':');
}

kin_status kin_columns_choose(kin_columns *chosen, const kin_records *records, const kin_read_options *options,
                              kin_error *error) {
    if (records->names.list.count == 0)
        return KIN_REFUSE(error, "has no columns");
    if (is_libsvm(records))
        return KIN_REFUSE(error, "is in LIBSVM's sparse format; save it as a dense matrix");
    KIN_TRY(kin_columns_extend(chosen, records, error));
    chosen->features = kin_allocate(chosen->count, sizeof *chosen->features);
    if (!chosen->features)
        return KIN_FAIL_MEMORY(error);
    for (size_t column = 0; column < chosen->count; column++) {
        size_t kinds[KIN_CELL_KINDS];
        kin_records_count_kinds(records, records->first, column, kinds);
        chosen->columns[column] = (kin_column){.kind = kin_prevailing_kind(kinds)};
    }
    KIN_TRY(apply_options(chosen, records, options, error));
    for (size_t column = 0; column < chosen->count; column++) {
        kin_column *about = &chosen->columns[column];
        if (about->role == KIN_UNDECIDED && kin_is_reserved_name(name_of(records, column)))
            about->role = KIN_RESERVED;
        else if (about->role == KIN_UNDECIDED && about->kind == KIN_CELL_NUMBER && is_index(records, column))
            about->role = KIN_INDEX;
    }
    if (chosen->feature_count == 0)
        KIN_TRY(take_by_content(chosen, records, error));
    if (chosen->feature_count == 0)
        return KIN_REFUSE(error,
                          "has no column of numbers to use (line %zu has %zu field%s); text must be embedded first",
                          records->sample[records->first].line, chosen->count, kin_plural(chosen->count));
    KIN_TRY(measure_vector(chosen, records, error));
    choose_decimal_mark(chosen, records);
    choose_kept(chosen);
    return KIN_OK;
}

static bool looks_like_id(const kin_records *records, size_t column) {
    const char *name = name_of(records, column), *end = name + strlen(name);
    if (end - name > 2 && strcasecmp(end - 2, "id") == 0 && (end[-2] == 'I' || strchr("_ .-", end[-3])))
        return holds_whole_numbers(records, column, false);
    return records->sample_count >= SHORTEST_COUNT + records->title_rows && holds_whole_numbers(records, column, true);
}

static const char *reason_for(const kin_column *about) {
    if (about->role == KIN_INDEX)
        return " (index)";
    if (about->role == KIN_WORDS)
        return about->kind == KIN_CELL_GAP ? " (empty)" : " (text)";
    return "";
}

kin_status kin_columns_describe(const kin_columns *chosen, const kin_records *records, kin_table *table,
                                kin_error *error) {
    const char *first = name_of(records, chosen->features[0]);
    const char *last = name_of(records, chosen->features[chosen->feature_count - 1]);
    if (chosen->vector_length > 0)
        KIN_TRY(kin_table_note(table, error, "using the vectors in '%s'", KIN_SHOW(first)));
    else if (chosen->feature_count == 1)
        KIN_TRY(kin_table_note(table, error, "using the numeric column '%s'", KIN_SHOW(first)));
    else
        KIN_TRY(kin_table_note(table, error, "using %zu numeric columns, '%s' to '%s'", chosen->feature_count,
                               KIN_SHOW(first), KIN_SHOW(last)));
    kin_list aside = {0}, suspects = {0};
    for (size_t column = 0; column < chosen->count; column++) {
        const kin_column *about = &chosen->columns[column];
        if (about->role != KIN_FEATURE)
            kin_list_add(&aside, "'%s'%s", KIN_SHOW(name_of(records, column)), reason_for(about));
        else if (looks_like_id(records, column))
            kin_list_add(&suspects, "'%s'", KIN_SHOW(name_of(records, column)));
    }
    if (aside.count > 0)
        KIN_TRY(kin_table_note(table, error, "set aside %s", aside.text));
    if (suspects.count > 0)
        KIN_TRY(kin_table_note(table, error, "%s may be ids, which --ignore sets aside", suspects.text));
    return chosen->decimal_mark == ',' ? kin_table_note(table, error, "decimal commas") : KIN_OK;
}
