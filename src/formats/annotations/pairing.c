#include "formats/annotations/pairing.h"

#include <stdlib.h>

#include "base/memory.h"

void kin_pairing_free(kin_pairing *pair) {
    free(pair->matches);
    free(pair->data_rows);
}

kin_status kin_pairing_fill(const kin_table *data, const kin_table *text, kin_pairing *pair, kin_error *error) {
    KIN_OWNED const char **ids = kin_column_cells(&data->texts[pair->data_column], data->rows);
    pair->matches = kin_allocate(data->rows, sizeof *pair->matches);
    pair->data_rows = kin_allocate(text->rows, sizeof *pair->data_rows);
    if (!ids || !pair->matches || !pair->data_rows)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(kin_match_values(&text->texts[pair->file_column], text->rows, ids, data->rows, KIN_SAME_ID, pair->matches,
                             NULL, error));
    for (size_t row = 0; row < text->rows; row++)
        pair->data_rows[row] = KIN_NO_ROW;
    for (size_t row = 0; row < data->rows; row++) {
        const kin_match match = pair->matches[row];
        if (match.row == KIN_NO_ROW || pair->data_rows[match.row] != KIN_NO_ROW)
            continue;
        pair->data_rows[match.row] = row;
        pair->paired += match.second_row == KIN_NO_ROW;
        pair->paired_in_place += match.second_row == KIN_NO_ROW && match.row == row;
    }
    return KIN_OK;
}

static bool is_in_one_order(const kin_table *data, const kin_table *text, const kin_pairing *pair) {
    for (size_t row = 0; row < data->rows && row < text->rows; row++)
        if (strcmp(kin_column_cell(&data->texts[pair->data_column], row),
                   kin_column_cell(&text->texts[pair->file_column], row)) != 0)
            return false;
    return data->rows == text->rows;
}

typedef struct {
    kin_list missing, doubled_in_file, doubled_in_data, unused;
} id_faults;

static void list_faults(const kin_table *data, const kin_table *text, const kin_pairing *pair, id_faults *faults) {
    for (size_t row = 0; row < data->rows; row++) {
        const char *id = kin_column_cell(&data->texts[pair->data_column], row);
        const kin_match match = pair->matches[row];
        if (match.row == KIN_NO_ROW)
            kin_list_add(&faults->missing, "'%s'", KIN_SHOW(id));
        else if (pair->data_rows[match.row] != row)
            kin_list_add(&faults->doubled_in_data, "'%s' (rows %zu and %zu)", KIN_SHOW(id), pair->data_rows[match.row],
                         row);
        else if (match.second_row != KIN_NO_ROW)
            kin_list_add(&faults->doubled_in_file, "'%s' (rows %zu and %zu)", KIN_SHOW(id), match.row,
                         match.second_row);
    }
    for (size_t row = 0; row < text->rows; row++)
        if (pair->data_rows[row] == KIN_NO_ROW)
            kin_list_add(&faults->unused, "'%s'", KIN_SHOW(kin_column_cell(&text->texts[pair->file_column], row)));
}

kin_status kin_refuse_row_count(const kin_annotations *file, const char *missing_ids, kin_error *error) {
    return KIN_REFUSE(error, "has %zu row%s%s, but the data has %zu%s%s", file->text.rows, kin_plural(file->text.rows),
                      file->has_header ? " below its header" : "", file->reading.table->rows,
                      missing_ids ? "; of the data's ids, it lacks " : "", missing_ids ? missing_ids : "");
}

static kin_status refuse_faults(const kin_annotations *file, const id_faults *faults, const char *name,
                                kin_error *error) {
    const kin_list *missing = &faults->missing;
    if (faults->doubled_in_file.count > 0)
        return KIN_REFUSE(error, "has an id twice in the column '%s': %s%s%s", KIN_SHOW(name),
                          faults->doubled_in_file.text, missing->count ? "; and it lacks " : "", missing->text);
    if (missing->count > 0 && faults->unused.count == 0)
        return kin_refuse_row_count(file, missing->text, error);
    if (missing->count > 0)
        return KIN_REFUSE(error, "lacks %zu of the data's ids in the column '%s': %s; the data lacks its %s",
                          missing->count, KIN_SHOW(name), missing->text, faults->unused.text);
    if (faults->doubled_in_data.count > 0)
        return KIN_REFUSE(error, "cannot be joined by '%s', since the data has an id twice: %s", KIN_SHOW(name),
                          faults->doubled_in_data.text);
    return KIN_OK;
}

kin_status kin_pairing_join(const kin_annotations *file, const kin_pairing *pair, kin_join *join, kin_error *error) {
    kin_table *data = file->reading.table;
    const char *path = file->reading.path, *name = file->text.texts[pair->file_column].name;
    id_faults faults = {0};
    list_faults(data, &file->text, pair, &faults);
    join->data_column = pair->data_column;
    join->file_column = pair->file_column;
    if (is_in_one_order(data, &file->text, pair)) {
        if (faults.doubled_in_data.count == 0)
            return KIN_OK;
        return kin_table_note(data, error, "%s has the data's ids in their order, but some twice: %s", path,
                              faults.doubled_in_data.text);
    }
    KIN_TRY(refuse_faults(file, &faults, name, error));
    join->file_rows = kin_allocate(data->rows, sizeof *join->file_rows);
    if (!join->file_rows)
        return KIN_FAIL_MEMORY(error);
    for (size_t row = 0; row < data->rows; row++)
        join->file_rows[row] = pair->matches[row].row;
    if (faults.unused.count == 0)
        return kin_table_note(data, error, "%s is joined by '%s'", path, KIN_SHOW(name));
    return kin_table_note(data, error, "%s is joined by '%s', without %zu id%s that the data lacks: %s", path,
                          KIN_SHOW(name), faults.unused.count, kin_plural(faults.unused.count), faults.unused.text);
}
