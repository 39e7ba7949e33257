/* What the comparison shows: leads over the baselines, losses, estimates of recall, and the share of scaling in the
 * scan's lead. */
#include <math.h>
#include <string.h>

#include "report/markdown.h"
#include "report/page.h"

static const double NORMAL_95 = 1.959964; /* standard errors from the mean to the end of a 95% interval */

static const record *lead_of(const result_set *set, const char *method, double m) {
    return next_record(set, (selector){FILE_DIFFERENCES, method, .m = m}, NULL);
}

/* The data sets' draws are independent, so their standard errors add in squares. */
static void write_mean_lead(FILE *stream, const collection *sets, const char *method, double m) {
    const selector wanted = {FILE_DIFFERENCES, method, .m = m};
    double variance = 0;
    for (size_t i = 0; i < sets->count; i++)
        variance += pow(mean_of(&sets->sets[i], wanted, FIELD_STANDARD_ERROR), 2);
    const double mean = overall_mean(sets, NULL, wanted, FIELD_DIFFERENCE);
    const double half_width = NORMAL_95 * sqrt(variance) / (double)sets->count;
    write_number_cell(stream, "%+.3f", mean);
    if (isfinite(half_width))
        fprintf(stream, "(%+.3f to %+.3f) ", mean - half_width, mean + half_width);
}

static void write_sizes_behind(FILE *stream, const collection *sets, const result_set *set, const char *method) {
    size_t count = 0;
    fputs("| ", stream);
    for (size_t i = 0; i < sets->sizes.count; i++) {
        const record *lead = lead_of(set, method, sets->sizes.items[i]);
        if (lead && lead->values[FIELD_HIGH] < 0)
            fprintf(stream, "%s%g", count++ ? ", " : "", sets->sizes.items[i]);
    }
    fputs(count ? " " : "none ", stream);
}

static void write_leads_of(FILE *stream, const collection *sets, const char *method) {
    fputs("\n| ", stream);
    write_markdown(stream, method);
    fputs(" on ", stream);
    for (size_t i = 0; i < sets->key_size_count; i++)
        fprintf(stream, "| M = %g ", sets->key_sizes[i]);
    fputs("| Clearly behind at M ", stream);
    end_header(stream, sets->key_size_count + 2);
    for (size_t i = 0; i < sets->count; i++) {
        if (!lead_of(&sets->sets[i], method, 0))
            continue;
        write_text_cell(stream, sets->sets[i].title);
        for (size_t j = 0; j < sets->key_size_count; j++) {
            const record *lead = lead_of(&sets->sets[i], method, sets->key_sizes[j]);
            write_number_cell(stream, "%+.3f", lead ? lead->values[FIELD_DIFFERENCE] : NAN);
            if (!lead)
                continue;
            fprintf(stream, "(%+.3f to %+.3f) against ", lead->values[FIELD_LOW], lead->values[FIELD_HIGH]);
            write_markdown(stream, lead->baseline);
            fputc(' ', stream);
        }
        write_sizes_behind(stream, sets, &sets->sets[i], method);
        end_row(stream);
    }
    if (sets->count == 1)
        return;
    fputs("| Mean ", stream);
    for (size_t j = 0; j < sets->key_size_count; j++)
        write_mean_lead(stream, sets, method, sets->key_sizes[j]);
    fputs("| |\n", stream);
}

static void write_leads(FILE *stream, const collection *sets) {
    bool started = false;
    for (size_t method = 0; method < sets->methods.count; method++) {
        bool has_leads = false;
        for (size_t i = 0; i < sets->count; i++)
            has_leads |= lead_of(&sets->sets[i], sets->methods.items[method], 0) != NULL;
        if (has_leads && !started)
            fputs("\n## Against the best baseline\n\nThe difference in F1 to whichever baseline did best on that data "
                  "set at that M, with a 95% paired bootstrap interval over the draws. Clearly behind "
                  "means that the whole interval is below 0.\n",
                  stream);
        if (has_leads)
            write_leads_of(stream, sets, sets->methods.items[method]);
        started |= has_leads;
    }
}

typedef struct {
    double gap, m;
    const result_set *set; /* NULL if there was no loss */
    const char *winner;
} loss;

typedef struct {
    size_t contests, wins;
    loss worst;
} standing;

static void add_contest(standing *score, const collection *sets, const result_set *set, const char *method, double m) {
    const double own = f1_of(set, method, m);
    if (isnan(own))
        return;
    bool beaten = false;
    for (size_t i = 0; i < sets->methods.count; i++) {
        const double gap = f1_of(set, sets->methods.items[i], m) - own;
        beaten |= gap > 0;
        if (gap > score->worst.gap)
            score->worst = (loss){.gap = gap, .m = m, .set = set, .winner = sets->methods.items[i]};
    }
    score->contests++;
    score->wins += !beaten;
}

static void write_weakest_class(FILE *stream, const collection *sets, const char *method) {
    const selector wanted = {.method = method, .m = largest_size(sets)};
    const record *weakest = NULL;
    const char *title = NULL;
    for (size_t i = 0; i < sets->count; i++)
        for (const record *each = NULL; (each = next_record(&sets->sets[i], wanted, each));)
            if (!weakest || each->values[FIELD_F1] < weakest->values[FIELD_F1]) {
                weakest = each;
                title = sets->sets[i].title;
            }
    write_number_cell(stream, "%.2f", weakest ? weakest->values[FIELD_F1] : NAN);
    if (!weakest)
        return;
    fputs("on class ", stream);
    write_markdown(stream, weakest->label);
    fputs(" of ", stream);
    write_markdown(stream, title);
    fputs(weakest->values[FIELD_RUNS] == 1 ? ", in its only draw " : " ", stream);
}

static void write_losses(FILE *stream, const collection *sets) {
    fprintf(stream,
            "\n## Where each method loses\n\nA contest is one data set at one M, judged by mean F1.\n\n"
            "| Method | Contests lost | Largest loss | Lowest F1 at M = %g ",
            largest_size(sets));
    end_header(stream, 4);
    for (size_t method = 0; method < sets->methods.count; method++) {
        standing score = {0};
        for (size_t i = 0; i < sets->count; i++)
            for (size_t j = 0; j < sets->sizes.count; j++)
                add_contest(&score, sets, &sets->sets[i], sets->methods.items[method], sets->sizes.items[j]);
        if (score.contests == 0)
            continue;
        write_method_cell(stream, sets, method);
        fprintf(stream, "| %zu of %zu ", score.contests - score.wins, score.contests);
        write_number_cell(stream, "%.2f", score.worst.set ? score.worst.gap : NAN);
        if (score.worst.set) {
            fputs("behind ", stream);
            write_markdown(stream, score.worst.winner);
            fputs(" on ", stream);
            write_markdown(stream, score.worst.set->title);
            fprintf(stream, " at M = %g ", score.worst.m);
        }
        write_weakest_class(stream, sets, sets->methods.items[method]);
        end_row(stream);
    }
}

static void write_scaling(FILE *stream, const collection *sets) {
    bool started = false;
    for (size_t i = 0; i < sets->count; i++)
        for (size_t j = 0; j < sets->key_size_count; j++) {
            const result_set *set = &sets->sets[i];
            const double m = sets->key_sizes[j], scan = f1_of(set, "scan", m);
            const double raw = fmax(f1_of(set, "kdtree-pre", m), f1_of(set, "kdtree-post", m));
            const double scaled = fmax(f1_of(set, "kdtree-pre-z", m), f1_of(set, "kdtree-post-z", m));
            if (!(scan > raw) || isnan(scaled))
                continue;
            if (!started) {
                fputs("\n## How much of the scan's lead is z-scoring\n\nThe scan works on z-scores and the paper's "
                      "k-d trees do not. These are the cases, at ",
                      stream);
                write_key_sizes(stream, sets);
                fputs(", in which the scan's F1 is above that of both trees.\n\n| Data | M | scan | Better tree | "
                      "Better tree on z-scores | Share of the lead that z-scoring gives the trees ",
                      stream);
                end_header(stream, 6);
            }
            started = true;
            const double share = (scaled - raw) / (scan - raw);
            write_text_cell(stream, set->title);
            fprintf(stream, "| %g | %.2f | %.2f | %.2f ", m, scan, raw, scaled);
            write_number_cell(stream, share >= 1 ? "all" : share <= 0 ? "none" : "%.0f%%", 100 * share);
            end_row(stream);
        }
}

/* One data set's values at the key sizes; for a NULL set, the mean over all. */
static void write_key_sizes_cell(FILE *stream, const collection *sets, const result_set *set, selector wanted,
                                 field which) {
    for (size_t i = 0; i < sets->key_size_count; i++) {
        wanted.m = sets->key_sizes[i];
        fputs(i ? " / " : "| ", stream);
        write_number(stream, "%.2f", set_or_overall_mean(sets, set, wanted, which));
    }
    fputc(' ', stream);
}

static const field estimate_measures[] = {FIELD_RECALL, FIELD_ESTIMATE, FIELD_ESTIMATE_ERROR, FIELD_CORRELATION};

static void write_estimates_row(FILE *stream, const collection *sets, const result_set *set, selector wanted) {
    write_text_cell(stream, set ? set->title : "Mean");
    for (size_t i = 0; i < KIN_COUNT(estimate_measures); i++)
        write_key_sizes_cell(stream, sets, set, wanted, estimate_measures[i]);
    end_row(stream);
}

static void write_estimates(FILE *stream, const collection *sets, const char *method) {
    const selector wanted = {.file = FILE_ESTIMATES, .method = method};
    if (!any_value(sets, wanted, FIELD_ESTIMATE))
        return;
    fputs("\n## How well ", stream);
    write_markdown(stream, method);
    fputs(" estimates its own recall\n\nThe estimate uses no labels. Over the draws of all classes, at ", stream);
    write_key_sizes(stream, sets);
    fputs("; a dash stands where there is no figure.\n\n"
          "| Data | True recall | Estimated recall | Mean absolute error | Correlation ",
          stream);
    end_header(stream, 1 + KIN_COUNT(estimate_measures));
    for (size_t i = 0; i < sets->count; i++)
        write_estimates_row(stream, sets, &sets->sets[i], wanted);
    if (sets->count > 1)
        write_estimates_row(stream, sets, NULL, wanted);
}

void write_comparison_findings(FILE *stream, const collection *sets) {
    write_leads(stream, sets);
    if (sets->methods.count > 1)
        write_losses(stream, sets);
    write_scaling(stream, sets);
    for (size_t method = 0; method < sets->untold_count; method++)
        write_estimates(stream, sets, sets->methods.items[method]);
}
