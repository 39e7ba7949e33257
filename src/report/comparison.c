/* The page that compares methods over the classes of any number of data sets. It needs the summaries alone. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "report/markdown.h"
#include "report/page.h"

void write_comparison_headline(FILE *stream, const collection *sets) {
    const result_set *only = sets->count == 1 ? sets->sets : NULL;
    const double preferred_m = shows_comparison(sets) ? middle_size(sets) : largest_size(sets);
    const double m = only ? size_near(only, preferred_m) : middle_size(sets);
    if (only)
        write_set_caption(stream, only, (selector){.m = m});
    else
        fprintf(stream, "Mean over %zu data sets%s, M = %g", sets->count,
                any_stand_in(sets) ? ", stand-ins among them" : "", m);
    fputs(". ", stream);
    write_best_methods(stream, sets, only, m);
}

static size_t classes_in_mean(const collection *sets, const char *group, selector wanted, double m) {
    size_t count = 0;
    wanted.m = m;
    for (size_t i = 0; i < sets->count; i++)
        if (!group || strcmp(sets->sets[i].group, group) == 0)
            count += count_classes(&sets->sets[i], wanted);
    return count;
}

/* Only where the columns of a table by M cover different classes. */
static void write_class_counts(FILE *stream, const collection *sets, const char *group, selector wanted) {
    if (classes_in_mean(sets, group, wanted, sets->sizes.items[0]) ==
        classes_in_mean(sets, group, wanted, largest_size(sets)))
        return;
    fputs("| *classes in the mean* ", stream);
    for (size_t i = 0; i < sets->sizes.count; i++)
        fprintf(stream, "| %zu ", classes_in_mean(sets, group, wanted, sets->sizes.items[i]));
    end_row(stream);
}

/* A row for each method and a column for each M. Cells are means over the data sets of a group, or of all for NULL. */
static void write_by_size(FILE *stream, const collection *sets, const char *group, selector wanted, field which,
                          const char *caption) {
    if (isnan(overall_mean(sets, group, wanted, which)))
        return;
    fputc('\n', stream);
    write_size_header(stream, caption, &sets->sizes);
    for (size_t method = 0; method < sets->methods.count; method++) {
        selector cell = wanted;
        cell.method = sets->methods.items[method];
        if (isnan(overall_mean(sets, group, cell, which)))
            continue;
        write_method_cell(stream, sets, method);
        for (size_t i = 0; i < sets->sizes.count; i++) {
            selector rival = cell;
            cell.m = rival.m = sets->sizes.items[i];
            const double value = overall_mean(sets, group, cell, which);
            bool beaten = false;
            for (size_t other = 0; other < sets->methods.count; other++) {
                rival.method = sets->methods.items[other];
                beaten |= overall_mean(sets, group, rival, which) > value;
            }
            write_number_cell(stream, beaten ? "%.3f" : "**%.3f**", value);
        }
        end_row(stream);
    }
    write_class_counts(stream, sets, group, wanted);
}

static void write_set_row(FILE *stream, const collection *sets, const result_set *set, selector wanted, field which) {
    const size_t best = best_method(sets, set, wanted, which, AMONG_ALL);
    for (size_t method = 0; method < sets->methods.count; method++) {
        wanted.method = sets->methods.items[method];
        if (!any_value(sets, wanted, which))
            continue;
        const double value = mean_of(set, wanted, which);
        if (which == FIELD_MILLISECONDS)
            write_number_cell(stream, value < 1 ? "%.2f" : value < 10 ? "%.1f" : "%.0f", value);
        else
            write_number_cell(stream, method == best ? "**%.2f**" : "%.2f", value);
    }
}

/* A row for each data set and a column for each method, at the selector's M. */
static void write_by_set(FILE *stream, const collection *sets, selector wanted, field which, const char *caption) {
    if (!any_value(sets, wanted, which))
        return;
    /* A large class gives a fair F1 to a method that knows nothing, so the reader needs that level. */
    const bool with_chance_level = which == FIELD_F1 && any_value(sets, wanted, FIELD_F1_OF_ALL);
    const bool with_classes = wanted.file != FILE_TIMES;
    fprintf(stream, "\n| %s at M = %g %s", caption, wanted.m, with_classes ? "| Classes " : "");
    size_t column_count = 1 + (with_classes ? 1 : 0) + (with_chance_level ? 1 : 0);
    for (size_t method = 0; method < sets->methods.count; method++) {
        selector column = wanted;
        column.method = sets->methods.items[method];
        if (!any_value(sets, column, which))
            continue;
        write_method_cell(stream, sets, method);
        column_count++;
    }
    fputs(with_chance_level ? "| *returning every row* " : "", stream);
    end_header(stream, column_count);
    for (size_t i = 0; i < sets->count; i++) {
        const result_set *set = &sets->sets[i];
        if (isnan(mean_of(set, wanted, which)))
            continue;
        write_text_cell(stream, set->title);
        if (with_classes)
            write_number_cell(stream, "%.0f", (double)count_classes(set, wanted));
        write_set_row(stream, sets, set, wanted, which);
        if (with_chance_level)
            write_number_cell(stream, "%.2f", mean_of(set, wanted, FIELD_F1_OF_ALL));
        end_row(stream);
    }
}

static void write_group(FILE *stream, const collection *sets, const char *group) {
    fputs("\n## Mean over the group “", stream);
    write_markdown(stream, group);
    const char *separator = "”\n\nOver: ";
    for (size_t i = 0; i < sets->count; i++)
        if (strcmp(sets->sets[i].group, group) == 0) {
            fputs(separator, stream);
            write_markdown(stream, sets->sets[i].title);
            separator = "; ";
        }
    fputs(".\n", stream);
    write_by_size(stream, sets, group, (selector){0}, FIELD_F1, "F1");
    write_by_size(stream, sets, group, (selector){0}, FIELD_AVERAGE_PRECISION, "Average precision");
}

static void write_groups(FILE *stream, const collection *sets) {
    for (size_t i = 0; i < sets->count; i++) {
        size_t first = 0;
        while (strcmp(sets->sets[first].group, sets->sets[i].group) != 0)
            first++;
        if (first == i && *sets->sets[i].group)
            write_group(stream, sets, sets->sets[i].group);
    }
}

static bool is_one_group(const collection *sets) {
    for (size_t i = 0; i < sets->count; i++)
        if (strcmp(sets->sets[i].group, sets->sets[0].group) != 0)
            return false;
    return *sets->sets[0].group;
}

static void write_opening(FILE *stream, const collection *sets) {
    fputc('\n', stream);
    write_comparison_headline(stream, sets);
    fputs("\n\nA data set's figure is the mean over its classes that are larger than M, and every data set counts "
          "alike. A method that is told K gets the true size of the set; the others must find it.",
          stream);
    if (is_one_group(sets)) {
        fputs(" All of these results are marked “", stream);
        write_markdown(stream, sets->sets[0].group);
        fputs("”.", stream);
    }
    fputc('\n', stream);
    write_comparison_summary(stream, sets);
}

static kin_status write_overview(const page *out, kin_error *error) {
    fputs("\n## Every method\n\nIn the tables from here on, the best method is in bold. A figure of many methods shows "
          "the default, the scan and the best baseline in colour. Each panel names its best baseline, the one with "
          "the highest mean over what the panel shows.\n",
          out->stream);
    KIN_TRY(show_figure(out, "overall", error));
    write_by_size(out->stream, out->sets, NULL, (selector){0}, FIELD_F1, "F1");
    write_data_table(out->stream, out->sets);
    if (!is_one_group(out->sets))
        write_groups(out->stream, out->sets);
    return KIN_OK;
}

static kin_status write_sets_returned(const page *out, kin_error *error) {
    fputs("\n## F1 by data set\n", out->stream);
    KIN_TRY(show_figure(out, "f1", error));
    for (size_t i = 0; i < out->sets->key_size_count; i++)
        write_by_set(out->stream, out->sets, (selector){.m = out->sets->key_sizes[i]}, FIELD_F1, "F1");
    KIN_TRY(show_figure(out, "classes", error));
    return show_figure(out, "size", error);
}

static kin_status write_rankings(const page *out, kin_error *error) {
    const collection *sets = out->sets;
    if (!any_value(sets, (selector){0}, FIELD_AVERAGE_PRECISION))
        return KIN_OK;
    fputs("\n## The ranking, apart from its cut\n\nAverage precision judges the whole order of the rows. “Cut at K” "
          "takes the true size in place of a method's own cut.\n",
          out->stream);
    KIN_TRY(show_figure(out, "average-precision", error));
    write_by_size(out->stream, sets, NULL, (selector){0}, FIELD_AVERAGE_PRECISION, "Average precision");
    write_by_size(out->stream, sets, NULL, (selector){0}, FIELD_F1_AT_K, "F1, cut at K");
    write_by_set(out->stream, sets, (selector){.m = middle_size(sets)}, FIELD_AVERAGE_PRECISION, "Average precision");
    return KIN_OK;
}

static kin_status write_rare_classes(const page *out, kin_error *error) {
    const collection *sets = out->sets;
    KIN_CLEANUP(numbers_free) numbers shares = {0};
    for (size_t i = 0; i < sets->count; i++)
        KIN_TRY(add_distinct(&sets->sets[i], (selector){.file = FILE_PREVALENCE}, FIELD_SETTING, &shares, error));
    if (shares.count == 0)
        return KIN_OK;
    fputs(
        "\n## Rare classes\n\nEach class is thinned to a share of the rows, unless it is rarer already. The tables by "
        "M give the mean over the data sets, for the shares that all of them have.\n",
        out->stream);
    KIN_TRY(show_figure(out, "prevalence", error));
    for (size_t i = 0; i < shares.count; i++) {
        selector wanted = {FILE_PREVALENCE, .setting = shares.items[i]};
        char own_cut[64], cut_at_k[64];
        snprintf(own_cut, sizeof own_cut, "F1 for a class of %g%%", 100 * wanted.setting);
        snprintf(cut_at_k, sizeof cut_at_k, "F1 for a class of %g%%, cut at K", 100 * wanted.setting);
        write_by_size(out->stream, sets, NULL, wanted, FIELD_F1, own_cut);
        write_by_size(out->stream, sets, NULL, wanted, FIELD_F1_AT_K, cut_at_k);
        wanted.m = middle_size(sets);
        write_by_set(out->stream, sets, wanted, FIELD_F1, own_cut);
    }
    return KIN_OK;
}

static kin_status write_times(const page *out, kin_error *error) {
    const selector wanted = {FILE_TIMES, .m = middle_size(out->sets)};
    if (!any_value(out->sets, wanted, FIELD_MILLISECONDS))
        return KIN_OK;
    fputs("\n## Time of one query\n\nMedian processor time on one thread, without reading the data or building a "
          "tree.\n",
          out->stream);
    KIN_TRY(show_figure(out, "time", error));
    write_by_set(out->stream, out->sets, wanted, FIELD_MILLISECONDS, "Milliseconds");
    return KIN_OK;
}

kin_status write_comparison(const page *out, kin_error *error) {
    write_opening(out->stream, out->sets);
    KIN_TRY(write_comparison_trust(out, error));
    KIN_TRY(write_overview(out, error));
    KIN_TRY(write_sets_returned(out, error));
    KIN_TRY(write_rankings(out, error));
    KIN_TRY(write_rare_classes(out, error));
    write_comparison_findings(out->stream, out->sets);
    return write_times(out, error);
}
