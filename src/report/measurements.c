/* The plain measurements of a folder's data sets: which method did best, and the tables behind that. */
#include <math.h>

#include "report/markdown.h"
#include "report/page.h"

/* The first M at which a class has dropped out; 0 if none does. */
static double first_incomplete_size(const collection *sets, const result_set *set) {
    for (size_t i = 0; i < sets->sizes.count; i++) {
        const size_t present = count_classes(set, (selector){.m = sets->sizes.items[i]});
        if (present && present < set->classes.count)
            return sets->sizes.items[i];
    }
    return 0;
}

static void write_finding(FILE *stream, const collection *sets, const result_set *set) {
    const selector wanted = {.m = size_near(set, largest_size(sets))};
    fputs("- **", stream);
    write_set_caption(stream, set, wanted);
    fputs(".** ", stream);
    write_best_methods(stream, sets, set, wanted.m);
    const double incomplete = first_incomplete_size(sets, set);
    if (incomplete > 0)
        fprintf(stream, " That is the largest M with all %zu classes: at M = %g only %zu %s large enough.",
                set->classes.count, incomplete, count_classes(set, (selector){.m = incomplete}),
                count_classes(set, (selector){.m = incomplete}) == 1 ? "is" : "are");
    fputc('\n', stream);
}

void write_data_table(FILE *stream, const collection *sets) {
    fputs("\n| Data | Rows | Dimensions | Classes | Draws for each class and M ", stream);
    end_header(stream, 5);
    for (size_t i = 0; i < sets->count; i++) {
        const result_set *set = &sets->sets[i];
        write_text_cell(stream, set->title);
        write_number_cell(stream, "%.0f", set->rows);
        write_number_cell(stream, "%.0f", set->dimensions);
        fprintf(stream, "| %zu", set->classes.count);
        if (set->classes.count == 1) {
            fputs(" (", stream);
            write_markdown(stream, set->classes.items[0]);
            fputc(')', stream);
        }
        for (size_t j = 0, before = set->classes.count; j < sets->sizes.count; j++) {
            const size_t present = count_classes(set, (selector){.m = sets->sizes.items[j]});
            if (present && present < before) {
                fprintf(stream, "; only %zu from M = %g", present, sets->sizes.items[j]);
                before = present;
            }
        }
        fputc(' ', stream);
        write_number_cell(stream, "%.0f", mean_of(set, (selector){0}, FIELD_RUNS));
        end_row(stream);
    }
}

static void write_main_table(FILE *stream, const collection *sets) {
    static const field measures[] = {FIELD_PRECISION, FIELD_RECALL, FIELD_F1, FIELD_SIZE};
    fputs("\nMean ± standard deviation over the draws, at the largest M at which a data set has all its classes. A "
          "method that is told K gets the true size of the set; the others must find it.\n\n"
          "| Data | M | Method | Precision | Recall | F1 | Size / true size ",
          stream);
    end_header(stream, 3 + KIN_COUNT(measures));
    for (size_t i = 0; i < sets->count; i++)
        for (size_t method = 0; method < sets->methods.count; method++) {
            const result_set *set = &sets->sets[i];
            const selector wanted = {.method = sets->methods.items[method], .m = size_near(set, largest_size(sets))};
            if (!next_record(set, wanted, NULL))
                continue;
            write_text_cell(stream, set->title);
            write_number_cell(stream, "%g", wanted.m);
            write_method_cell(stream, sets, method);
            for (size_t j = 0; j < KIN_COUNT(measures); j++)
                write_spread_cell(stream, mean_of(set, wanted, measures[j]), spread_of(set, wanted, measures[j]));
            end_row(stream);
        }
}

kin_status write_measurements(const page *out, kin_error *error) {
    fputc('\n', out->stream);
    for (size_t i = 0; i < out->sets->count; i++)
        write_finding(out->stream, out->sets, &out->sets->sets[i]);
    write_main_table(out->stream, out->sets);
    KIN_TRY(show_figure(out, "figure1", error));
    KIN_TRY(show_figure(out, "result-size", error));
    write_data_table(out->stream, out->sets);
    return KIN_OK;
}
