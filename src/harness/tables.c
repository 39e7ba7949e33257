#include "harness/tables.h"

#include <gsl/gsl_statistics_double.h>
#include <inttypes.h>
#include <math.h>

#include "base/memory.h"
#include "harness/bootstrap.h"
#include "harness/cells.h"
#include "harness/draw.h"
#include "harness/mirror.h"
#include "harness/trust.h"

typedef enum { PRECISION, RECALL, F1, RETRIEVED, AVERAGE_PRECISION, F1_AT_K } measure;

static double measured(const outcome *found, measure which) {
    switch (which) {
    case PRECISION:
        return found->retrieved ? (double)found->true_positives / (double)found->retrieved : 0;
    case RECALL:
        return (double)found->true_positives / (double)found->positives;
    case F1:
        return outcome_f1(found);
    case RETRIEVED:
        return (double)found->retrieved;
    case AVERAGE_PRECISION:
        return found->average_precision;
    default:
        return (double)found->true_in_top / (double)found->positives;
    }
}

static void write_subject(FILE *stream, const experiment *work, const series *drawn, const trial *tested) {
    write_text(stream, work->setup.name);
    write_text(stream, drawn->wanted->label);
    fprintf(stream, "%s,%zu", tested->method->name, drawn->example_count);
}

static bool has_estimates(const experiment *work) {
    for (size_t i = 0; i < work->draw_count; i++)
        for (size_t method = 0; method < work->setup.methods.count; method++)
            if (!isnan(work->outcomes[i * work->trial_count + method].estimated_recall))
                return true;
    return false;
}

static void write_precision_and_range(FILE *stream, const outcome *found) {
    write_optional(stream, found->estimated_precision);
    if (found->size_high > 0)
        fprintf(stream, ",%" PRIu64 ",%" PRIu64, found->size_low, found->size_high);
    else
        fputs(",,", stream);
}

static void write_runs(FILE *stream, const experiment *work) {
    const bool estimated = has_estimates(work), probable = has_probabilities(work);
    fprintf(stream, "dataset,class,method,m,run,retrieved,true_positives,positives,precision,recall,f1%s%s%s\n",
            work->setup.ranking ? ",average_precision,f1_at_k" : "", estimated ? ",estimated_recall" : "",
            probable ? ",estimated_precision,size_low,size_high" : "");
    for (size_t i = 0; i < work->series_count; i++)
        for (size_t method = 0; method < work->setup.methods.count; method++)
            for (size_t run = 0; run < work->setup.runs; run++) {
                const outcome *found = outcome_at(work, i, run, method);
                write_subject(stream, work, &work->series[i], &work->trials[method]);
                fprintf(stream, ",%zu,%" PRIu64 ",%" PRIu64 ",%" PRIu64 ",%.6f,%.6f,%.6f", run, found->retrieved,
                        found->true_positives, found->positives, measured(found, PRECISION), measured(found, RECALL),
                        measured(found, F1));
                if (work->setup.ranking)
                    fprintf(stream, ",%.6f,%.6f", measured(found, AVERAGE_PRECISION), measured(found, F1_AT_K));
                if (estimated)
                    write_optional(stream, found->estimated_recall);
                if (probable)
                    write_precision_and_range(stream, found);
                fputc('\n', stream);
            }
}

/* A trial that applies to only some runs applies to the first ones. */
static size_t count_runs(const experiment *work, size_t series_index, size_t trial_index) {
    size_t runs = 0;
    while (runs < work->setup.runs && outcome_at(work, series_index, runs, trial_index)->positives)
        runs++;
    return runs;
}

static void write_moments(FILE *stream, const experiment *work, size_t series_index, size_t trial_index,
                          measure which) {
    const size_t runs = count_runs(work, series_index, trial_index);
    double sum = 0, squares = 0;
    for (size_t run = 0; run < runs; run++)
        sum += measured(outcome_at(work, series_index, run, trial_index), which);
    const double mean = sum / (double)runs;
    for (size_t run = 0; run < runs; run++) {
        const double deviation = measured(outcome_at(work, series_index, run, trial_index), which) - mean;
        squares += deviation * deviation;
    }
    fprintf(stream, ",%.6f,%.6f", mean, sqrt(squares / (double)runs));
}

/* The names of the columns that say what varies, each after a comma. */
static void write_setting_names(FILE *stream, const experiment *work, result_file file) {
    if (result_files[file].setting)
        fprintf(stream, ",%s", result_files[file].setting);
    for (config_key key = 0; file == FILE_SWEEP && key < KEY_COUNT; key++)
        if (work->setup.sweep.values[key].count)
            fprintf(stream, ",%s.%s", config_keys[key].section, config_keys[key].name);
}

/* A swept key that the method does not take has an empty cell. */
static void write_setting(FILE *stream, const experiment *work, const trial *tested) {
    const sweep_grid *grid = &work->setup.sweep;
    if (result_files[tested->file].setting)
        fprintf(stream, ",%.15g", tested->setting);
    for (config_key key = 0; tested->file == FILE_SWEEP && key < KEY_COUNT; key++)
        if (grid->values[key].count) {
            const char *value = sweep_value(grid, (size_t)tested->setting, tested->method, key);
            fputc(',', stream);
            write_csv_cell(stream, value ? value : "");
        }
}

static void write_summary(FILE *stream, const experiment *work, result_file file) {
    const bool ranked = judges_ranking(work, file);
    fputs("dataset,class,method,m", stream);
    write_setting_names(stream, work, file);
    fprintf(stream,
            ",runs,precision_mean,precision_std,recall_mean,recall_std,f1_mean,f1_std,"
            "retrieved_mean,retrieved_std,positives,told_k%s\n",
            ranked ? ",average_precision_mean,average_precision_std,f1_at_k_mean,f1_at_k_std" : "");
    for (size_t i = 0; i < work->series_count; i++)
        for (size_t j = 0; j < work->trial_count; j++) {
            const trial *tested = &work->trials[j];
            const size_t runs = tested->file == file ? count_runs(work, i, j) : 0;
            if (runs == 0)
                continue;
            write_subject(stream, work, &work->series[i], tested);
            write_setting(stream, work, tested);
            fprintf(stream, ",%zu", runs);
            for (measure which = PRECISION; which <= RETRIEVED; which++)
                write_moments(stream, work, i, j, which);
            fprintf(stream, ",%" PRIu64 ",%d", outcome_at(work, i, 0, j)->positives, tested->method->needs_k);
            for (measure which = AVERAGE_PRECISION; ranked && which <= F1_AT_K; which++)
                write_moments(stream, work, i, j, which);
            fputc('\n', stream);
        }
}

/* One method's outcomes at one M: class after class, run after run. Returns their number. */
static size_t collect(const experiment *work, size_t method, double example_count, size_t runs,
                      double (*value)(const outcome *), double *values) {
    size_t count = 0;
    for (size_t i = 0; i < work->series_count; i++)
        for (size_t run = 0; run < runs && (double)work->series[i].example_count == example_count; run++)
            values[count++] = value(outcome_at(work, i, run, method));
    return count;
}

static double outcome_seconds(const outcome *found) {
    return found->seconds;
}

static kin_status write_times(FILE *stream, const experiment *work, kin_error *error) {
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

static double outcome_recall(const outcome *found) {
    return measured(found, RECALL);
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

static kin_status write_draws(FILE *stream, const experiment *work, kin_error *error) {
    fputs("dataset,class,m,run,examples\n", stream);
    for (size_t i = 0; i < work->draw_count; i++) {
        const series *drawn = &work->series[i / work->setup.runs];
        KIN_OWNED size_t *rows = shuffle_class(work->setup.seed, drawn, i % work->setup.runs);
        if (!rows)
            return KIN_FAIL_MEMORY(error);
        write_text(stream, work->setup.name);
        write_text(stream, drawn->wanted->label);
        fprintf(stream, "%zu,%zu,", drawn->example_count, i % work->setup.runs);
        for (size_t j = 0; j < drawn->example_count; j++)
            fprintf(stream, "%zu%c", rows[j], j + 1 < drawn->example_count ? ' ' : '\n');
    }
    return KIN_OK;
}

static kin_status write_mirror_axes(FILE *stream, const experiment *work, kin_error *error) {
    const size_t dimensions = kin_data_dimensions(work->set.data);
    fputs("dataset,mirror,flipped_axes\n", stream);
    for (size_t mirror = 1; mirror <= work->setup.mirror_count; mirror++) {
        KIN_OWNED bool *flipped = mirror_axes(work->set.data, work->setup.seed, mirror);
        if (!flipped)
            return KIN_FAIL_MEMORY(error);
        write_text(stream, work->setup.name);
        fprintf(stream, "%zu,", mirror);
        for (size_t axis = 0, listed = 0; axis < dimensions; axis++)
            if (flipped[axis])
                fprintf(stream, "%s%zu", listed++ ? " " : "", axis);
        fputc('\n', stream);
    }
    return KIN_OK;
}

static void write_dataset(FILE *stream, const experiment *work) {
    const settings *typed = &work->setup.typed;
    fputs("dataset,title,stand_in,group,position,rows,dimensions\n", stream);
    write_text(stream, work->setup.name);
    write_text(stream, settings_text(typed, KEY_TITLE));
    write_text(stream, work->set.stand_in);
    write_text(stream, settings_text(typed, KEY_GROUP));
    write_text(stream, settings_text(typed, KEY_POSITION));
    fprintf(stream, "%zu,%zu\n", work->set.rows, kin_data_dimensions(work->set.data));
}

bool has_table(const experiment *work, result_file file) {
    size_t baseline_count = 0;
    switch (file) {
    case FILE_DATASET:
    case FILE_RUNS:
        return true;
    case FILE_DRAWS:
        return work->setup.save_draws;
    case FILE_MIRROR_AXES:
        return work->setup.mirror_count > 0;
    case FILE_ESTIMATES:
        return has_estimates(work);
    case FILE_TRUST:
        return has_trust_table(work);
    case FILE_RELIABILITY:
        return has_probabilities(work);
    case FILE_TIMES:
        return work->setup.timed_runs > 0;
    case FILE_DIFFERENCES:
        for (size_t method = 0; method < work->setup.methods.count; method++)
            baseline_count += is_baseline(work, method);
        return baseline_count > 0 && baseline_count < work->setup.methods.count && has_repeated_draws(work);
    default:
        return has_trials(work, file);
    }
}

kin_status write_table(FILE *stream, const experiment *work, result_file file, kin_error *error) {
    switch (file) {
    case FILE_DRAWS:
        return write_draws(stream, work, error);
    case FILE_MIRROR_AXES:
        return write_mirror_axes(stream, work, error);
    case FILE_TIMES:
        return write_times(stream, work, error);
    case FILE_DIFFERENCES:
        fputs("dataset,method,m,baseline,f1_difference,low,high,standard_error\n", stream);
        for (size_t i = 0; i < work->setup.sizes.count; i++)
            KIN_TRY(write_differences_at(stream, work, work->setup.sizes.items[i], error));
        break;
    case FILE_ESTIMATES:
        fputs("dataset,method,m,draws,recall_mean,estimate_mean,absolute_error_mean,correlation\n", stream);
        for (size_t i = 0; i < work->setup.sizes.count; i++)
            KIN_TRY(write_estimates_at(stream, work, work->setup.sizes.items[i], error));
        break;
    case FILE_TRUST:
        return write_trust(stream, work, error);
    case FILE_RELIABILITY:
        write_reliability(stream, work);
        break;
    case FILE_DATASET:
        write_dataset(stream, work);
        break;
    case FILE_RUNS:
        write_runs(stream, work);
        break;
    default:
        write_summary(stream, work, file);
    }
    return KIN_OK;
}
