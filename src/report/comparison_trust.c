/* What the methods say about their own results, against the truth. */
#include <math.h>

#include "report/markdown.h"
#include "report/page.h"

typedef struct {
    const char *caption;
    result_file file;
    field which;
    const char *format;
    bool by_set; /* it is in the table by data set too */
} trust_measure;

static const trust_measure measures[] = {
    {"True precision", FILE_TRUST, FIELD_PRECISION, "%.2f", false},
    {"Bias of estimated precision", FILE_TRUST, FIELD_PRECISION_BIAS, "%+.2f", true},
    {"Mean absolute error of estimated precision", FILE_TRUST, FIELD_PRECISION_ERROR, "%.2f", false},
    {"True recall", FILE_ESTIMATES, FIELD_RECALL, "%.2f", false},
    {"Bias of estimated recall", FILE_ESTIMATES, FIELD_RECALL_BIAS, "%+.2f", true},
    {"Mean absolute error of estimated recall", FILE_ESTIMATES, FIELD_ESTIMATE_ERROR, "%.2f", false},
    {"Coverage of the range of sizes", FILE_TRUST, FIELD_COVERAGE, "%.2f", true},
    {"The range's upper end over its lower end", FILE_TRUST, FIELD_RANGE_RATIO, "%.1f", false},
    {"Size off by more than three times", FILE_TRUST, FIELD_SIZE_OFF, "%.2f", true},
};

static void write_mean_row(FILE *stream, const collection *sets, selector wanted, field which, const char *format) {
    for (size_t i = 0; i < sets->sizes.count; i++) {
        wanted.m = sets->sizes.items[i];
        write_number_cell(stream, format, overall_mean(sets, NULL, wanted, which));
    }
    end_row(stream);
}

static void write_by_size(FILE *stream, const collection *sets, const char *method) {
    write_size_header(stream, sets->count > 1 ? "Mean over the data sets" : "Over all draws", &sets->sizes);
    for (size_t i = 0; i < KIN_COUNT(measures); i++) {
        write_text_cell(stream, measures[i].caption);
        write_mean_row(stream, sets, (selector){.file = measures[i].file, .method = method}, measures[i].which,
                       measures[i].format);
    }
}

static void write_by_set(FILE *stream, const collection *sets, const char *method) {
    const double m = middle_size(sets);
    size_t column_count = 1;
    fprintf(stream, "\nBiases of opposite sign cancel in a mean, so here is each data set.\n\n| At M = %g ", m);
    for (size_t i = 0; i < KIN_COUNT(measures); i++)
        if (measures[i].by_set) {
            write_text_cell(stream, measures[i].caption);
            column_count++;
        }
    end_header(stream, column_count);
    for (size_t i = 0; i < sets->count; i++) {
        write_text_cell(stream, sets->sets[i].title);
        for (const trust_measure *each = measures; each < measures + KIN_COUNT(measures); each++)
            if (each->by_set)
                write_number_cell(stream, each->format,
                                  mean_of(&sets->sets[i], (selector){each->file, method, .m = m}, each->which));
        end_row(stream);
    }
}

static kin_status write_calibration(const page *out, const char *method, kin_error *error) {
    fputs("\n## How far to trust ", out->stream);
    write_markdown(out->stream, method);
    fputs("\n\nIts estimates use no labels. A bias is the mean estimate less the mean truth, so a positive one "
          "promises too much. Coverage is the share of the draws whose range holds K. A wide range covers easily, so "
          "the table gives the median width too.\n\n",
          out->stream);
    write_by_size(out->stream, out->sets, method);
    KIN_TRY(show_figure(out, "reliability", error));
    if (out->sets->count > 1)
        write_by_set(out->stream, out->sets, method);
    return KIN_OK;
}

static void write_wrong_sizes(FILE *stream, const collection *sets) {
    if (isnan(overall_mean(sets, NULL, (selector){.file = FILE_TRUST}, FIELD_SIZE_OFF)))
        return;
    fputs("\n## How often the size is far off\n\nThe share of the draws in which a method that is not told K returns "
          "more than 3K rows, or fewer than K/3.\n\n",
          stream);
    write_size_header(stream, "Method", &sets->sizes);
    for (size_t method = 0; method < sets->untold_count; method++) {
        write_method_cell(stream, sets, method);
        write_mean_row(stream, sets, (selector){.file = FILE_TRUST, .method = sets->methods.items[method]},
                       FIELD_SIZE_OFF, "%.2f");
    }
}

kin_status write_comparison_trust(const page *out, kin_error *error) {
    const char *method = method_with_probabilities(out->sets);
    if (method)
        KIN_TRY(write_calibration(out, method, error));
    write_wrong_sizes(out->stream, out->sets);
    return KIN_OK;
}
