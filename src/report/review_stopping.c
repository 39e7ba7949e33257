#include "report/review_stopping.h"

#include <math.h>

#include "base/memory.h"
#include "report/markdown.h"

/* ---- Reading until a recall is reached ---- */

static double share_read(const review_set *set, learner who) {
    return review_mean(set, (review_selector){FILE_SCREENING, .who = who}, SCREENING_SHARE_READ);
}

static double recall_wanted(const review_set *set) {
    return set->records[FILE_SCREENING]->values[SCREENING_RECALL];
}

static void write_screening_finding(FILE *stream, const review_collection *reviews, const review_set *set) {
    const learner *best = NULL;
    for (const learner *each = reviews->learners; each < reviews->learners + reviews->learner_count; each++)
        if (share_read(set, *each) < (best ? share_read(set, *best) : INFINITY))
            best = each;
    if (!best)
        return;
    fprintf(stream, "- To see %g%% of the matches in ", 100 * recall_wanted(set));
    write_markdown(stream, set->about.title);
    fputs(", ", stream);
    write_learner(stream, *best);
    fprintf(stream, " reads the fewest rows: %.0f%%.\n", 100 * share_read(set, *best));
}

void write_screenings(FILE *stream, const review_collection *reviews) {
    size_t count = 0;
    for (size_t i = 0; i < reviews->count; i++)
        count += reviews->sets[i].sheets[FILE_SCREENING].rows > 0;
    if (count == 0)
        return;
    fputs("\n## Reading until nearly every match is seen\n\nThe share of the rows that the reviewer reads until the "
          "answers yes make up this recall. Less is better, and reading at random takes about as large a share as the "
          "recall. After ± is the standard deviation over a class's draws. To save time, a round grows to a tenth of "
          "the rows read so far.\n\n| Data | Recall | Draws for each class ",
          stream);
    for (size_t i = 0; i < reviews->learner_count; i++) {
        fputs("| ", stream);
        write_learner(stream, reviews->learners[i]);
        fputc(' ', stream);
    }
    end_header(stream, 3 + reviews->learner_count);
    for (const review_set *set = reviews->sets; set < reviews->sets + reviews->count; set++) {
        if (set->sheets[FILE_SCREENING].rows == 0)
            continue;
        write_text_cell(stream, set->about.title);
        write_number_cell(stream, "%g", recall_wanted(set));
        write_number_cell(stream, "%.0f", set->records[FILE_SCREENING]->values[REVIEW_RUNS]);
        for (size_t i = 0; i < reviews->learner_count; i++) {
            const review_selector wanted = {FILE_SCREENING, .who = reviews->learners[i]};
            write_spread_cell(stream, review_mean(set, wanted, SCREENING_SHARE_READ),
                              review_mean(set, wanted, SCREENING_SHARE_READ_DEVIATION));
        }
        end_row(stream);
    }
}

/* ---- The random check ---- */

static const char CHECK_CAPTIONS[] = "| Precision: coverage | Precision: width | Recall: coverage | Recall: width ";
static const review_field check_measures[] = {CHECK_PRECISION_COVERAGE, CHECK_PRECISION_WIDTH, CHECK_RECALL_COVERAGE,
                                              CHECK_RECALL_WIDTH};

/* The check with the largest sample, after the last answer. */
static review_selector largest_check(const review_collection *reviews, const numbers *sizes) {
    return (review_selector){FILE_CHECKS, reviews->learners[0], .answers = most_answers(reviews),
                             .sample_size = sizes->items[sizes->count - 1]};
}

static void write_check_finding(FILE *stream, const review_collection *reviews, const numbers *sizes) {
    review_selector wanted = largest_check(reviews, sizes);
    const double precision_width = review_overall_mean(reviews, wanted, CHECK_PRECISION_WIDTH);
    const double recall_width = review_overall_mean(reviews, wanted, CHECK_RECALL_WIDTH);
    if (isnan(precision_width + recall_width))
        return;
    fprintf(stream,
            "- After %g answers, a random check of %g rows gives 90%% intervals that are %.2f wide for precision and "
            "%.2f for "
            "recall, on average.",
            wanted.answers, wanted.sample_size, precision_width, recall_width);
    double lowest = NAN;
    for (size_t step = 0; step < reviews->answers.count; step++)
        for (size_t i = 0; i < sizes->count; i++) {
            wanted.answers = reviews->answers.items[step];
            wanted.sample_size = sizes->items[i];
            lowest = fmin(lowest, fmin(review_overall_mean(reviews, wanted, CHECK_PRECISION_COVERAGE),
                                       review_overall_mean(reviews, wanted, CHECK_RECALL_COVERAGE)));
        }
    fprintf(stream, " The lowest coverage, over all the sizes of sample that were tried, is %.0f%%.\n", 100 * lowest);
}

static void write_checks_by_set(FILE *stream, const review_collection *reviews, review_selector wanted) {
    fprintf(stream, "\n| A sample of %g, after %g answers %s", wanted.sample_size, wanted.answers, CHECK_CAPTIONS);
    end_header(stream, 1 + KIN_COUNT(check_measures));
    for (const review_set *set = reviews->sets; set < reviews->sets + reviews->count; set++) {
        write_text_cell(stream, set->about.title);
        for (size_t i = 0; i < KIN_COUNT(check_measures); i++)
            write_number_cell(stream, "%.2f", review_mean(set, wanted, check_measures[i]));
        end_row(stream);
    }
}

kin_status write_random_checks(FILE *stream, const review_collection *reviews, kin_error *error) {
    KIN_CLEANUP(numbers_free) numbers sizes = {0};
    KIN_CLEANUP(numbers_free) numbers answers = {0};
    KIN_TRY(add_review_values(reviews, FILE_CHECKS, CHECK_SAMPLE_SIZE, &sizes, error));
    KIN_TRY(add_review_values(reviews, FILE_CHECKS, REVIEW_ANSWERS, &answers, error));
    if (sizes.count == 0)
        return KIN_OK;
    fputs("\n## The random check\n\nThe reviewer answers a random sample, which gives 90% intervals for the precision "
          "and the recall of the result of ",
          stream);
    write_markdown(stream, reviews->learners[0].method);
    fprintf(stream,
            ". Coverage is the share of the draws whose interval holds the truth. A wide interval covers easily, so "
            "the table gives the mean width too.\n\n| Answers before | Sample %s",
            CHECK_CAPTIONS);
    end_header(stream, 2 + KIN_COUNT(check_measures));
    for (size_t step = 0; step < answers.count; step++)
        for (size_t size = 0; size < sizes.count; size++) {
            const review_selector wanted = {FILE_CHECKS, reviews->learners[0], .answers = answers.items[step],
                                            .sample_size = sizes.items[size]};
            fprintf(stream, "| %g | %g ", wanted.answers, wanted.sample_size);
            for (size_t i = 0; i < KIN_COUNT(check_measures); i++)
                write_number_cell(stream, "%.2f", review_overall_mean(reviews, wanted, check_measures[i]));
            end_row(stream);
        }
    if (reviews->count > 1)
        write_checks_by_set(stream, reviews, largest_check(reviews, &sizes));
    return KIN_OK;
}

kin_status write_stopping_findings(FILE *stream, const review_collection *reviews, kin_error *error) {
    KIN_CLEANUP(numbers_free) numbers sizes = {0};
    KIN_TRY(add_review_values(reviews, FILE_CHECKS, CHECK_SAMPLE_SIZE, &sizes, error));
    if (sizes.count)
        write_check_finding(stream, reviews, &sizes);
    for (size_t i = 0; i < reviews->count; i++)
        write_screening_finding(stream, reviews, &reviews->sets[i]);
    return KIN_OK;
}
