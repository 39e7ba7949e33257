#include "harness/tables.h"

#include <inttypes.h>
#include <math.h>

#include "harness/cells.h"
#include "harness/input_tables.h"
#include "harness/pooled_tables.h"
#include "harness/trust.h"

static double outcome_retrieved(const outcome *found) {
    return (double)found->retrieved;
}

static double outcome_average_precision(const outcome *found) {
    return found->average_precision;
}

static double outcome_f1_at_k(const outcome *found) {
    return (double)found->true_in_top / (double)found->positives;
}

static void write_subject(FILE *stream, const experiment *work, const series *drawn, const trial *tested) {
    write_text(stream, work->setup.name);
    write_text(stream, drawn->wanted->label);
    fprintf(stream, "%s,%zu", tested->method->name, drawn->example_count);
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
                        found->true_positives, found->positives, outcome_precision(found), outcome_recall(found),
                        outcome_f1(found));
                if (work->setup.ranking)
                    fprintf(stream, ",%.6f,%.6f", outcome_average_precision(found), outcome_f1_at_k(found));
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

static void write_mean_and_deviation(FILE *stream, const experiment *work, size_t series_index, size_t trial_index,
                                     outcome_measure *value) {
    const size_t runs = count_runs(work, series_index, trial_index);
    double sum = 0, squares = 0;
    for (size_t run = 0; run < runs; run++)
        sum += value(outcome_at(work, series_index, run, trial_index));
    const double mean = sum / (double)runs;
    for (size_t run = 0; run < runs; run++) {
        const double deviation = value(outcome_at(work, series_index, run, trial_index)) - mean;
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
    static outcome_measure *const of_the_set[] = {outcome_precision, outcome_recall, outcome_f1, outcome_retrieved};
    static outcome_measure *const of_the_ranking[] = {outcome_average_precision, outcome_f1_at_k};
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
            for (size_t measure = 0; measure < KIN_COUNT(of_the_set); measure++)
                write_mean_and_deviation(stream, work, i, j, of_the_set[measure]);
            fprintf(stream, ",%" PRIu64 ",%d", outcome_at(work, i, 0, j)->positives, tested->method->needs_k);
            for (size_t measure = 0; ranked && measure < KIN_COUNT(of_the_ranking); measure++)
                write_mean_and_deviation(stream, work, i, j, of_the_ranking[measure]);
            fputc('\n', stream);
        }
}

bool has_table(const experiment *work, result_file file) {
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
        return has_differences(work);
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
        return write_differences(stream, work, error);
    case FILE_ESTIMATES:
        return write_estimates(stream, work, error);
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
