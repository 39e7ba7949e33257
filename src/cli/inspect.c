/* kinscan inspect */
#include "base/handles.h"
#include "cli/options.h"
#include "output/escape.h"
#include "output/phrase.h"

enum { WIDEST_NAME = 40, WIDEST_SAMPLE = 60 };

static const char *id_column_of(const kin_data *data) {
    for (size_t i = 0; kin_data_text_name(data, i); i++)
        if (kin_data_text(data, i, 0) == kin_data_id(data, 0))
            return kin_data_text_name(data, i);
    return NULL;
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
        fputc('}', stdout);
    }
    puts("]}");
}

static void print_name(const char *name, size_t width) {
    printf("%*s", (int)(width - write_printable(stdout, name, width)), "");
}

static void print_table(const kin_data *data) {
    size_t width = sizeof "text column" - 1;
    for (size_t i = 0; i < kin_data_dimensions(data); i++)
        width = kin_max(width, write_printable(NULL, dimension_phrase(data, i).text, WIDEST_NAME));
    for (size_t i = 0; kin_data_text_name(data, i); i++)
        width = kin_max(width, write_printable(NULL, kin_data_text_name(data, i), WIDEST_NAME));
    printf("%zu rows, %zu dimensions\n\n", kin_data_rows(data), kin_data_dimensions(data));
    if (kin_data_text_name(data, 0))
        printf("%-*s  first row\n", (int)width, "text column");
    for (size_t i = 0; kin_data_text_name(data, i); i++) {
        print_name(kin_data_text_name(data, i), width + 2);
        write_printable(stdout, kin_data_text(data, i, 0), WIDEST_SAMPLE);
        puts(kin_data_text_name(data, i) == id_column_of(data) ? "  (the id)" : "");
    }
    printf("%s%-*s  %12s  %12s\n", kin_data_text_name(data, 0) ? "\n" : "", (int)width, "feature", "mean", "std");
    for (size_t i = 0; i < kin_data_dimensions(data); i++) {
        print_name(dimension_phrase(data, i).text, width);
        printf("  %12.6g  %12.6g\n", kin_data_mean(data, i), kin_data_std(data, i));
    }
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
