/* The columns of a table of examples, which must give the data's features in the data's order. */
#include "base/memory.h"
#include "formats/columns/columns.h"

static bool is_category(const kin_table *data, size_t dimension) {
    return data->category_of && data->category_of[dimension] > 0;
}

/* The dimension after the last of the feature that begins at `first`. */
static size_t end_of_feature(const kin_table *data, size_t first) {
    size_t end = first + 1;
    while (is_category(data, first) && end < data->dimensions && data->category_of[end] == data->category_of[first])
        end++;
    return end;
}

/* The length of COLUMN in the names "COLUMN = VALUE" of these dimensions. Both parts may hold the mark themselves, but
 * the column is also among the data's columns of text. */
static size_t column_name_length(const kin_table *data, size_t first, size_t end) {
    const char *name = data->names.items[first], *mark = strstr(name, KIN_CATEGORY_MARK);
    size_t longest = mark ? (size_t)(mark - name) : strlen(name);
    for (size_t i = 0; i < data->text_count; i++) {
        const size_t length = strlen(data->texts[i].name);
        if (length > longest && strncmp(name, data->texts[i].name, length) == 0 &&
            strncmp(name + length, KIN_CATEGORY_MARK, strlen(KIN_CATEGORY_MARK)) == 0 &&
            strncmp(name, data->names.items[end - 1], length + strlen(KIN_CATEGORY_MARK)) == 0)
            longest = length;
    }
    return longest;
}

static kin_status take_by_name(kin_columns *chosen, size_t first, size_t end, kin_error *error) {
    const kin_table *data = chosen->options->like;
    const char *full_name = data->names.items[first];
    const size_t length = is_category(data, first) ? column_name_length(data, first, end) : strlen(full_name);
    KIN_OWNED char *name = strndup(full_name, length);
    if (!name)
        return KIN_FAIL_MEMORY(error);
    const size_t column = kin_names_find(&chosen->sheet->records.names, name);
    if (column == KIN_NO_COLUMN || kin_is_feature(chosen->columns[column].role)) {
        kin_list_add(&chosen->absent, "'%s'", KIN_SHOW(name));
        chosen->dimensions += end - first;
        return KIN_OK;
    }
    if (!is_category(data, first))
        return kin_columns_add_numbers(chosen, column, error);
    kin_value_set *values = &chosen->columns[column].values;
    for (size_t dimension = first; dimension < end; dimension++) {
        const char *dimension_name = data->names.items[dimension];
        const size_t value_start = strnlen(dimension_name, length + strlen(KIN_CATEGORY_MARK));
        KIN_TRY(kin_value_set_add(values, dimension_name + value_start, end - first, error));
    }
    if (kin_value_set_count(values) != end - first)
        return KIN_REFUSE(error, "the data's dimensions for '%s' do not have different names", KIN_SHOW(name));
    return kin_columns_add_categories(chosen, column, error);
}

static bool has_vectors(const kin_columns *chosen) {
    for (size_t column = 0; column < chosen->count; column++)
        if (chosen->columns[column].kind == KIN_CELL_VECTOR)
            return true;
    return false;
}

/* Takes nothing if the examples have none of the data's names, and either have no header or have vectors. */
kin_status kin_columns_take_like_by_names(kin_columns *chosen, kin_error *error) {
    const kin_table *data = chosen->options->like;
    const kin_records *records = &chosen->sheet->records;
    if (data->names.count == 0)
        return KIN_OK;
    for (size_t first = 0; first < data->dimensions; first = end_of_feature(data, first))
        KIN_TRY(take_by_name(chosen, first, end_of_feature(data, first), error));
    if (chosen->feature_count == 0 && (!records->named || has_vectors(chosen))) {
        chosen->absent = (kin_list){0};
        chosen->dimensions = 0;
        return KIN_OK;
    }
    /* JSON leaves out the key of a missing value. */
    const bool may_lack_keys = records->sample[records->first].filled && data->has_missing;
    if (chosen->absent.count == 0 || (may_lack_keys && chosen->feature_count > 0))
        return KIN_OK;
    return KIN_REFUSE(error, "lacks the data's column%s %s", kin_plural(chosen->absent.count), chosen->absent.text);
}

/* Ways to pick columns by their places. A few examples say little about a column: it may be all gaps, and it may or
 * may not count up. So the ways are tried in turn, and the first that gives the data's number of dimensions is taken.
 */
typedef enum { AS_IN_THE_DATA, NUMBERS, NUMBERS_AND_GAPS, NUMBERS_AND_COUNTS, ALL_THREE, WAYS } way;

static bool is_picked(const kin_columns *chosen, size_t column, way tried) {
    if (chosen->columns[column].role != KIN_UNDECIDED)
        return false;
    if (tried == AS_IN_THE_DATA) /* without a header, the data's columns of text are named after their places */
        return !chosen->sheet->records.named &&
               !kin_table_has_text(chosen->options->like, kin_sheet_name(chosen->sheet, column));
    const kin_column_role role = kin_columns_judge(chosen, column);
    const bool is_count =
        chosen->columns[column].kind == KIN_CELL_NUMBER && (role == KIN_RUNNING_NUMBER || role == KIN_IDS);
    return role == KIN_NUMBERS || (role == KIN_EMPTY && (tried == NUMBERS_AND_GAPS || tried == ALL_THREE)) ||
           (is_count && (tried == NUMBERS_AND_COUNTS || tried == ALL_THREE));
}

kin_status kin_columns_take_like_by_places(kin_columns *chosen, kin_error *error) {
    const size_t wanted = chosen->options->like->dimensions;
    size_t fitting = 0, vectors = 0;
    for (size_t column = 0; column < chosen->count; column++) {
        if (chosen->columns[column].role == KIN_UNDECIDED && chosen->columns[column].kind == KIN_CELL_VECTOR &&
            chosen->survey->columns[column].vector_length == wanted) {
            fitting++;
            vectors = column;
        }
    }
    if (has_vectors(chosen))
        return fitting == 1 ? kin_columns_add_vectors(chosen, vectors, error) : KIN_OK;
    for (way tried = AS_IN_THE_DATA; tried < WAYS && chosen->feature_count == 0; tried++) {
        size_t count = 0;
        for (size_t column = 0; column < chosen->count; column++)
            count += is_picked(chosen, column, tried);
        for (size_t column = 0; count == wanted && column < chosen->count; column++)
            if (is_picked(chosen, column, tried))
                KIN_TRY(kin_columns_add_numbers(chosen, column, error));
    }
    if (chosen->feature_count == 0 && chosen->options->like->category_of)
        return KIN_REFUSE(error, "needs a header with the names of the data's columns, since the data has categories");
    return KIN_OK;
}
