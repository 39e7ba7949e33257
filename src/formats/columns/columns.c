/* The choice of columns, step by step: the options first, then the names, and then what the columns hold. */
#include "formats/columns/columns.h"

#include <stdlib.h>

#include "base/memory.h"
#include "formats/columns/text_columns.h"
#include "formats/records/header.h"

/* More unused numeric columns than this are dropped: as text they could outweigh the matrix many times. */
enum { MOST_SPARE_COLUMNS = 64 };

void kin_columns_free(kin_columns *chosen) {
    for (size_t column = 0; column < chosen->count; column++)
        kin_value_set_free(&chosen->columns[column].values);
    free(chosen->columns);
    kin_words_free(&chosen->names);
    *chosen = (kin_columns){0};
}

static kin_status set_aside(kin_columns *chosen, const char *name, kin_column_role role, kin_error *error) {
    size_t column = 0;
    KIN_TRY(kin_columns_find(chosen, name, &column, error));
    if (column != KIN_NO_COLUMN)
        chosen->columns[column].role = role;
    return KIN_OK;
}

static kin_status set_aside_named(kin_columns *chosen, kin_error *error) {
    const kin_read_options *options = chosen->options;
    const kin_records *records = &chosen->sheet->records;
    for (size_t i = 0; i < options->ignore.count; i++)
        KIN_TRY(set_aside(chosen, options->ignore.items[i], KIN_UNWANTED, error));
    for (size_t i = 0; i < options->keep_text.count; i++)
        KIN_TRY(set_aside(chosen, options->keep_text.items[i], KIN_RESERVED, error));
    if (records->id_column != KIN_NO_COLUMN)
        chosen->columns[records->id_column].role = KIN_RESERVED;
    chosen->id_column = options->id_column ? kin_names_find(&records->names, options->id_column) : records->id_column;
    if (options->id_column && (!options->ids_may_follow || chosen->id_column != KIN_NO_COLUMN))
        KIN_TRY(set_aside(chosen, options->id_column, KIN_RESERVED, error));
    return KIN_OK;
}

/* Finds a column that an option names as a feature. It gives KIN_NO_COLUMN if the column is ignored or taken. */
static kin_status find_feature(const kin_columns *chosen, const char *name, size_t *column, kin_error *error) {
    KIN_TRY(kin_columns_find(chosen, name, column, error));
    if (*column != KIN_NO_COLUMN && chosen->columns[*column].role == KIN_RESERVED)
        return KIN_REFUSE(error, "'%s' cannot be both a feature and the ids or labels", KIN_SHOW(name));
    if (*column != KIN_NO_COLUMN && chosen->columns[*column].role != KIN_UNDECIDED)
        *column = KIN_NO_COLUMN;
    return KIN_OK;
}

/* These only get their role here. Their dimensions come after those of the numbers. */
static kin_status mark_named_categories(kin_columns *chosen, kin_error *error) {
    const kin_words *named = &chosen->options->categories;
    for (size_t i = 0, column = 0; i < named->count; i++) {
        if (kin_columns_means_auto(chosen, named->items[i]))
            continue;
        KIN_TRY(find_feature(chosen, named->items[i], &column, error));
        if (column != KIN_NO_COLUMN)
            chosen->columns[column].role = KIN_CATEGORIES;
    }
    return KIN_OK;
}

static kin_status take_named(kin_columns *chosen, const char *name, kin_error *error) {
    size_t column = 0;
    KIN_TRY(find_feature(chosen, name, &column, error));
    if (column == KIN_NO_COLUMN)
        return KIN_OK;
    kin_column *about = &chosen->columns[column];
    if (about->kind == KIN_CELL_VECTOR)
        return kin_columns_add_vectors(chosen, column, error);
    if (about->kind == KIN_CELL_GAP && !chosen->options->like) {
        chosen->rests_on_content = true;
        return KIN_REFUSE(error, "'%s' cannot be a feature, since all of its cells are missing", KIN_SHOW(name));
    }
    if (about->kind == KIN_CELL_WORD && kin_columns_asks_for_auto(chosen)) {
        about->role = KIN_CATEGORIES;
        return KIN_OK;
    }
    return kin_columns_add_numbers(chosen, column, error);
}

static size_t count_role(const kin_columns *chosen, kin_column_role role) {
    size_t count = 0;
    for (size_t column = 0; column < chosen->count; column++)
        count += chosen->columns[column].role == role;
    return count;
}

/* With "--categories auto", the other columns of words stay in the running unless --columns names some words itself. */
static kin_status take_all_named(kin_columns *chosen, kin_error *error) {
    const kin_read_options *options = chosen->options;
    if (options->array)
        KIN_TRY(take_named(chosen, options->array, error));
    for (size_t i = 0; i < options->columns.count; i++)
        KIN_TRY(take_named(chosen, options->columns.items[i], error));
    const bool has_categories = count_role(chosen, KIN_CATEGORIES) > 0;
    if (chosen->feature_count == 0 && !has_categories)
        return options->columns.count > 0 && !options->like ? KIN_REFUSE(error, "--ignore leaves none of --columns")
                                                            : KIN_OK;
    if (!options->array && options->columns.count == 0)
        return KIN_OK;
    const bool words_stay = kin_columns_asks_for_auto(chosen) && !has_categories && !chosen->holds_vectors;
    for (kin_column *about = chosen->columns; about < chosen->columns + chosen->count; about++)
        if (about->role == KIN_UNDECIDED && (!words_stay || about->kind != KIN_CELL_WORD))
            about->role = KIN_UNWANTED;
    return KIN_OK;
}

static void set_aside_by_name(kin_columns *chosen) {
    for (size_t column = 0; column < chosen->count; column++) {
        kin_column *about = &chosen->columns[column];
        if (about->role == KIN_UNDECIDED && kin_is_reserved_name(kin_sheet_name(chosen->sheet, column)))
            about->role = KIN_RESERVED;
        else if (about->role == KIN_UNDECIDED && kin_columns_judge(chosen, column) == KIN_INDEX)
            about->role = KIN_INDEX;
    }
}

static bool is_rare(const kin_columns *chosen, size_t column) {
    return chosen->columns[column].role == KIN_UNDECIDED &&
           kin_survey_records_with(chosen->survey, column) * KIN_RARE_KEY_ROWS < chosen->survey->rows;
}

/* Many rare keys are no features: the matrix would be nearly all NaN, and far larger than the file. */
static void set_aside_rare_keys(kin_columns *chosen) {
    size_t rare = 0;
    for (size_t column = 0; column < chosen->count; column++)
        rare += is_rare(chosen, column);
    for (size_t column = 0; rare > KIN_FEW_RARE_KEYS && column < chosen->count; column++)
        if (is_rare(chosen, column))
            chosen->columns[column].role = KIN_RARE_KEY;
}

static kin_status take_by_content(kin_columns *chosen, kin_error *error) {
    for (size_t column = 0; column < chosen->count; column++) {
        kin_column *about = &chosen->columns[column];
        if (about->role != KIN_UNDECIDED)
            continue;
        about->role = chosen->holds_vectors ? KIN_UNWANTED : kin_columns_judge(chosen, column);
        if (about->role == KIN_NUMBERS)
            KIN_TRY(kin_columns_add_numbers(chosen, column, error));
    }
    return KIN_OK;
}

static void find_padding(kin_columns *chosen) {
    const kin_records *records = &chosen->sheet->records;
    for (size_t column = chosen->count; records->separator && !records->named && column-- > 0;) {
        kin_column *about = &chosen->columns[column];
        if (kin_is_feature(about->role) || about->kind != KIN_CELL_GAP ||
            kin_value_set_count(&chosen->survey->columns[column].values) > 0)
            return;
        about->role = KIN_PADDING;
    }
}

static void choose_kept(kin_columns *chosen) {
    size_t spare = 0;
    for (size_t column = 0; column < chosen->count; column++)
        spare += chosen->columns[column].role == KIN_UNWANTED && chosen->columns[column].kind == KIN_CELL_NUMBER;
    for (size_t column = 0; column < chosen->count; column++) {
        kin_column *about = &chosen->columns[column];
        const bool bulky =
            about->kind == KIN_CELL_VECTOR || (about->kind == KIN_CELL_NUMBER && spare > MOST_SPARE_COLUMNS);
        if (about->role == KIN_UNWANTED)
            about->kept = !bulky || column == chosen->id_column;
        else
            about->kept = about->role != KIN_NUMBERS && about->role != KIN_VECTORS && about->role != KIN_PADDING;
    }
}

/* The ids are in the column that an option or the format names, else in "id" or "ids", else in one like "RecordId". */
static void choose_ids(kin_columns *chosen) {
    static const char *const USUAL_NAMES[] = {"id", "ids"};
    if (chosen->options->id_column)
        return;
    for (size_t i = 0; i < KIN_COUNT(USUAL_NAMES) && chosen->id_column == KIN_NO_COLUMN; i++) {
        const size_t column = kin_names_find(&chosen->sheet->records.names, USUAL_NAMES[i]);
        if (column != KIN_NO_COLUMN && chosen->columns[column].role != KIN_NUMBERS &&
            chosen->columns[column].kind != KIN_CELL_VECTOR)
            chosen->id_column = column;
    }
    for (size_t column = 0; column < chosen->count && chosen->id_column == KIN_NO_COLUMN; column++)
        if (!kin_is_feature(chosen->columns[column].role) && kin_columns_holds_ids(chosen, column))
            chosen->id_column = column;
}

/* In "1 3:0.5 7:2" the only plain number is the label. */
static bool is_libsvm(const kin_records *records) {
    const kin_cells *cells = &records->sample[records->first].cells;
    const char *text = kin_cells_at(cells, 1), *colon = text + strspn(text, "0123456789");
    return records->separator == ' ' && !records->named && colon > text && *colon == ':' && kin_is_number(colon + 1) &&
           strchr(kin_cells_at(cells, records->width - 1), ':');
}

static kin_status choose_features(kin_columns *chosen, kin_error *error) {
    const bool is_examples = chosen->options->like != NULL;
    KIN_TRY(set_aside_named(chosen, error));
    if (is_examples)
        KIN_TRY(kin_columns_take_like_by_names(chosen, error));
    else
        KIN_TRY(mark_named_categories(chosen, error));
    if (chosen->feature_count == 0)
        KIN_TRY(take_all_named(chosen, error));
    set_aside_by_name(chosen);
    if (chosen->feature_count == 0 && is_examples)
        KIN_TRY(kin_columns_take_like_by_places(chosen, error));
    if (chosen->feature_count > 0 && is_examples) {
        for (size_t column = 0; column < chosen->count; column++)
            if (chosen->columns[column].role == KIN_UNDECIDED)
                chosen->columns[column].role = KIN_UNWANTED;
        return KIN_OK;
    }
    chosen->rests_on_content = true;
    if (chosen->feature_count == 0)
        KIN_TRY(kin_columns_take_vectors(chosen, error));
    set_aside_rare_keys(chosen);
    KIN_TRY(take_by_content(chosen, error));
    chosen->rests_on_content = !chosen->holds_vectors;
    return is_examples ? KIN_OK : kin_columns_take_categories(chosen, error);
}

kin_status kin_columns_choose(kin_columns *chosen, const kin_sheet *sheet, const kin_survey *survey, kin_error *error) {
    *chosen = (kin_columns){.sheet = sheet, .survey = survey, .options = &sheet->options};
    if (survey->count == 0 || survey->rows == 0)
        return KIN_REFUSE(error, "has no %s", survey->count == 0 ? "columns" : "rows");
    if (is_libsvm(&sheet->records))
        return KIN_REFUSE(error, "is in LIBSVM's sparse format; save it as a dense matrix");
    chosen->columns = kin_allocate_zeros(survey->count, sizeof *chosen->columns);
    if (!chosen->columns)
        return KIN_FAIL_MEMORY(error);
    chosen->count = survey->count;
    for (size_t column = 0; column < chosen->count; column++)
        chosen->columns[column].kind = kin_prevailing_kind(survey->columns[column].kinds);
    KIN_TRY(choose_features(chosen, error));
    if (chosen->feature_count == 0)
        return KIN_REFUSE(error,
                          "has no column of numbers to use, nor of categories (%s has %zu field%s); text must be "
                          "embedded first",
                          kin_sheet_place(sheet, &sheet->records.sample[sheet->records.first], KIN_NO_COLUMN).text,
                          chosen->count, kin_plural(chosen->count));
    find_padding(chosen);
    choose_ids(chosen);
    choose_kept(chosen);
    return KIN_OK;
}

bool kin_columns_agree(const kin_columns *earlier, const kin_columns *later) {
    if (earlier->feature_count != later->feature_count || earlier->dimensions != later->dimensions ||
        earlier->names.count != later->names.count)
        return false;
    for (size_t i = 0; i < later->names.count; i++)
        if (strcmp(earlier->names.items[i], later->names.items[i]) != 0)
            return false;
    for (size_t column = 0; column < earlier->count; column++) {
        const kin_column *before = &earlier->columns[column], *after = &later->columns[column];
        if (kin_is_feature(before->role) ? before->role != after->role : after->kept && !before->kept)
            return false;
    }
    return true;
}
