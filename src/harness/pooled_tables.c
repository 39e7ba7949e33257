#include "harness/pooled_tables.h"

#include <gsl/gsl_statistics_double.h>

#include "base/memory.h"
#include "harness/bootstrap.h"
#include "harness/cells.h"

/* One method's outcomes at one M: class after class, run after run. Returns their number. */
static size_t collect(const experiment *work, size_t method, double example_count, size_t runs, outcome_measure *value,
                      double *values) {
    size_t count = 0;
    for (size_t i = 0; i < work->series_count; i++)
        for (size_t run = 0; run < runs && (double)work->series[i].example_count == example_count; run++)
            values[count++] = value(outcome_at(work, i, run, method));
    return count;
}

static double outcome_seconds(const outcome *found) {
    return found->seconds;
}

kin_status write_times(FILE *stream, const experiment *work, kin_error *error) {
    const config *setup = &work->setup;
    KIN_OWNED double *seconds = kin_allocate(work->draw_count, sizeof *seconds);
    if (!seconds)
        return KIN_FAIL_MEMORY(error);
    fputs("dataset,method,m,queries,milliseconds\n", stream);
    for (size_t i = 0; i < setup->sizes.count; i++)
        for (size_t method = 0; method < setup->methods.count; method++) {
            const size_t count = collect(work, method, setup->sizes.items[i], kin_min(setup->timed_runs, setup->runs),
                                         outcome_seconds, seconds);
            if (count == 0)
                continue;
            write_text(stream, setup->name);
            fprintf(stream, "%s,%.0f,%zu,%.4g\n", setup->methods.items[method]->name, setup->sizes.items[i], count,
                    1000 * gsl_stats_median(seconds, 1, count));
        }
    return KIN_OK;
}

bool has_estimates(const experiment *work) {
    for (size_t i = 0; i < work->draw_count; i++)
        for (size_t method = 0; method < work->setup.methods.count; method++)
            if (!isnan(work->outcomes[i * work->trial_count + method].estimated_recall))
                return true;
    return false;
}

static double outcome_estimate(const outcome *found) {
    return found->estimated_recall;
}

static kin_status write_estimates_at(FILE *stream, const experiment *work, double example_count, kin_error *error) {
    const config *setup = &work->setup;
    KIN_OWNED double *recalls = kin_allocate(work->draw_count, sizeof *recalls);
    KIN_OWNED double *estimates = kin_allocate(work->draw_count, sizeof *estimates);
    if (!recalls || !estimates)
        return KIN_FAIL_MEMORY(error);
    for (size_t method = 0; method < setup->methods.count; method++) {
        const size_t drawn = collect(work, method, example_count, setup->runs, outcome_recall, recalls);
        collect(work, method, example_count, setup->runs, outcome_estimate, estimates);
        size_t count = 0;
        double errors = 0;
        for (size_t i = 0; i < drawn; i++)
            if (!isnan(estimates[i])) {
                errors += fabs(estimates[i] - recalls[i]);
                recalls[count] = recalls[i];
                estimates[count++] = estimates[i];
            }
        if (count == 0)
            continue;
        write_text(stream, setup->name);
        fprintf(stream, "%s,%.0f,%zu,%.6f,%.6f,%.6f", setup->methods.items[method]->name, example_count, count,
                gsl_stats_mean(recalls, 1, count), gsl_stats_mean(estimates, 1, count), errors / (double)count);
        write_optional(stream, gsl_stats_correlation(recalls, 1, estimates, 1, count));
        fputc('\n', stream);
    }
    return KIN_OK;
}

kin_status write_estimates(FILE *stream, const experiment *work, kin_error *error) {
    fputs("dataset,method,m,draws,recall_mean,estimate_mean,absolute_error_mean,correlation\n", stream);
    for (size_t i = 0; i < work->setup.sizes.count; i++)
        KIN_TRY(write_estimates_at(stream, work, work->setup.sizes.items[i], error));
    return KIN_OK;
}

static bool is_baseline(const experiment *work, size_t method) {
    return has_method(&work->setup.baselines, work->setup.methods.items[method]);
}

static kin_status write_differences_at(FILE *stream, const experiment *work, double example_count, kin_error *error) {
    const config *setup = &work->setup;
    KIN_OWNED double *own = kin_allocate(work->draw_count, sizeof *own);
    KIN_OWNED double *rival = kin_allocate(work->draw_count, sizeof *rival);
    if (!own || !rival)
        return KIN_FAIL_MEMORY(error);
    size_t best = 0;
    double best_mean = -1;
    for (size_t method = 0; method < setup->methods.count; method++) {
        const double mean = gsl_stats_mean(own, 1, collect(work, method, example_count, setup->runs, outcome_f1, own));
        if (is_baseline(work, method) && mean > best_mean) {
            best = method;
            best_mean = mean;
        }
    }
    const size_t count = collect(work, best, example_count, setup->runs, outcome_f1, rival);
    for (size_t method = 0; count > 1 && method < setup->methods.count; method++) {
        if (is_baseline(work, method))
            continue;
        collect(work, method, example_count, setup->runs, outcome_f1, own);
        for (size_t i = 0; i < count; i++)
            own[i] -= rival[i];
        interval lead;
        KIN_TRY(bootstrap_mean(own, count / setup->runs, setup->runs, setup->seed, &lead, error));
        write_text(stream, setup->name);
        fprintf(stream, "%s,%.0f,%s,%.6f,%.6f,%.6f,%.6f\n", setup->methods.items[method]->name, example_count,
                setup->methods.items[best]->name, lead.mean, lead.low, lead.high, lead.standard_error);
    }
    return KIN_OK;
}

bool has_differences(const experiment *work) {
    size_t baseline_count = 0;
    for (size_t method = 0; method < work->setup.methods.count; method++)
        baseline_count += is_baseline(work, method);
    return baseline_count > 0 && baseline_count < work->setup.methods.count && has_repeated_draws(work);
}

kin_status write_differences(FILE *stream, const experiment *work, kin_error *error) {
    fputs("dataset,method,m,baseline,f1_difference,low,high,standard_error\n", stream);
    for (size_t i = 0; i < work->setup.sizes.count; i++)
        KIN_TRY(write_differences_at(stream, work, work->setup.sizes.items[i], error));
    return KIN_OK;
}
