/* Tables in memory. Seeded random tables must give what their files give, and must match themselves as examples. */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "support.h"

#include "search/query.h"

/* The longest tables go beyond the reader's sample of 1,000 rows. */
enum { COLUMNS = 7, MOST_ROWS = 1100, LATE_ROW = 1050, CELL_SIZE = 32, TABLES = 40 };

typedef enum { MEASURES, COUNTS, RUNNING, WORDS, LATE_WORDS, LATE_NUMBERS, LATE_CODES, BLANK, STYLES } style;

typedef struct {
    size_t rows;
    char cells[COLUMNS][MOST_ROWS][CELL_SIZE];
    const char *texts[COLUMNS][MOST_ROWS];
    double numbers[COLUMNS][MOST_ROWS];
    kin_table_column columns[COLUMNS];
} random_table;

static void fill_cell(unsigned short *seed, style kind, size_t row, char *cell) {
    static const char *const COLOURS[] = {"red", "green", "None", "New York"};
    const bool is_late = row >= LATE_ROW;
    *cell = '\0';
    if (kind == RUNNING)
        snprintf(cell, CELL_SIZE, "%zu", row + 1);
    else if (kind == BLANK || random_below(seed, 10) == 0 || (kind == LATE_NUMBERS && !is_late))
        return;
    else if (kind == WORDS || kind == LATE_WORDS)
        snprintf(cell, CELL_SIZE, "%s", kind == LATE_WORDS && is_late ? "blue" : COLOURS[random_below(seed, 4)]);
    else if (kind == COUNTS || kind == LATE_CODES)
        snprintf(cell, CELL_SIZE, "%s%zu", kind == LATE_CODES && is_late ? "C" : "", random_below(seed, 50));
    else
        snprintf(cell, CELL_SIZE, "%.3f", random_value(seed));
}

/* Column 0 is never blank, since a file has no way to hold a row of blanks. */
static void fill_table(unsigned short *seed, random_table *table) {
    static const char *const NAMES[COLUMNS] = {"x", "RecordId", "colour", "size", "label", "Sample No", "other"};
    table->rows = random_below(seed, 2) ? MOST_ROWS : 20 + random_below(seed, 50);
    for (size_t column = 0; column < COLUMNS; column++) {
        const style kind = column == 0 ? RUNNING : (style)random_below(seed, STYLES);
        const bool as_text = kind == WORDS || kind == LATE_WORDS || kind == LATE_CODES || random_below(seed, 4) == 0;
        for (size_t row = 0; row < table->rows; row++) {
            char *cell = table->cells[column][row];
            fill_cell(seed, kind, row, cell);
            table->texts[column][row] = *cell ? cell : NULL;
            table->numbers[column][row] = *cell ? strtod(cell, NULL) : NAN;
        }
        table->columns[column] = (kin_table_column){.name = NAMES[column],
                                                    .numbers = as_text ? NULL : table->numbers[column],
                                                    .texts = as_text ? table->texts[column] : NULL};
    }
}

static void write_table(const random_table *table, const char *path) {
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    for (size_t column = 0; column < COLUMNS; column++)
        fprintf(file, "%s%c", table->columns[column].name, column + 1 < COLUMNS ? ',' : '\n');
    for (size_t row = 0; row < table->rows; row++)
        for (size_t column = 0; column < COLUMNS; column++)
            fprintf(file, "%s%c", table->cells[column][row], column + 1 < COLUMNS ? ',' : '\n');
    assert_int_equal(fclose(file), 0);
}

static void assert_same_data(const kin_data *a, const kin_data *b) {
    assert_int_equal(a->table.rows, b->table.rows);
    assert_int_equal(a->table.dimensions, b->table.dimensions);
    assert_int_equal(a->table.has_missing, b->table.has_missing);
    assert_int_equal(a->table.id_column, b->table.id_column);
    assert_int_equal(a->table.text_count, b->table.text_count);
    assert_memory_equal(a->table.values, b->table.values, a->table.rows * a->table.dimensions * sizeof(float));
    for (size_t i = 0; i < a->table.dimensions; i++) {
        assert_string_equal(kin_data_name(a, i), kin_data_name(b, i));
        assert_int_equal(kin_data_is_category(a, i), kin_data_is_category(b, i));
    }
    for (size_t i = 0; i < a->table.text_count; i++)
        assert_string_equal(kin_data_text_name(a, i), kin_data_text_name(b, i));
}

static void assert_is_its_own_examples(const kin_data *data, const random_table *table) {
    kin_table_column backwards[COLUMNS];
    for (size_t column = 0; column < COLUMNS; column++)
        backwards[column] = table->columns[COLUMNS - 1 - column];
    kin_query *query = NULL;
    assert_ok(kin_query_create(data, &query, NULL));
    assert_ok(kin_query_add_columns(query, KIN_EXAMPLE, backwards, COLUMNS, table->rows, NULL, NULL));
    assert_int_equal(query->examples.count, table->rows);
    assert_memory_equal(query->examples.values, data->table.values,
                        table->rows * data->table.dimensions * sizeof(float));
    kin_query_free(query);
}

static void a_table_in_memory_gives_what_its_file_gives(void **state) {
    (void)state;
    unsigned short seed[3] = {1, 2, 3};
    char path[] = "/tmp/kinscan-table-XXXXXX";
    assert_int_equal(close(mkstemp(path)), 0);
    random_table *table = must_allocate(1, sizeof *table);
    for (size_t i = 0; i < TABLES; i++) {
        kin_options *options = i % 2 ? OPTIONS("categories", "auto") : NULL;
        kin_data *from_file = NULL, *from_memory = NULL;
        fill_table(seed, table);
        write_table(table, path);
        assert_ok(kin_data_open(path, options, &from_file, NULL));
        assert_ok(kin_data_from_columns(table->columns, COLUMNS, table->rows, options, &from_memory, NULL));
        assert_same_data(from_file, from_memory);
        assert_is_its_own_examples(from_file, table);
        kin_data_free(from_file);
        kin_data_free(from_memory);
        kin_options_free(options);
    }
    free(table);
    unlink(path);
}

static const double MEASURED[] = {0.5, 1.5, 4};

static void numbers_that_are_set_aside_become_text(void **state) {
    (void)state;
    const kin_table_column columns[] = {{.name = "x", .numbers = MEASURED},
                                        {.name = "id", .numbers = (double[]){1007, 9007199254740992, -3}},
                                        {.name = "target", .numbers = (double[]){0.1F, 1.0 / 3, NAN}},
                                        {.name = "grade", .numbers = (double[]){1, 2, 1}, .is_words = true}};
    const char *const expected[][3] = {
        {"1007", "9007199254740992", "-3"}, {"0.1", "0.3333333333333333", ""}, {"1", "2", "1"}};
    kin_data *data = NULL;
    assert_ok(kin_data_from_columns(columns, KIN_COUNT(columns), 3, NULL, &data, NULL));
    assert_int_equal(kin_data_dimensions(data), 1);
    assert_string_equal(kin_data_id(data, 0), "1007");
    for (size_t column = 0; column < KIN_COUNT(expected); column++)
        for (size_t row = 0; row < 3; row++)
            assert_string_equal(kin_data_text(data, column, row), expected[column][row]);
    kin_data_free(data);
}

static void assert_refused(kin_table_column column, kin_status status, const char *cause) {
    const kin_table_column columns[] = {{.name = "x", .numbers = MEASURED}, column};
    kin_data *data = NULL;
    kin_error error;
    assert_int_equal(kin_data_from_columns(columns, KIN_COUNT(columns), 3, NULL, &data, &error), status);
    assert_null(data);
    if (!strstr(error.message, cause))
        fail_msg("%s", error.message);
}

static void faults_are_named_by_row_and_column(void **state) {
    (void)state;
    assert_refused((kin_table_column){.name = "b", .numbers = (double[]){1, INFINITY, 3}}, KIN_ERROR_INPUT,
                   "row 1, column 'b': 'inf' is not a finite number");
    assert_refused((kin_table_column){.name = "b", .numbers = (double[]){1, 2, 1e300}}, KIN_ERROR_INPUT,
                   "row 2, column 'b': 1e+300 is beyond the range");
    assert_refused((kin_table_column){.name = "b", .texts = (const char *[]){"oops", "2", "3"}}, KIN_ERROR_INPUT,
                   "row 0, column 'b': 'oops' is not a number");
    assert_refused((kin_table_column){.name = "vector", .vectors = (float[]){1, 2, 3, NAN, 5, 6}, .width = 2},
                   KIN_ERROR_INPUT, "row 1, column 'vector': dimension 1 is not a number");
    assert_refused((kin_table_column){.name = "vector", .vectors = (float[]){1, 2, NAN, NAN, 5, 6}, .width = 2},
                   KIN_ERROR_INPUT, "row 1, column 'vector': the vector is missing");
    assert_refused((kin_table_column){.name = "b"}, KIN_ERROR_CALL, "exactly one of");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_table_in_memory_gives_what_its_file_gives),
        cmocka_unit_test(numbers_that_are_set_aside_become_text),
        cmocka_unit_test(faults_are_named_by_row_and_column),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
