#include "report/report.h"

#include <ctype.h>
#include <string.h>

#include "report/claims.h"
#include "report/figures.h"
#include "report/markdown.h"

typedef struct {
    FILE *stream;
    const char *folder;
    bool started;
} gallery;

static kin_status link_figure(void *context, const char *name, const chart *figure, kin_error *error) {
    (void)error;
    gallery *links = context;
    if (!links->folder || figure->point_count == 0)
        return KIN_OK;
    fprintf(links->stream, "%s\n![%s](", links->started ? "" : "\n### Figures\n", figure->heading);
    for (const unsigned char *at = (const unsigned char *)links->folder; *at; at++)
        fprintf(links->stream, isalnum(*at) || strchr("/._-", *at) ? "%c" : "%%%02X", *at);
    fprintf(links->stream, "/%s.png)\n", name);
    links->started = true;
    return KIN_OK;
}

static void write_sets(FILE *stream, const collection *sets) {
    fputs("\n| Data | Rows | Dimensions | Classes | Draws for each class and M ", stream);
    end_header(stream, 5);
    for (size_t i = 0; i < sets->count; i++) {
        const result_set *set = &sets->sets[i];
        write_text_cell(stream, set->title);
        write_figure_cell(stream, "%.0f", set->rows);
        write_figure_cell(stream, "%.0f", set->dimensions);
        fprintf(stream, "| %zu ", set->classes.count);
        if (set->classes.count == 1) {
            fputc('(', stream);
            write_markdown(stream, set->classes.items[0]);
            fputs(") ", stream);
        }
        write_figure_cell(stream, "%.0f", mean_of(set, (selector){0}, FIELD_RUNS));
        end_row(stream);
    }
}

static void write_measurements(FILE *stream, const collection *sets) {
    static const field measures[] = {FIELD_PRECISION, FIELD_RECALL, FIELD_F1, FIELD_SIZE};
    fputs("\nMean ± standard deviation over the draws, at each data set's largest M:\n\n"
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
            write_figure_cell(stream, "%g", wanted.m);
            write_method_cell(stream, sets, method);
            for (size_t j = 0; j < KIN_COUNT(measures); j++)
                write_spread_cell(stream, mean_of(set, wanted, measures[j]), spread_of(set, wanted, measures[j]));
            end_row(stream);
        }
}

static kin_status write_comparison(FILE *stream, const comparison *part, const char *plots, kin_error *error) {
    fputs("\n## Methods compared\n\nA data set's figure is the mean over its classes, and every data set counts alike. "
          "A method that is told K gets the true size of the set; the others must find it.\n",
          stream);
    write_sets(stream, part->sets);
    KIN_TRY(write_comparison_tables(stream, part->sets, error));
    write_findings(stream, part->sets);
    return visit_comparison_figures(part->sets, part->prefix, link_figure, &(gallery){stream, plots, false}, error);
}

kin_status write_report(FILE *stream, const study *all, const char *claims_path, const char *plots, kin_error *error) {
    fputs("# Results\n\nWritten by `kinscan report` from the CSV files; edits here are lost. M is the number of "
          "examples, and K the number of further rows in their class.\n",
          stream);
    if (claims_path)
        KIN_TRY(write_verdicts(stream, &all->own, claims_path, error));
    if (all->own.count) {
        fputs("\n## Measurements\n", stream);
        write_sets(stream, &all->own);
        write_measurements(stream, &all->own);
        KIN_TRY(visit_paper_figures(&all->own, link_figure, &(gallery){stream, plots, false}, error));
    }
    comparison parts[COMPARISON_COUNT];
    list_comparisons(all, parts);
    for (size_t i = 0; i < COMPARISON_COUNT; i++)
        if (parts[i].sets)
            KIN_TRY(write_comparison(stream, &parts[i], plots, error));
    return KIN_OK;
}
