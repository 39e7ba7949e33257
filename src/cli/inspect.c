/* kinscan inspect: the text columns and the features of a file, as the reader understood them. */
#include <math.h>

#include "base/handles.h"
#include "cli/options.h"
#include "data/data.h"
#include "output/escape.h"
#include "output/phrase.h"

enum { WIDEST_NAME = 56, WIDEST_SAMPLE = 60 };

static const char *id_column_of(const kin_data *data) {
    return kin_data_text_name(data, data->table.id_column);
}

static size_t missing_cells(const kin_data *data, size_t dimension) {
    return kin_data_rows(data) - data->moments[dimension].count;
}

static void print_json(const kin_data *data) {
    printf("{\"rows\": %zu, \"dimensions\": %zu, \"summary\": ", kin_data_rows(data), kin_data_dimensions(data));
    write_json_string(stdout, kin_data_summary(data));
    fputs(",\n \"id_column\": ", stdout);
    write_json_string(stdout, id_column_of(data));
    fputs(", \"text_columns\": [", stdout);
    for (size_t i = 0; kin_data_text_name(data, i); i++) {
        fputs(i ? ", " : "", stdout);
        write_json_string(stdout, kin_data_text_name(data, i));
    }
    fputs("],\n \"columns\": [", stdout);
    for (size_t i = 0; i < kin_data_dimensions(data); i++) {
        fputs(i ? ",\n  {\"name\": " : "\n  {\"name\": ", stdout);
        write_json_string(stdout, kin_data_name(data, i));
        fputs(", \"mean\": ", stdout);
        write_json_number(stdout, kin_data_mean(data, i));
        fputs(", \"std\": ", stdout);
        write_json_number(stdout, kin_data_std(data, i));
        printf(", \"missing\": %zu, \"category\": %s}", missing_cells(data, i),
               kin_data_is_category(data, i) ? "true" : "false");
    }
    puts("]}");
}

static void print_text_columns(const kin_data *data, size_t width) {
    for (size_t i = 0; kin_data_text_name(data, i); i++) {
        if (i == 0)
            printf("\n%-*s  first row\n", (int)width, "text column");
        write_padded(stdout, kin_data_text_name(data, i), width + 2);
        write_printable(stdout, kin_data_text(data, i, 0), WIDEST_SAMPLE);
        puts(i == data->table.id_column ? "  (the id)" : "");
    }
}

static void end_feature_line(const kin_data *data, size_t dimension) {
    if (missing_cells(data, dimension) > 0)
        printf("  %9zu", missing_cells(data, dimension));
    putchar('\n');
}

static void print_heading(const kin_data *data, size_t width, const char *name, const char *first, const char *second) {
    printf("\n%-*s  %12s  %12s%s\n", (int)width, name, first, second, data->table.has_missing ? "    missing" : "");
}

static void print_numbers(const kin_data *data, size_t width) {
    for (size_t i = 0, printed = 0; i < kin_data_dimensions(data); i++) {
        if (kin_data_is_category(data, i))
            continue;
        if (printed++ == 0)
            print_heading(data, width, "feature", "mean", "std");
        write_padded(stdout, dimension_phrase(data, i).text, width);
        printf("  %12.6g  %12.6g", kin_data_mean(data, i), kin_data_std(data, i));
        end_feature_line(data, i);
    }
}

/* A value's mean is its share of the cells. A column's missing cells are counted once, beside its first value. */
static void print_categories(const kin_data *data, size_t width) {
    const uint32_t *category_of = data->table.category_of;
    for (size_t i = 0, printed = 0; i < kin_data_dimensions(data); i++) {
        if (!kin_data_is_category(data, i))
            continue;
        if (printed++ == 0)
            print_heading(data, width, "category", "rows", "share");
        const double share = kin_data_mean(data, i);
        write_padded(stdout, dimension_phrase(data, i).text, width);
        printf("  %12.0f  %11.1f%%", round(share * (double)data->moments[i].count), 100 * share);
        if (i > 0 && category_of[i - 1] == category_of[i])
            putchar('\n');
        else
            end_feature_line(data, i);
    }
}

static void print_table(const kin_data *data) {
    size_t width = sizeof "text column" - 1;
    for (size_t i = 0; i < kin_data_dimensions(data); i++)
        width = kin_max(width, write_printable(NULL, dimension_phrase(data, i).text, WIDEST_NAME));
    for (size_t i = 0; kin_data_text_name(data, i); i++)
        width = kin_max(width, write_printable(NULL, kin_data_text_name(data, i), WIDEST_NAME));
    printf("%zu rows, %zu dimensions\n", kin_data_rows(data), kin_data_dimensions(data));
    print_text_columns(data, width);
    print_numbers(data, width);
    print_categories(data, width);
}

static kin_status inspect(const invocation *call, kin_error *error) {
    static const char *const formats[] = {"table", "json"};
    size_t format = 0;
    KIN_CLEANUP(kin_options_free_at) kin_options *options = NULL;
    KIN_CLEANUP(kin_data_free_at) kin_data *data = NULL;
    KIN_TRY(choose_format(call, formats, KIN_COUNT(formats), &format, error));
    KIN_TRY(options_from_flags(call, &options, error));
    if (flag_value(call, "verify")) {
        KIN_TRY(kin_index_verify(call->operands.items[0], error));
        print_note("%s: every checksum matches", call->operands.items[0]);
    }
    KIN_TRY(open_operand(call, options, &data, error));
    (format ? print_json : print_table)(data);
    return KIN_OK;
}

static const flag inspect_flags[] = {
    {"format", "NAME", "table (default) or json", 'f'},
    {"verify", NULL, "read all of an index against its checksums", 0},
    {0},
};

const command inspect_command = {
    .name = "inspect",
    .usage = "DATA [flags]",
    .summary = "show how a file is understood",
    .flags = (const flag *const[]){inspect_flags, reading_flags, NULL},
    .least_operands = 1,
    .most_operands = 1,
    .run = inspect,
};
