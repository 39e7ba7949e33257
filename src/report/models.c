/* The scan against the paper's k-d trees, for each model that embeds a data set. */
#include <math.h>
#include <string.h>

#include "report/markdown.h"
#include "report/page.h"

static const double CLEAR_LEAD = 0.05;

static double lead_over_trees(const result_set *set, double m) {
    return f1_of(set, "scan", m) - fmax(f1_of(set, "kdtree-pre", m), f1_of(set, "kdtree-post", m));
}

static void write_extreme(FILE *stream, const result_set *set, double m) {
    fprintf(stream, "%+.2f (", lead_over_trees(set, m));
    write_markdown(stream, set->variant);
    fputc(')', stream);
}

static void write_leads_on(FILE *stream, const collection *models, const result_set *first, double m) {
    const result_set *least = NULL, *most = NULL;
    size_t count = 0, ahead = 0, far_ahead = 0;
    for (const result_set *set = first; set < models->sets + models->count; set++) {
        const double lead = lead_over_trees(set, m);
        if (strcmp(set->name, first->name) != 0 || isnan(lead))
            continue;
        count++;
        ahead += lead > 0;
        far_ahead += lead > CLEAR_LEAD;
        least = least && lead_over_trees(least, m) <= lead ? least : set;
        most = most && lead_over_trees(most, m) >= lead ? most : set;
    }
    if (!least || !most)
        return;
    fputs(" On ", stream);
    write_markdown(stream, first->plain_title);
    if (ahead)
        fprintf(stream, " the scan is ahead with %zu of %zu model%s, by more than %g with %zu;", ahead, count,
                plural(count), CLEAR_LEAD, far_ahead);
    else
        fprintf(stream, " the scan is ahead with none of %zu model%s;", count, plural(count));
    fputs(" the difference runs from ", stream);
    write_extreme(stream, least, m);
    fputs(" to ", stream);
    write_extreme(stream, most, m);
    fputc('.', stream);
}

void write_leads_by_model(FILE *stream, const collection *models) {
    bool has_leads = false;
    for (size_t i = 0; i < models->count; i++)
        has_leads |= !isnan(lead_over_trees(&models->sets[i], largest_size(models)));
    if (!has_leads)
        return;
    fprintf(stream, "\n**Does the model matter?** We set the scan's F1 against the better k-d tree's, at M = %g.",
            largest_size(models));
    for (size_t i = 0; i < models->count; i++)
        if (is_first_of_its_name(models, i))
            write_leads_on(stream, models, &models->sets[i], largest_size(models));
    fputc('\n', stream);
}

static void write_model(FILE *stream, const collection *models, const result_set *set) {
    const selector scan = {.method = "scan", .m = largest_size(models)};
    write_text_cell(stream, set->variant);
    write_number_cell(stream, "%.0f", set->dimensions);
    write_number_cell(stream, "%.2f", mean_of(set, scan, FIELD_PRECISION));
    write_number_cell(stream, "%.2f", mean_of(set, scan, FIELD_RECALL));
    const size_t best = best_method(models, set, (selector){.m = scan.m}, FIELD_F1, AMONG_ALL);
    for (size_t method = 0; method < models->methods.count; method++)
        write_number_cell(stream, method == best ? "**%.2f**" : "%.2f",
                          f1_of(set, models->methods.items[method], scan.m));
    for (size_t i = models->key_size_count; i-- > 0;)
        write_number_cell(stream, "%+.2f", lead_over_trees(set, models->key_sizes[i]));
    end_row(stream);
}

static void write_table(FILE *stream, const collection *models, const result_set *first) {
    char classes[128];
    describe_classes(first, (selector){0}, classes, sizeof classes);
    fputs("\n**", stream);
    write_markdown(stream, first->plain_title);
    fputs(", ", stream);
    write_markdown(stream, classes);
    fprintf(stream, ", M = %g**\n\n| Model | Dimensions | Scan's precision | Scan's recall ", largest_size(models));
    for (size_t method = 0; method < models->methods.count; method++) {
        fputs("| F1 of ", stream);
        write_markdown(stream, models->methods.items[method]);
        fputc(' ', stream);
    }
    fputs("| Lead ", stream);
    for (size_t i = models->key_size_count - 1; i-- > 0;)
        fprintf(stream, "| Lead at M = %g ", models->key_sizes[i]);
    end_header(stream, 4 + models->methods.count + models->key_size_count);
    for (const result_set *set = first; set < models->sets + models->count; set++)
        if (strcmp(set->name, first->name) == 0)
            write_model(stream, models, set);
}

kin_status write_models(const page *out, kin_error *error) {
    const collection *models = &out->all->models;
    write_leads_by_model(out->stream, models);
    KIN_TRY(show_figure(out, "models", error));
    fprintf(out->stream,
            "\nThe lead is the scan's F1 minus the better of kdtree-pre's and kdtree-post's. The trees are told K, and "
            "the scan is not. Each row's best F1 is in bold.%s\n",
            any_stand_in(models) ? " The models are stand-ins: none is the paper's." : "");
    for (size_t i = 0; i < models->count; i++)
        if (is_first_of_its_name(models, i))
            write_table(out->stream, models, &models->sets[i]);
    return KIN_OK;
}
