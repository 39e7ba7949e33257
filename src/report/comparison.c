/* The report's tables of means: overall, by data set, for rare classes, of recall estimates and of times. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "report/markdown.h"
#include "report/report.h"

/* One data set's values at the landmark sizes; for a NULL set, the group's. */
static void write_landmark_cell(FILE *stream, const collection *sets, const result_set *set, const char *group,
                                selector wanted, field which) {
    for (size_t i = 0; i < sets->landmark_count; i++) {
        wanted.m = sets->landmarks[i];
        const double value = set ? mean_of(set, wanted, which) : overall_mean(sets, group, wanted, which);
        fputs(i ? " / " : "| ", stream);
        write_figure(stream, which != FIELD_MILLISECONDS || value < 1 ? "%.2f" : value < 10 ? "%.1f" : "%.0f", value);
    }
    fputc(' ', stream);
}

static void write_size_headings(FILE *stream, const collection *sets) {
    for (size_t i = 0; i < sets->sizes.count; i++)
        fprintf(stream, "| %s%g ", i ? "" : "F1 at M = ", sets->sizes.items[i]);
}

static void write_size_cells(FILE *stream, const collection *sets, const char *group, selector wanted, field which) {
    for (size_t i = 0; i < sets->sizes.count; i++) {
        wanted.m = sets->sizes.items[i];
        write_figure_cell(stream, "%.3f", overall_mean(sets, group, wanted, which));
    }
}

static void write_overall(FILE *stream, const collection *sets, const char *group) {
    fputs(group ? "\n### Mean over the group “" : "\n### Mean over all data sets", stream);
    write_markdown(stream, group ? group : "");
    const char *separator = group ? "”\n\nOver: " : "\n\nOver: ";
    for (size_t i = 0; i < sets->count; i++)
        if (!group || strcmp(sets->sets[i].group, group) == 0) {
            fputs(separator, stream);
            write_markdown(stream, sets->sets[i].title);
            separator = "; ";
        }
    const bool ranked = !isnan(overall_mean(sets, group, (selector){0}, FIELD_AVERAGE_PRECISION));
    fputs(".\n\n| Method ", stream);
    write_size_headings(stream, sets);
    for (int i = 0; ranked && i < 2; i++) {
        fputs(i ? " | F1 of the ranking cut at K, " : "| Average precision, ", stream);
        write_landmarks(stream, sets);
    }
    fputs(ranked ? " " : "", stream);
    end_header(stream, 1 + sets->sizes.count + (ranked ? 2 : 0));
    for (size_t method = 0; method < sets->methods.count; method++) {
        const selector wanted = {.method = sets->methods.items[method]};
        write_method_cell(stream, sets, method);
        write_size_cells(stream, sets, group, wanted, FIELD_F1);
        if (ranked) {
            write_landmark_cell(stream, sets, NULL, group, wanted, FIELD_AVERAGE_PRECISION);
            write_landmark_cell(stream, sets, NULL, group, wanted, FIELD_F1_AT_K);
        }
        end_row(stream);
    }
}

static bool any_record(const collection *sets, selector wanted, field which) {
    for (size_t i = 0; i < sets->count; i++)
        if (!isnan(mean_of(&sets->sets[i], wanted, which)))
            return true;
    return false;
}

static void write_set_header(FILE *stream, const collection *sets, const char *heading, const char *what) {
    fprintf(stream, "\n### %s\n\n%s, at ", heading, what);
    write_landmarks(stream, sets);
    fputs(".\n\n| Method ", stream);
    for (size_t i = 0; i < sets->count; i++)
        write_text_cell(stream, sets->sets[i].title);
    end_header(stream, 1 + sets->count);
}

static void end_row_by_set(FILE *stream, const collection *sets, selector wanted, field which) {
    for (size_t i = 0; i < sets->count; i++)
        write_landmark_cell(stream, sets, &sets->sets[i], NULL, wanted, which);
    end_row(stream);
}

static void write_by_set(FILE *stream, const collection *sets, result_file file, field which, const char *heading,
                         const char *what) {
    if (!any_record(sets, (selector){.file = file}, which))
        return;
    write_set_header(stream, sets, heading, what);
    for (size_t method = 0; method < sets->methods.count; method++) {
        const selector wanted = {.file = file, .method = sets->methods.items[method]};
        if (!any_record(sets, wanted, which))
            continue;
        write_method_cell(stream, sets, method);
        end_row_by_set(stream, sets, wanted, which);
    }
}

/* A large class gives a fair F1 to a method that knows nothing, so the reader needs that level. */
static void write_f1_by_set(FILE *stream, const collection *sets) {
    write_by_set(stream, sets, FILE_SUMMARY, FIELD_F1, "F1 by data set", "Mean over the classes");
    if (!any_record(sets, (selector){0}, FIELD_F1_OF_ALL))
        return;
    fputs("| *returning every row* ", stream);
    end_row_by_set(stream, sets, (selector){0}, FIELD_F1_OF_ALL);
}

/* The rows of one share. `pooled` ones have a cell for each M, the others one for each data set. */
static void write_rare_rows(FILE *stream, const collection *sets, double share, field which, bool pooled) {
    for (size_t method = 0; method < (which == FIELD_F1_AT_K ? sets->untold_count : sets->methods.count); method++) {
        const selector wanted = {FILE_PREVALENCE, sets->methods.items[method], .setting = share};
        if (pooled ? isnan(overall_mean(sets, NULL, wanted, which)) : !any_record(sets, wanted, which))
            continue;
        fprintf(stream, "| %g%%: ", 100 * share);
        write_markdown(stream, wanted.method);
        fputs(which == FIELD_F1_AT_K ? ", cut at K " : method < sets->untold_count ? " " : " (told K) ", stream);
        if (pooled) {
            write_size_cells(stream, sets, NULL, wanted, which);
            end_row(stream);
        } else
            end_row_by_set(stream, sets, wanted, which);
    }
}

static void write_rare_table(FILE *stream, const collection *sets, const numbers *shares, bool pooled) {
    for (size_t i = 0; i < shares->count; i++) {
        write_rare_rows(stream, sets, shares->items[i], FIELD_F1, pooled);
        write_rare_rows(stream, sets, shares->items[i], FIELD_F1_AT_K, pooled);
    }
}

static kin_status write_rare_classes(FILE *stream, const collection *sets, kin_error *error) {
    KIN_CLEANUP(numbers_free) numbers shares = {0};
    for (size_t i = 0; i < sets->count; i++)
        KIN_TRY(add_distinct(&sets->sets[i], (selector){.file = FILE_PREVALENCE}, FIELD_SETTING, &shares, error));
    if (shares.count == 0)
        return KIN_OK;
    write_set_header(stream, sets, "Rare classes",
                     "“Cut at K” is a method's ranking with the true size in place of its own cut. F1 with the class "
                     "thinned to a share of the rows");
    write_rare_table(stream, sets, &shares, false);
    if (isnan(overall_mean(sets, NULL, (selector){.file = FILE_PREVALENCE}, FIELD_F1)))
        return KIN_OK;
    fputs("\nThe mean over these data sets, for the shares that all of them have:\n\n| Method ", stream);
    write_size_headings(stream, sets);
    end_header(stream, 1 + sets->sizes.count);
    write_rare_table(stream, sets, &shares, true);
    return KIN_OK;
}

static void write_estimates(FILE *stream, const collection *sets, const char *method) {
    static const field measures[] = {FIELD_RECALL, FIELD_ESTIMATE, FIELD_ESTIMATE_ERROR, FIELD_CORRELATION};
    const selector wanted = {.file = FILE_ESTIMATES, .method = method};
    if (!any_record(sets, wanted, FIELD_ESTIMATE))
        return;
    fputs("\n### How well ", stream);
    write_markdown(stream, method);
    fputs(" estimates its own recall\n\nThe estimate uses no labels. Over the draws of all classes, at ", stream);
    write_landmarks(stream, sets);
    fputs("; a dash stands where there is no figure.\n\n"
          "| Data | True recall | Estimated recall | Mean absolute error | Correlation ",
          stream);
    end_header(stream, 1 + KIN_COUNT(measures));
    for (size_t i = 0; i < sets->count + (sets->count > 1); i++) {
        const result_set *set = i < sets->count ? &sets->sets[i] : NULL;
        write_text_cell(stream, set ? set->title : "Mean");
        for (size_t j = 0; j < KIN_COUNT(measures); j++)
            write_landmark_cell(stream, sets, set, NULL, wanted, measures[j]);
        end_row(stream);
    }
}

kin_status write_comparison_tables(FILE *stream, const collection *sets, kin_error *error) {
    write_overall(stream, sets, NULL);
    for (size_t i = 0; i < sets->count; i++) {
        size_t first = 0;
        while (strcmp(sets->sets[first].group, sets->sets[i].group) != 0)
            first++;
        if (first == i && *sets->sets[i].group)
            write_overall(stream, sets, sets->sets[i].group);
    }
    write_f1_by_set(stream, sets);
    write_by_set(stream, sets, FILE_SUMMARY, FIELD_AVERAGE_PRECISION, "Average precision by data set",
                 "The whole ranking, apart from its cut");
    KIN_TRY(write_rare_classes(stream, sets, error));
    for (size_t method = 0; method < sets->untold_count; method++)
        write_estimates(stream, sets, sets->methods.items[method]);
    write_by_set(stream, sets, FILE_TIMES, FIELD_MILLISECONDS, "Time of one query",
                 "Median milliseconds of processor time on one thread, without reading the data or building a tree");
    return KIN_OK;
}
