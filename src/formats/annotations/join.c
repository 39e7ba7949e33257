/* Chooses how to pair the rows of a file of labels or metadata with the data's: by id wherever both sides have one, and
 * otherwise by position. A column of ids that has one name on both sides must match. Other columns count as ids only if
 * their values show it. */
#include "base/memory.h"
#include "formats/annotations/pairing.h"
#include "formats/values/name_hints.h"

static size_t column_named(const kin_table *table, const char *name) {
    size_t column = KIN_NO_COLUMN;
    if (name)
        kin_table_find_text(table, name, &column, NULL);
    return column;
}

/* Whether the column counts the rows, from 0 or from 1. */
static bool is_running_number(const kin_text_column *column, size_t rows) {
    double start = 0, value = 0;
    if (rows == 0 || !kin_parse_real(kin_column_cell(column, 0), &start) || (start != 0 && start != 1))
        return false;
    for (size_t row = 1; row < rows; row++)
        if (!kin_parse_real(kin_column_cell(column, row), &value) || value != start + (double)row)
            return false;
    return true;
}

static kin_status join_declared(const kin_annotations *file, size_t data_column, size_t file_column, kin_join *join,
                                kin_error *error) {
    const kin_table *data = file->reading.table, *text = &file->text;
    KIN_CLEANUP(kin_pairing_free) kin_pairing pair = {.data_column = data_column, .file_column = file_column};
    KIN_TRY(kin_pairing_fill(data, text, &pair, error));
    const bool only_counts_rows = pair.paired == 0 && file->holds_labels && text->rows == data->rows &&
                                  is_running_number(&text->texts[file_column], text->rows);
    return only_counts_rows ? KIN_OK : kin_pairing_join(file, &pair, join, error);
}

/* Whether no cell is above the count of rows, as in a column of ranks. */
static bool holds_small_numbers(const kin_text_column *column, size_t rows) {
    double value = 0;
    for (size_t row = 0; row < rows; row++)
        if (!kin_parse_real(kin_column_cell(column, row), &value) || value > (double)rows)
            return false;
    return true;
}

/* How much it says if the values of two columns match. */
typedef struct {
    bool ours_are_ids;   /* by the name of the data's column, or because it counts the rows */
    bool may_be_ranks;   /* which would match any running number */
    bool all_must_match; /* since numbers can overlap by chance */
} evidence;

static evidence weigh_columns(const kin_annotations *file, size_t data_column, size_t file_column) {
    const kin_table *data = file->reading.table;
    const kin_text_column *ours = &data->texts[data_column], *theirs = &file->text.texts[file_column];
    const bool is_index = kin_names_index(theirs->name), share_name = column_named(data, theirs->name) == data_column;
    const bool ours_are_ids = data_column == data->id_column || kin_names_ids(ours->name) ||
                              kin_names_index(ours->name) || kin_name_suggests_counter(ours->name) ||
                              is_running_number(ours, data->rows) || (share_name && file->holds_labels);
    const bool theirs_are_ids = is_index || share_name || file->holds_labels || kin_names_ids(theirs->name);
    const bool are_meant_to_match = !is_index && ours_are_ids &&
                                    (share_name || (file->holds_labels && !is_running_number(theirs, file->text.rows)));
    return (evidence){
        .ours_are_ids = ours_are_ids,
        .may_be_ranks = !(ours_are_ids && theirs_are_ids) && holds_small_numbers(ours, data->rows),
        .all_must_match = kin_is_number(kin_column_cell(ours, 0)) && !are_meant_to_match,
    };
}

/* Joins by these two columns if their values show that they are the same ids. */
static kin_status try_columns(const kin_annotations *file, size_t data_column, size_t file_column, kin_join *join,
                              kin_error *error) {
    kin_table *data = file->reading.table;
    const kin_table *text = &file->text;
    const kin_text_column *ours = &data->texts[data_column], *theirs = &text->texts[file_column];
    const evidence seen = weigh_columns(file, data_column, file_column);
    KIN_CLEANUP(kin_pairing_free) kin_pairing pair = {.data_column = data_column, .file_column = file_column};
    KIN_TRY(kin_pairing_fill(data, text, &pair, error));
    if (2 * pair.paired <= data->rows || (seen.all_must_match && pair.paired < data->rows))
        return KIN_OK;
    const bool are_in_place = pair.paired_in_place == pair.paired && text->rows == data->rows;
    if (seen.may_be_ranks && !are_in_place && seen.ours_are_ids)
        return kin_table_note(data, error, "%s is not joined by its '%s'; if that holds ids, name it '%s'",
                              file->reading.path, KIN_SHOW(theirs->name), KIN_SHOW(ours->name));
    if (seen.may_be_ranks)
        return KIN_OK;
    if (are_in_place) {
        *join = (kin_join){data_column, file_column, NULL};
        return KIN_OK;
    }
    /* An index that counts the rows may have been made anew when the file was written. */
    if (kin_names_index(theirs->name) && is_running_number(theirs, text->rows)) {
        if (text->rows == data->rows)
            return KIN_REFUSE(error,
                              "the numbers in its column %zu could count its rows or be the data's '%s', which is in "
                              "another order; name the column id on both sides to join by it, or remove it",
                              file_column + 1, KIN_SHOW(ours->name));
        if (!kin_names_index(ours->name) || pair.paired_in_place == pair.paired)
            return KIN_OK;
    }
    return kin_pairing_join(file, &pair, join, error);
}

/* The data's column that most likely identifies its rows. */
static size_t likely_ids(const kin_table *data, size_t declared) {
    if (declared != KIN_NO_COLUMN)
        return declared;
    for (size_t column = 0; column < data->text_count; column++)
        if (kin_names_ids(data->texts[column].name))
            return column;
    return data->text_count > 0 ? 0 : KIN_NO_COLUMN;
}

/* Tries either the file's indexes or its other columns, against the data's column of the same name and its ids. */
static kin_status join_by_content(const kin_annotations *file, size_t data_ids, size_t file_ids, bool indexes,
                                  kin_join *join, kin_error *error) {
    const kin_table *data = file->reading.table, *text = &file->text;
    for (size_t column = 0; column < text->text_count && join->file_column == KIN_NO_COLUMN; column++) {
        const char *name = text->texts[column].name;
        if (kin_names_index(name) != indexes)
            continue;
        const size_t namesake = column_named(data, name);
        if (namesake != KIN_NO_COLUMN)
            KIN_TRY(try_columns(file, namesake, column, join, error));
        const bool leads = column == 0 || (column == 1 && kin_names_index(text->texts[0].name));
        const bool may_be_ids = leads || column == file_ids || kin_names_ids(name);
        if (join->file_column == KIN_NO_COLUMN && may_be_ids && data_ids != KIN_NO_COLUMN && data_ids != namesake)
            KIN_TRY(try_columns(file, data_ids, column, join, error));
    }
    return KIN_OK;
}

/* Numeric ids that the data holds as a feature are rounded to floats, so they can only confirm the order. */
static kin_status check_ids_among_features(const kin_annotations *file, const kin_text_column *ids, kin_error *error) {
    kin_table *data = file->reading.table;
    size_t dimension = 0;
    while (dimension < data->names.count && strcmp(data->names.items[dimension], ids->name) != 0)
        dimension++;
    if (dimension == data->names.count)
        return KIN_OK;
    if (!data->values)
        return kin_table_note(data, error, "%s is matched by position; --id-column '%s' would join by that feature",
                              file->reading.path, KIN_SHOW(ids->name));
    for (size_t i = 0; i < data->row_count; i++) {
        const size_t row = data->first_row + i;
        double id = 0;
        if (row >= file->text.rows || (kin_parse_real(kin_column_cell(ids, row), &id) &&
                                       (float)id != data->values[i * data->dimensions + dimension]))
            return KIN_REFUSE(error,
                              "its '%s' differs from the data's feature of that name in row %zu; to join by it, name "
                              "it in --id-column, or as a config's id_column",
                              KIN_SHOW(ids->name), row);
    }
    return KIN_OK;
}

/* Whole numbers before the labels are likely ids, whatever their name. */
static bool begins_with_numbers(const kin_annotations *file) {
    const kin_table *text = &file->text;
    size_t number = 0;
    return file->holds_labels && text->text_count > 1 && text->rows > 0 &&
           kin_parse_size(kin_column_cell(&text->texts[0], 0), &number);
}

static kin_status join_by_position(const kin_annotations *file, kin_error *error) {
    kin_table *data = file->reading.table;
    const kin_table *text = &file->text;
    const char *unused_ids = NULL;
    for (const kin_text_column *column = text->texts; column < text->texts + text->text_count; column++) {
        const bool names_ids = kin_names_ids(column->name);
        if (names_ids || (column == text->texts && begins_with_numbers(file)))
            KIN_TRY(check_ids_among_features(file, column, error));
        if (!unused_ids && (names_ids || kin_names_index(column->name)) && !is_running_number(column, text->rows))
            unused_ids = column->name;
    }
    if (text->rows != data->rows)
        return kin_refuse_row_count(file, NULL, error);
    /* To give ids to data that has none is what metadata is for. */
    if (!unused_ids || text->text_count == 1 || (!file->holds_labels && data->id_column == KIN_NO_COLUMN))
        return KIN_OK;
    return kin_table_note(data, error, "%s is matched by position, since the data does not have the ids in its '%s'",
                          file->reading.path, KIN_SHOW(unused_ids));
}

kin_status kin_annotations_join(const kin_annotations *file, size_t file_ids, kin_join *join, kin_error *error) {
    const kin_table *data = file->reading.table, *text = &file->text;
    *join = (kin_join){KIN_NO_COLUMN, KIN_NO_COLUMN, NULL};
    if (file->holds_labels && text->text_count == 1)
        return join_by_position(file, error);
    const size_t asked_for = column_named(data, file->reading.options->id_column);
    const size_t data_ids = asked_for != KIN_NO_COLUMN ? asked_for : data->id_column;
    const char *data_name = data_ids == KIN_NO_COLUMN ? NULL : data->texts[data_ids].name;
    const size_t namesake_in_file =
        data_name && !kin_names_index(data_name) ? column_named(text, data_name) : KIN_NO_COLUMN;
    const size_t namesake_in_data = column_named(data, file_ids == KIN_NO_COLUMN ? NULL : text->texts[file_ids].name);
    if (namesake_in_file != KIN_NO_COLUMN)
        KIN_TRY(join_declared(file, data_ids, namesake_in_file, join, error));
    else if (namesake_in_data != KIN_NO_COLUMN)
        KIN_TRY(join_declared(file, namesake_in_data, file_ids, join, error));
    KIN_TRY(join_by_content(file, likely_ids(data, data_ids), file_ids, false, join, error));
    KIN_TRY(join_by_content(file, likely_ids(data, data_ids), file_ids, true, join, error));
    return join->file_column == KIN_NO_COLUMN ? join_by_position(file, error) : KIN_OK;
}
