#include "formats/columns/cell_values.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "base/memory.h"

/* Numbers in JSON always have a decimal point. In other tables the majority of the sample decides, if there is one. */
static char decimal_mark_of_sample(const kin_sheet *sheet, const kin_columns *chosen) {
    const kin_records *records = &sheet->records;
    if (!records->separator && !sheet->columns)
        return '.';
    size_t points = 0, commas = 0;
    for (size_t record = records->first; record < records->sample_count; record++) {
        for (size_t column = 0; column < chosen->count; column++) {
            const char *text = kin_cells_at(&records->sample[record].cells, column);
            if (chosen->columns[column].role != KIN_NUMBERS || !strpbrk(text, ".,"))
                continue;
            kin_number number;
            const bool point = kin_number_parse(text, '.', &number), comma = kin_number_parse(text, ',', &number);
            points += point && !comma;
            commas += comma && !point;
        }
    }
    if (points + commas == 0)
        return '\0';
    return commas > points ? ',' : '.';
}

kin_status kin_cell_reader_begin(kin_cell_reader *reader, kin_sheet *sheet, const kin_columns *chosen,
                                 kin_error *error) {
    *reader =
        (kin_cell_reader){.sheet = sheet, .chosen = chosen, .decimal_mark = decimal_mark_of_sample(sheet, chosen)};
    reader->features = kin_allocate(chosen->feature_count, sizeof *reader->features);
    if (!reader->features)
        return KIN_FAIL_MEMORY(error);
    for (size_t column = 0, count = 0; column < chosen->count; column++)
        if (kin_is_feature(chosen->columns[column].role))
            reader->features[count++] = (kin_feature){.column = column, .dimension = chosen->columns[column].dimension};
    return KIN_OK;
}

void kin_cell_reader_free(kin_cell_reader *reader) {
    kin_free_at(&reader->features);
}

static kin_status refuse_doubtful(const char *example, kin_error *error) {
    return KIN_REFUSE(error,
                      "the mark in %s could be a decimal mark or a thousands separator; save the table with commas "
                      "between fields, decimal points and no thousands separators",
                      example);
}

/* Until some number shows the decimal mark, 1.234 is taken as written, except where semicolons hint at commas. */
static kin_status learn_decimal_mark(kin_cell_reader *reader, const char *text, kin_error *error) {
    kin_number as_point, as_comma;
    const bool point = kin_number_parse(text, '.', &as_point), comma = kin_number_parse(text, ',', &as_comma);
    if (point && comma && (as_point.doubtful || (as_comma.doubtful && reader->sheet->records.separator == ';')))
        return refuse_doubtful(KIN_SHOW(text), error);
    if (point != comma || (point && as_point.fraction))
        reader->decimal_mark = point ? '.' : ',';
    return KIN_OK;
}

/* A cell in a numeric column that is no number may be a gap, or true or false in a column that --columns names. */
static kin_status read_other(const kin_cell_reader *reader, size_t column, const char *text, float *value,
                             kin_error *error) {
    const bool holds_words = reader->chosen->columns[column].kind == KIN_CELL_WORD;
    const bool is_true = strcasecmp(text, "true") == 0;
    if (kin_is_gap(text)) {
        *value = NAN;
        return KIN_OK;
    }
    if (holds_words && (is_true || strcasecmp(text, "false") == 0)) {
        *value = is_true ? 1 : 0;
        return KIN_OK;
    }
    if (kin_is_number(text))
        return KIN_REFUSE(error, "'%s' does not have the decimal %s of the other numbers", KIN_SHOW(text),
                          reader->decimal_mark == ',' ? "comma" : "point");
    const kin_excerpt name = kin_excerpt_of(kin_sheet_name(reader->sheet, column), SIZE_MAX);
    if (holds_words && !reader->chosen->options->like)
        return KIN_REFUSE(error, "'%s' is not a number; --categories '%s' makes a feature of these words",
                          KIN_SHOW(text), name.text);
    return KIN_REFUSE(error, "'%s' is not a%s number; correct it, leave the cell blank, or pass --ignore '%s'",
                      KIN_SHOW(text), kin_is_infinity(text) ? " finite" : "", name.text);
}

static kin_status refuse_too_large(const char *text, kin_error *error) {
    return KIN_REFUSE(error, "%s is beyond the range of 32-bit floats; rescale the column", KIN_SHOW(text));
}

/* Most cells are a number with nothing around it, like those above them. This reads them quickly, and returns false
 * for any other cell. */
static inline bool read_plain_number(const kin_cell_reader *reader, const kin_record *record, kin_feature *feature,
                                     float *value) {
    const double *given = kin_sheet_number(reader->sheet, record, feature->column);
    if (given) {
        *value = (float)*given;
    } else {
        kin_number number;
        const char *text = kin_cells_at(&record->cells, feature->column);
        const char *end = kin_number_scan(text, reader->decimal_mark == ',' ? ',' : '.', &number);
        if (!end || *end || feature->unit || (number.fraction && !reader->decimal_mark))
            return false;
        *value = (float)number.value;
        feature->has_fraction |= number.fraction;
    }
    feature->numbers += isfinite(*value) != 0;
    return isfinite(*value);
}

static kin_status read_number(kin_cell_reader *reader, const kin_record *record, kin_feature *feature, float *value,
                              kin_error *error) {
    const size_t column = feature->column;
    const double *given = kin_sheet_number(reader->sheet, record, column);

    if (given && read_plain_number(reader, record, feature, value))
        return KIN_OK;
    const char *text = kin_sheet_text(reader->sheet, record, column);
    if (given && isfinite(*given))
        return refuse_too_large(text, error);
    if (!reader->decimal_mark && strpbrk(text, ".,"))
        KIN_TRY(learn_decimal_mark(reader, text, error));
    kin_number number;
    if (!kin_number_parse(text, reader->decimal_mark == ',' ? ',' : '.', &number))
        return read_other(reader, column, text, value, error);
    *value = (float)number.value;
    if (!isfinite(*value))
        return refuse_too_large(text, error);
    if (feature->numbers > 0 && number.unit != feature->unit)
        return KIN_REFUSE(error, "'%s' does not have the unit of the cells above (%s)", KIN_SHOW(text),
                          feature->unit ? feature->unit : "none");
    feature->numbers++;
    feature->unit = number.unit;
    feature->has_fraction |= number.fraction;
    feature->surely_grouped |= number.grouped && !number.doubtful;
    if (number.doubtful && feature->doubtful_line == 0)
        feature->doubtful_line = record->line;
    return KIN_OK;
}

static kin_status parse_vector(const char *text, size_t length, float *values, kin_error *error) {
    const kin_vector_shape shape = kin_vector_parse(text, values, length);
    if (shape.fault && strncmp(shape.fault, "...", 3) == 0)
        return KIN_REFUSE(error, "the vector was saved with '...' in place of its middle; save array.tolist() instead");
    if (shape.fault && !*shape.fault)
        return KIN_REFUSE(error, "the vector is cut short after %zu values", shape.length);
    if (shape.fault)
        return KIN_REFUSE(error, "the vector cannot be read at '%s'", KIN_SHOW(shape.fault));
    if (shape.length != length)
        return KIN_REFUSE(error, "the vector has %zu value%s, not %zu", shape.length, kin_plural(shape.length), length);
    return KIN_OK;
}

/* A missing vector gives NaN as any missing cell does, but a NaN among a vector's numbers is damage. */
static kin_status read_vector(const kin_cell_reader *reader, const kin_record *record, size_t column, float *values,
                              kin_error *error) {
    const size_t length = reader->chosen->dimensions;
    const float *given = kin_sheet_vector(reader->sheet, record, column);
    const char *text = kin_cells_at(&record->cells, column);
    if (given ? isnan(given[0]) && isnan(given[length - 1]) : kin_is_gap(text)) {
        values[0] = NAN;
        return KIN_OK;
    }
    if (given)
        memcpy(values, given, length * sizeof *values);
    else
        KIN_TRY(parse_vector(text, length, values, error));
    for (size_t i = 0; i < length; i++)
        if (!isfinite(values[i]))
            return KIN_REFUSE(error, "dimension %zu is %s", i,
                              isnan(values[i]) ? "not a number" : "infinite, or too large for a 32-bit float");
    return KIN_OK;
}

/* An example with a value that the data does not have is 0 in all dimensions. */
static kin_status read_category(kin_cell_reader *reader, const kin_record *record, size_t column, float *values,
                                kin_error *error) {
    const kin_value_set *known = &reader->chosen->columns[column].values;
    const char *text = kin_sheet_text(reader->sheet, record, column);
    const bool is_example = reader->chosen->options->like != NULL;
    size_t place = 0;
    KIN_TRY(kin_value_set_find(known, text, is_example && !kin_is_gap(text), &place, error));
    const bool is_missing = place == KIN_NO_COLUMN && kin_is_gap(text);
    for (size_t i = 0; i < kin_value_set_count(known); i++)
        values[i] = is_missing ? NAN : (float)(i == place);
    if (place != KIN_NO_COLUMN || is_missing)
        return KIN_OK;
    if (!is_example)
        return KIN_REFUSE(error, "'%s' is a new category%s", KIN_SHOW(text),
                          reader->sheet->can_restart
                              ? ", so the file changed while it was being read"
                              : ", and a pipe this large is read only once; give a file, or pass --categories auto");
    kin_list_add(&reader->new_values, "'%s' (%s)", KIN_SHOW(text), kin_sheet_place(reader->sheet, record, column).text);
    return KIN_OK;
}

static kin_status read_cell(kin_cell_reader *reader, const kin_record *record, kin_feature *feature, float *values,
                            kin_error *error) {
    switch (reader->chosen->columns[feature->column].role) {
    case KIN_NUMBERS:
        return read_number(reader, record, feature, values, error);
    case KIN_VECTORS:
        return read_vector(reader, record, feature->column, values, error);
    default:
        return read_category(reader, record, feature->column, values, error);
    }
}

kin_status kin_cell_reader_read(kin_cell_reader *reader, const kin_record *record, float *values, size_t *missing,
                                kin_error *error) {
    const kin_feature *end = reader->features + reader->chosen->feature_count;
    *missing = 0;
    for (kin_feature *feature = reader->features; feature < end; feature++) {
        float *first = values + feature->dimension;
        if (feature->numbers > 0 && read_plain_number(reader, record, feature, first))
            continue;
        const kin_status status = read_cell(reader, record, feature, first, error);
        KIN_TRY(kin_sheet_blame(reader->sheet, record, feature->column, status, error));
        *missing += isnan(*first) != 0;
    }
    return KIN_OK;
}

kin_status kin_cell_reader_end(const kin_cell_reader *reader, kin_error *error) {
    const char *example = reader->decimal_mark == ',' ? "a number like 1.234" : "a number like 1,234";
    for (size_t i = 0; i < reader->chosen->feature_count; i++) {
        const kin_feature *feature = &reader->features[i];
        if (feature->doubtful_line && feature->has_fraction && !feature->surely_grouped)
            return kin_sheet_blame(reader->sheet, &(kin_record){.line = feature->doubtful_line}, feature->column,
                                   refuse_doubtful(example, error), error);
    }
    return KIN_OK;
}
