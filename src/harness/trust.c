#include "harness/trust.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "harness/cells.h"

/* A size counts as wrong if it is off by more than this factor. */
enum { SIZE_FACTOR = 3 };

void judge_estimates(const kin_result *result, const bool *is_wanted, outcome *found) {
    found->estimated_recall = result->estimated_recall;
    found->estimated_precision = result->estimated_precision;
    found->size_low = result->size_low;
    found->size_high = result->size_high;
    for (size_t i = 0; result->probabilities && i < result->count; i++) {
        const double probability = result->probabilities[i];
        probability_bin *bin = &found->bins[(size_t)fmin(fmax(probability * BIN_COUNT, 0), BIN_COUNT - 1)];
        bin->matches++;
        bin->true_matches += is_wanted[result->rows[i]];
        bin->probability_sum += probability;
    }
}

static bool has_bins(const outcome *found) {
    for (size_t i = 0; i < BIN_COUNT; i++)
        if (found->bins[i].matches)
            return true;
    return false;
}

bool has_probabilities(const experiment *work) {
    for (size_t i = 0; i < work->draw_count; i++)
        for (size_t method = 0; method < work->setup.methods.count; method++)
            if (has_bins(&work->outcomes[i * work->trial_count + method]))
                return true;
    return false;
}

bool has_trust_table(const experiment *work) {
    for (size_t i = 0; i < work->setup.methods.count; i++) {
        const kin_method_info *method = work->setup.methods.items[i];
        if (!method->needs_k && strcmp(method->name, "scan") != 0)
            return true;
    }
    return false;
}

/* A method's outcome in a draw, or NULL if that draw has another number of examples. */
static const outcome *outcome_with(const experiment *work, size_t draw, size_t method, double example_count) {
    const series *drawn = &work->series[draw / work->setup.runs];
    const bool fits = (double)drawn->example_count == example_count;
    return fits ? &work->outcomes[draw * work->trial_count + method] : NULL;
}

static void start_row(FILE *stream, const experiment *work, size_t method, double example_count) {
    write_csv_cell(stream, work->setup.name);
    fprintf(stream, ",%s,%.0f", work->setup.methods.items[method]->name, example_count);
}

typedef struct {
    size_t draws, too_small, too_large, ranges, covered, estimates;
    double precision, estimated_precision, precision_error; /* sums over the draws with an estimate */
    double *range_ratios;                                   /* one for each range */
} trust_totals;

static void add_draw(trust_totals *totals, const outcome *found) {
    totals->draws++;
    totals->too_small += found->retrieved * SIZE_FACTOR < found->positives;
    totals->too_large += found->retrieved > found->positives * SIZE_FACTOR;
    if (found->size_high > 0) {
        totals->range_ratios[totals->ranges++] = (double)found->size_high / fmax((double)found->size_low, 1);
        totals->covered += found->size_low <= found->positives && found->positives <= found->size_high;
    }
    if (found->retrieved > 0 && !isnan(found->estimated_precision)) {
        const double precision = outcome_precision(found);
        totals->estimates++;
        totals->precision += precision;
        totals->estimated_precision += found->estimated_precision;
        totals->precision_error += fabs(found->estimated_precision - precision);
    }
}

static void write_totals(FILE *stream, const trust_totals *totals) {
    const double draws = (double)totals->draws, estimates = (double)totals->estimates;
    fprintf(stream, ",%zu", totals->draws);
    write_optional(stream, (double)(totals->too_small + totals->too_large) / draws);
    write_optional(stream, (double)totals->too_small / draws);
    write_optional(stream, (double)totals->too_large / draws);
    /* If a method gives ranges, a draw in which it gives none counts as a miss. */
    if (totals->ranges > 0)
        fprintf(stream, ",%.6f,%.6f", (double)totals->covered / draws,
                gsl_stats_median(totals->range_ratios, 1, totals->ranges));
    else
        fputs(",,", stream);
    fprintf(stream, ",%zu", totals->estimates);
    write_optional(stream, totals->precision / estimates);
    write_optional(stream, totals->estimated_precision / estimates);
    write_optional(stream, totals->precision_error / estimates);
    fputc('\n', stream);
}

kin_status write_trust(FILE *stream, const experiment *work, kin_error *error) {
    const config *setup = &work->setup;
    KIN_OWNED double *range_ratios = kin_allocate(work->draw_count, sizeof *range_ratios);
    if (!range_ratios)
        return KIN_FAIL_MEMORY(error);
    fputs("dataset,method,m,draws,size_off,size_too_small,size_too_large,range_coverage,range_ratio_median,"
          "estimated_draws,precision_mean,estimated_precision_mean,precision_error_mean\n",
          stream);
    for (size_t i = 0; i < setup->sizes.count; i++)
        for (size_t method = 0; method < setup->methods.count; method++) {
            trust_totals totals = {.range_ratios = range_ratios};
            for (size_t draw = 0; draw < work->draw_count; draw++) {
                const outcome *found = outcome_with(work, draw, method, setup->sizes.items[i]);
                if (found)
                    add_draw(&totals, found);
            }
            if (totals.draws == 0 || setup->methods.items[method]->needs_k)
                continue;
            start_row(stream, work, method, setup->sizes.items[i]);
            write_totals(stream, &totals);
        }
    return KIN_OK;
}

/* Every draw weighs the same, so a match weighs 1 / (the size of its result). */
static void write_bin(FILE *stream, const experiment *work, size_t method, double example_count, size_t bin) {
    size_t all_draws = 0, draws = 0;
    double weight = 0, true_weight = 0, probability = 0;
    for (size_t draw = 0; draw < work->draw_count; draw++) {
        const outcome *found = outcome_with(work, draw, method, example_count);
        if (!found || !has_bins(found))
            continue;
        const double size = (double)found->retrieved;
        all_draws++;
        draws += found->bins[bin].matches > 0;
        weight += found->bins[bin].matches / size;
        true_weight += found->bins[bin].true_matches / size;
        probability += found->bins[bin].probability_sum / size;
    }
    if (draws == 0)
        return;
    start_row(stream, work, method, example_count);
    fprintf(stream, ",%zu,%zu,%.6g,%.6f,%.6f\n", bin + 1, draws, weight / (double)all_draws, probability / weight,
            true_weight / weight);
}

void write_reliability(FILE *stream, const experiment *work) {
    fputs("dataset,method,m,bin,draws,weight,probability_mean,precision_mean\n", stream);
    for (size_t i = 0; i < work->setup.sizes.count; i++)
        for (size_t method = 0; method < work->setup.methods.count; method++)
            for (size_t bin = 0; bin < BIN_COUNT; bin++)
                write_bin(stream, work, method, work->setup.sizes.items[i], bin);
}
