/* The parts of formats/table/table.h that the command line does not show. The formats themselves are tested end to end.
 */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include <cmocka.h>

#include "formats/table/table.h"
#include "formats/values/cell_kind.h"

/* More than one of the reader's blocks, and more than one thread's share. */
enum { ROWS = 33001, DIMENSIONS = 64, TEXT_ROWS = 9001, FEW_MEGABYTES = 4 << 20 };

static char folder[] = "/tmp/kinscan-formats-XXXXXX";
static const struct {
    const char *path;
    size_t rows;
} FILES[] = {{"c.npy", ROWS}, {"fortran.npy", ROWS}, {"a.fvecs", ROWS}, {"a.fvecs.gz", ROWS}, {"a.csv", TEXT_ROWS}};
static const char *const SCRATCH = "scratch";

static float value_at(size_t row, size_t column) {
    return (float)((row * DIMENSIONS + column) % 1009);
}

static void write_npy(const char *path, bool fortran, size_t first_bad_row) {
    FILE *file = fopen(path, "wb");
    char header[118];
    snprintf(header, sizeof header, "{'descr': '<f4', 'fortran_order': %s, 'shape': (%d, %d), }",
             fortran ? "True" : "False", ROWS, DIMENSIONS);
    fprintf(file, "\x93NUMPY%c%c%c%c%-117s\n", 1, 0, (int)sizeof header, 0, header);
    for (size_t i = 0; i < (size_t)ROWS * DIMENSIONS; i++) {
        const size_t row = fortran ? i % ROWS : i / DIMENSIONS, column = fortran ? i / ROWS : i % DIMENSIONS;
        const float value = row >= first_bad_row && column == 5 ? NAN : value_at(row, column);
        fwrite(&value, sizeof value, 1, file);
    }
    assert_int_equal(fclose(file), 0);
}

static void write_fvecs(const char *path, const char *mode) {
    gzFile file = gzopen(path, mode);
    for (size_t row = 0; row < ROWS; row++) {
        struct {
            int32_t length;
            float values[DIMENSIONS];
        } record = {.length = DIMENSIONS};
        for (size_t column = 0; column < DIMENSIONS; column++)
            record.values[column] = value_at(row, column);
        gzwrite(file, &record, sizeof record);
    }
    assert_int_equal(gzclose(file), Z_OK);
}

static void write_csv(const char *path) {
    FILE *file = fopen(path, "w");
    fputs("id", file);
    for (size_t column = 0; column < DIMENSIONS; column++)
        fprintf(file, ",x%zu", column);
    for (size_t row = 0; row < TEXT_ROWS; row++) {
        fprintf(file, "\n%zu", row);
        for (size_t column = 0; column < DIMENSIONS; column++)
            fprintf(file, ",%d", (int)value_at(row, column));
    }
    assert_int_equal(fclose(file), 0);
}

static const char *scratch(const char *text) {
    FILE *file = fopen(SCRATCH, "w");
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
    return SCRATCH;
}

static int write_files(void **state) {
    (void)state;
    if (!mkdtemp(folder) || chdir(folder) != 0)
        return -1;
    write_npy("c.npy", false, ROWS);
    write_npy("fortran.npy", true, ROWS);
    write_fvecs("a.fvecs", "wT");
    write_fvecs("a.fvecs.gz", "w1");
    write_csv("a.csv");
    return 0;
}

static int remove_files(void **state) {
    (void)state;
    for (size_t i = 0; i < KIN_COUNT(FILES); i++)
        unlink(FILES[i].path);
    unlink(SCRATCH);
    return rmdir(folder);
}

static kin_table read_table(const char *path, const kin_read_options *options) {
    kin_table table;
    kin_error error;
    if (kin_table_read(path, options, &table, &error) != KIN_OK)
        fail_msg("%s", error.message);
    return table;
}

static void assert_refused(const char *path, const kin_read_options *options, const char *cause) {
    kin_table table;
    kin_error error;
    assert_int_equal(kin_table_read(path, options, &table, &error), KIN_ERROR_INPUT);
    kin_table_free(&table);
    if (!strstr(error.message, cause))
        fail_msg("'%s' lacks '%s'", error.message, cause);
}

static void assert_rows(const float *values, size_t first_row, size_t rows) {
    size_t wrong = 0;
    for (size_t i = 0; i < rows * DIMENSIONS; i++)
        wrong += values[i] != value_at(first_row + i / DIMENSIONS, i % DIMENSIONS);
    assert_int_equal(wrong, 0);
}

static const char *cell(const kin_table *table, size_t column, size_t row) {
    return table->texts[column].bytes + table->texts[column].starts[row];
}

static void float32_is_mapped_without_a_copy(void **state) {
    (void)state;
    kin_table table = read_table("c.npy", NULL);
    assert_null(table.owned_values);
    assert_ptr_equal(table.values, table.mapping.bytes + 128);
    assert_rows(table.values, 0, ROWS);
    kin_table_free(&table);
}

static void slices_cover_the_rows_in_order(void **state) {
    (void)state;
    for (size_t i = 0; i < KIN_COUNT(FILES); i++) {
        size_t next = 0;
        for (kin_group group = {.size = 3}; group.rank < group.size; group.rank++) {
            kin_table table = read_table(FILES[i].path, &(kin_read_options){.group = &group});
            assert_int_equal(table.rows, FILES[i].rows);
            assert_int_equal(table.first_row, next);
            assert_rows(table.values, next, table.row_count);
            if (table.text_count > 0)
                assert_string_equal(cell(&table, table.id_column, TEXT_ROWS - 1), "9000");
            next += table.row_count;
            kin_table_free(&table);
        }
        assert_int_equal(next, FILES[i].rows);
    }
}

static void a_slice_may_be_empty(void **state) {
    (void)state;
    kin_table table =
        read_table(scratch("a,b\n1,2\n"), &(kin_read_options){.group = &(kin_group){.rank = 1, .size = 2}});
    assert_int_equal(table.rows, 1);
    assert_int_equal(table.row_count, 0);
    kin_table_free(&table);
}

static void a_group_cannot_share_a_pipe(void **state) {
    (void)state;
    assert_refused("-", &(kin_read_options){.group = &(kin_group){.size = 2}}, "pipe");
}

static void only_the_slice_is_checked_and_threads_find_its_first_fault(void **state) {
    (void)state;
    write_npy(SCRATCH, false, 20000);
    assert_refused(SCRATCH, &(kin_read_options){.threads = 2}, "row 20000, column 5");
    kin_group group = {.size = 2};
    const kin_read_options options = {.group = &group};
    kin_table table = read_table(SCRATCH, &options);
    kin_table_free(&table);
    group.rank = 1;
    assert_refused(SCRATCH, &options, "row 20000, column 5");
}

static kin_status check_block(void *context, const float *values, size_t rows, size_t dimensions, kin_error *error) {
    (void)error;
    size_t *next = context;
    assert_int_equal(dimensions, DIMENSIONS);
    assert_in_range(rows * dimensions * sizeof *values, 1, FEW_MEGABYTES);
    assert_rows(values, *next, rows);
    *next += rows;
    return KIN_OK;
}

static void a_sink_gets_every_row_in_blocks(void **state) {
    (void)state;
    for (size_t i = 0; i < KIN_COUNT(FILES); i++) {
        for (size_t size = 1; size <= 2; size++) {
            size_t next = 0;
            for (kin_group group = {.size = size}; group.rank < size; group.rank++) {
                const kin_read_options options = {.group = &group, .sink = check_block, .sink_context = &next};
                kin_table table = read_table(FILES[i].path, &options);
                assert_null(table.values);
                kin_table_free(&table);
            }
            assert_int_equal(next, FILES[i].rows);
        }
    }
}

static kin_status fail_block(void *context, const float *values, size_t rows, size_t dimensions, kin_error *error) {
    (void)context, (void)values, (void)rows, (void)dimensions;
    return KIN_FAIL(error, KIN_ERROR_SYSTEM, "disk full");
}

static void a_failing_sink_is_not_blamed_on_the_file(void **state) {
    (void)state;
    for (size_t i = 0; i < KIN_COUNT(FILES); i++) {
        kin_table table;
        kin_error error;
        assert_int_equal(kin_table_read(FILES[i].path, &(kin_read_options){.sink = fail_block}, &table, &error),
                         KIN_ERROR_SYSTEM);
        assert_string_equal(error.message, "disk full");
        kin_table_free(&table);
    }
}

static void the_stop_flag_ends_reading(void **state) {
    (void)state;
    const int stop = 1;
    for (size_t i = 0; i < KIN_COUNT(FILES); i++) {
        kin_table table;
        assert_int_equal(kin_table_read(FILES[i].path, &(kin_read_options){.stop_flag = &stop}, &table, NULL),
                         KIN_ERROR_STOPPED);
        kin_table_free(&table);
    }
}

static void examples_are_matched_by_name_or_else_by_place(void **state) {
    (void)state;
    kin_table data = read_table(scratch("a,b,c\n0,0,0\n"), NULL);
    const kin_read_options options = {.like = &data};
    const char *const alike[] = {"C,extra,a,b\n3,9,1,2\n", "1,2,3\n", "1\n2\n3\n", "{\"v\": [1, 2, 3]}\n"};
    const float expected[] = {1, 2, 3};
    for (size_t i = 0; i < KIN_COUNT(alike); i++) {
        kin_table examples = read_table(scratch(alike[i]), &options);
        assert_int_equal(examples.rows, 1);
        assert_memory_equal(examples.values, expected, sizeof expected);
        kin_table_free(&examples);
    }
    assert_refused(scratch("a,b,d\n1,2,3\n"), &options, "lacks the data's column 'c'");
    assert_refused("c.npy", &options, "has 64 dimensions, but the data has 3");
    kin_table_free(&data);
}

static void a_kept_column_is_text_as_it_was_spelled(void **state) {
    (void)state;
    char *names[] = {"Grade"};
    const kin_read_options options = {.keep_text = {.items = names, .count = 1}};
    kin_table table = read_table(scratch("a,grade\n1,007\n2,1.50\n"), &options);
    assert_int_equal(table.dimensions, 1);
    assert_string_equal(cell(&table, 0, 0), "007");
    assert_string_equal(cell(&table, 0, 1), "1.50");
    kin_table_free(&table);
    assert_refused(scratch("a,grades\n1,2\n"), &options, "the nearest is 'grades'");
}

static void labels_are_read_however_they_were_saved(void **state) {
    (void)state;
    const char *const files[] = {"M\nZo\xC3\xAB, B\nM", "\xEF\xBB\xBFM\r\nZo\xC3\xAB, B\r\nM\r\n\r\n",
                                 "label\nM\nZo\xEB, B\nM\n", " M \n\n\"Zo\xC3\xAB, B\"\n\nM\n",
                                 "id;class\n1;M\n2;Zo\xEB, B\n3;M\n"};
    kin_table table = read_table(scratch("1\n2\n3\n"), NULL);
    kin_error error;
    for (size_t i = 0; i < KIN_COUNT(files); i++) {
        assert_int_equal(kin_table_attach_labels(&table, scratch(files[i]), "label", NULL, &error), KIN_OK);
        assert_string_equal(cell(&table, i, 0), "M");
        assert_string_equal(cell(&table, i, 1), "Zo\xC3\xAB, B");
        assert_string_equal(cell(&table, i, 2), "M");
    }
    assert_int_equal(kin_table_attach_labels(&table, scratch("a\nb\n\n"), "label", NULL, &error), KIN_ERROR_INPUT);
    assert_string_equal(error.message, "scratch: has 2 lines with text, but the data has 3 rows");
    kin_table_free(&table);
}

static void whole_text_is_decoded(void **state) {
    (void)state;
    char *text = NULL;
    assert_int_equal(kin_text_read(scratch("caf\xE9\r\n\x80\r"), &text, NULL), KIN_OK);
    assert_string_equal(text, "caf\xC3\xA9\n\xE2\x82\xAC\n");
    free(text);
}

static void printed_floats_come_back_exactly(void **state) {
    (void)state;
    for (uint32_t bits = 1; bits < 0x7F800000; bits += 40009) {
        float value = 0;
        memcpy(&value, &bits, sizeof value);
        for (int digits = 8; digits <= 20; digits += 12) {
            char text[48];
            snprintf(text, sizeof text, "%.*e", digits, value);
            kin_number number;
            assert_true(kin_number_parse(text, '.', &number) && (float)number.value == value);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(float32_is_mapped_without_a_copy),
        cmocka_unit_test(slices_cover_the_rows_in_order),
        cmocka_unit_test(a_slice_may_be_empty),
        cmocka_unit_test(a_group_cannot_share_a_pipe),
        cmocka_unit_test(only_the_slice_is_checked_and_threads_find_its_first_fault),
        cmocka_unit_test(a_sink_gets_every_row_in_blocks),
        cmocka_unit_test(a_failing_sink_is_not_blamed_on_the_file),
        cmocka_unit_test(the_stop_flag_ends_reading),
        cmocka_unit_test(examples_are_matched_by_name_or_else_by_place),
        cmocka_unit_test(a_kept_column_is_text_as_it_was_spelled),
        cmocka_unit_test(labels_are_read_however_they_were_saved),
        cmocka_unit_test(whole_text_is_decoded),
        cmocka_unit_test(printed_floats_come_back_exactly),
    };
    return cmocka_run_group_tests_name("formats", tests, write_files, remove_files);
}
