#include "harness/review_tables.h"

#include <gsl/gsl_statistics_double.h>
#include <inttypes.h>

#include "base/memory.h"
#include "harness/cells.h"

static double precision_of(const review_outcome *found) {
    return found->retrieved ? (double)found->true_positives / (double)found->retrieved : 0;
}

static double recall_of(const review_outcome *found) {
    return (double)found->true_positives / (double)found->positives;
}

static double f1_of(const review_outcome *found) {
    return 2 * (double)found->true_positives / (double)(found->retrieved + found->positives);
}

static double retrieved_by(const review_outcome *found) {
    return (double)found->retrieved;
}

static double yes_count_of(const review_outcome *found) {
    return (double)found->yes_count;
}

static double estimated_precision_of(const review_outcome *found) {
    return found->estimated_precision;
}

static double estimated_recall_of(const review_outcome *found) {
    return found->estimated_recall;
}

static const struct {
    const char *name;
    double (*value)(const review_outcome *found);
} measures[] = {
    {"precision", precision_of},
    {"recall", recall_of},
    {"f1", f1_of},
    {"retrieved", retrieved_by},
    {"yes_answers", yes_count_of},
    {"estimated_precision", estimated_precision_of},
    {"estimated_recall", estimated_recall_of},
};

/* One strategy on one class, after the number of answers that has the index `step`. */
typedef struct {
    size_t class_index, strategy_index, step;
} subject;

static const review_outcome *outcome_of(const review_plan *plan, subject about, size_t run) {
    const review_config *review = &plan->setup->review;
    const size_t number = (about.class_index * review->runs + run) * plan->strategy_count + about.strategy_index;
    return &plan->outcomes[number * review->answers.count + about.step];
}

static const char STRATEGY_COLUMNS[] = "dataset,class,method,sampling,m,round";

static void write_strategy(FILE *stream, const review_plan *plan, subject about) {
    const strategy *tried = &plan->strategies[about.strategy_index];
    write_text(stream, plan->setup->name);
    write_text(stream, plan->classes[about.class_index]->label);
    fprintf(stream, "%s,%s,%zu,%zu", tried->method->name, tried->sampling, plan->setup->review.example_count,
            plan->setup->review.round_size);
}

static void write_subject(FILE *stream, const review_plan *plan, subject about) {
    write_strategy(stream, plan, about);
    fprintf(stream, ",%.15g,%.0f,%" PRIu64, plan->strategies[about.strategy_index].error_rate,
            plan->setup->review.answers.items[about.step], outcome_of(plan, about, 0)->positives);
}

static void write_mean_and_deviation(FILE *stream, const double *values, size_t count) {
    const double mean = count ? gsl_stats_mean(values, 1, count) : NAN;
    write_optional(stream, mean);
    write_optional(stream, count ? gsl_stats_sd_with_fixed_mean(values, 1, count, mean) : NAN);
}

/* `values` has room for a number from each run. */
static void write_means(FILE *stream, const review_plan *plan, subject about, double *values) {
    const size_t runs = plan->setup->review.runs;
    write_subject(stream, plan, about);
    fprintf(stream, ",%zu", runs);
    for (size_t i = 0; i < KIN_COUNT(measures); i++) {
        size_t count = 0;
        for (size_t run = 0; run < runs; run++) {
            values[count] = measures[i].value(outcome_of(plan, about, run));
            count += !isnan(values[count]);
        }
        write_mean_and_deviation(stream, values, count);
    }
    fputc('\n', stream);
}

static void write_runs(FILE *stream, const review_plan *plan, subject about) {
    for (size_t run = 0; run < plan->setup->review.runs; run++) {
        write_subject(stream, plan, about);
        fprintf(stream, ",%zu", run);
        for (size_t i = 0; i < KIN_COUNT(measures); i++)
            write_optional(stream, measures[i].value(outcome_of(plan, about, run)));
        fputc('\n', stream);
    }
}

static void write_outcomes(FILE *stream, const review_plan *plan, bool each_run, double *values) {
    fprintf(stream, "%s,error_rate,answers,positives,%s", STRATEGY_COLUMNS, each_run ? "run" : "runs");
    for (size_t i = 0; i < KIN_COUNT(measures); i++)
        if (each_run)
            fprintf(stream, ",%s", measures[i].name);
        else
            fprintf(stream, ",%s_mean,%s_std", measures[i].name, measures[i].name);
    fputc('\n', stream);
    subject about;
    for (about.class_index = 0; about.class_index < plan->class_count; about.class_index++)
        for (about.strategy_index = 0; about.strategy_index < plan->strategy_count; about.strategy_index++)
            for (about.step = 0; about.step < plan->setup->review.answers.count; about.step++)
                if (each_run)
                    write_runs(stream, plan, about);
                else
                    write_means(stream, plan, about, values);
}

static void write_screenings(FILE *stream, const review_plan *plan, double *shares) {
    const review_config *review = &plan->setup->review;
    const size_t runs = review->recall_runs, strategy_count = plan->screening_strategy_count;
    const size_t readable = plan->set->rows - review->example_count;
    fprintf(stream, "%s,recall,rows,runs,share_read_mean,share_read_std\n", STRATEGY_COLUMNS);
    for (size_t i = 0; i < plan->class_count; i++)
        for (size_t j = 0; j < strategy_count; j++) {
            for (size_t run = 0; run < runs; run++)
                shares[run] = (double)plan->rows_read[(i * runs + run) * strategy_count + j] / (double)readable;
            write_strategy(stream, plan, (subject){.class_index = i, .strategy_index = j});
            fprintf(stream, ",%.15g,%zu,%zu", review->recall, readable, runs);
            write_mean_and_deviation(stream, shares, runs);
            fputc('\n', stream);
        }
}

/* Sums over the draws in which the measure has a true value. */
typedef struct {
    double draws, covered, width;
    double estimates, absolute_error; /* a check may give an interval but no estimate */
} check_totals;

static void add_check(check_totals *totals, checked_measure checked) {
    const double rounding = 1e-9; /* a sample of every row gives an interval that is the truth alone */
    if (isnan(checked.truth))
        return;
    totals->draws++;
    totals->covered += checked.said.low - rounding <= checked.truth && checked.truth <= checked.said.high + rounding;
    totals->width += checked.said.high - checked.said.low;
    if (!isnan(checked.said.estimate)) {
        totals->estimates++;
        totals->absolute_error += fabs(checked.said.estimate - checked.truth);
    }
}

static void write_check_totals(FILE *stream, const check_totals *totals) {
    fprintf(stream, ",%.0f", totals->draws);
    write_optional(stream, totals->covered / totals->draws);
    write_optional(stream, totals->width / totals->draws);
    write_optional(stream, totals->absolute_error / totals->estimates);
}

static void write_check_row(FILE *stream, const review_plan *plan, subject about, size_t size_index) {
    const review_config *review = &plan->setup->review;
    const strategy *tried = &plan->strategies[about.strategy_index];
    check_totals precision = {0}, recall = {0};
    for (about.class_index = 0; about.class_index < plan->class_count; about.class_index++)
        for (size_t run = 0; run < review->runs; run++) {
            const check_outcome *check = &outcome_of(plan, about, run)->checks[size_index];
            add_check(&precision, check->precision);
            add_check(&recall, check->recall);
        }
    write_text(stream, plan->setup->name);
    fprintf(stream, "%s,%s,%zu,%.0f,%.0f", tried->method->name, tried->sampling, review->example_count,
            review->answers.items[about.step], review->check_sizes.items[size_index]);
    write_check_totals(stream, &precision);
    write_check_totals(stream, &recall);
    fputc('\n', stream);
}

static void write_checks(FILE *stream, const review_plan *plan) {
    const review_config *review = &plan->setup->review;
    fputs("dataset,method,sampling,m,answers,sample_size,"
          "precision_draws,precision_coverage,precision_width_mean,precision_error_mean,"
          "recall_draws,recall_coverage,recall_width_mean,recall_error_mean\n",
          stream);
    for (size_t i = 0; i < plan->strategy_count; i++)
        for (size_t step = 0; step < review->answers.count; step++)
            for (size_t size = 0; is_checked(plan, i, step) && size < review->check_sizes.count; size++)
                write_check_row(stream, plan, (subject){.strategy_index = i, .step = step}, size);
}

bool has_review_table(const experiment *work, result_file file) {
    if (file == FILE_SCREENING)
        return work->setup.review.recall_runs > 0;
    return file != FILE_CHECKS || work->setup.review.check_sizes.count > 0;
}

kin_status write_review_table(FILE *stream, const experiment *work, result_file file, kin_error *error) {
    const review_config *review = &work->setup.review;
    KIN_OWNED double *values = kin_allocate(kin_max(review->runs, review->recall_runs), sizeof *values);
    if (!values)
        return KIN_FAIL_MEMORY(error);
    if (file == FILE_SCREENING)
        write_screenings(stream, &work->review, values);
    else if (file == FILE_CHECKS)
        write_checks(stream, &work->review);
    else
        write_outcomes(stream, &work->review, file == FILE_REVIEW_RUNS, values);
    return KIN_OK;
}
