/* The page of simulated reviews: how F1 grows with the answers. review_stopping.c adds the sections on when to stop. */
#include <math.h>
#include <string.h>

#include "report/markdown.h"
#include "report/page.h"
#include "report/review_stopping.h"

static double mean_f1(const review_collection *reviews, learner who, double error_rate, double answers) {
    return review_overall_mean(reviews, (review_selector){FILE_REVIEW, who, error_rate, answers, 0}, REVIEW_F1);
}

/* Of the other methods than the first, the one with the best mean F1 at the end. NULL if there is none. */
static const learner *find_rival(const review_collection *reviews) {
    const learner *rival = NULL;
    double best = -INFINITY;
    for (const learner *each = reviews->learners; each < reviews->learners + reviews->learner_count; each++) {
        const double f1 = mean_f1(reviews, *each, 0, most_answers(reviews));
        if (strcmp(each->method, reviews->learners[0].method) != 0 && f1 > best) {
            rival = each;
            best = f1;
        }
    }
    return rival;
}

static void write_rival(FILE *stream, const review_collection *reviews, learner rival) {
    const double its_last = mean_f1(reviews, rival, 0, most_answers(reviews));
    fputs(" The best other method, ", stream);
    write_learner(stream, rival);
    fprintf(stream, ", reaches %.2f", its_last);
    size_t step = 0;
    while (step < reviews->answers.count &&
           !(mean_f1(reviews, reviews->learners[0], 0, reviews->answers.items[step]) >= its_last))
        step++;
    if (step + 1 < reviews->answers.count) {
        fputs(", which ", stream);
        write_markdown(stream, reviews->learners[0].method);
        fprintf(stream, " has after %g", reviews->answers.items[step]);
    }
    fputc('.', stream);
}

void write_review_headline(FILE *stream, const collection *sets) {
    const review_collection *reviews = sets->reviews;
    const learner first = reviews->learners[0], *rival = find_rival(reviews);
    const double last = mean_f1(reviews, first, 0, most_answers(reviews));
    if (isnan(last)) {
        fputs("The data sets were reviewed with different settings, so there is no mean over all of them.", stream);
        return;
    }
    fputs("On ", stream);
    if (reviews->count == 1)
        write_markdown(stream, reviews->sets->about.title);
    else
        fprintf(stream, "%zu data sets", reviews->count);
    fprintf(stream, ", %g answers take the mean F1 of ", most_answers(reviews));
    write_markdown(stream, first.method);
    fputs(" from ", stream);
    write_number(stream, "%.2f", mean_f1(reviews, first, 0, 0));
    fprintf(stream, " to %.2f.", last);
    if (rival)
        write_rival(stream, reviews, *rival);
}

static void write_effect_of_errors(FILE *stream, const review_collection *reviews) {
    for (size_t i = 0; i < reviews->error_rates.count; i++) {
        const double rate = reviews->error_rates.items[i];
        const double f1 = mean_f1(reviews, reviews->learners[0], rate, most_answers(reviews));
        if (rate == 0 || isnan(f1))
            continue;
        fprintf(stream, "- If %g%% of the answers are wrong, ", 100 * rate);
        write_markdown(stream, reviews->learners[0].method);
        fprintf(stream, " reaches %.2f.\n", f1);
    }
}

static void write_answers_header(FILE *stream, const review_collection *reviews, const char *captions,
                                 size_t caption_count) {
    fprintf(stream, "\n| %s ", captions);
    for (size_t step = 0; step < reviews->answers.count; step++)
        fprintf(stream, "| %g answers ", reviews->answers.items[step]);
    end_header(stream, caption_count + reviews->answers.count);
}

static void write_means_by_answers(FILE *stream, const review_collection *reviews, review_selector wanted,
                                   review_field which, const char *format) {
    for (size_t step = 0; step < reviews->answers.count; step++) {
        wanted.answers = reviews->answers.items[step];
        write_number_cell(stream, format, review_overall_mean(reviews, wanted, which));
    }
    end_row(stream);
}

static kin_status write_learning(const page *out, kin_error *error) {
    FILE *stream = out->stream;
    const review_collection *reviews = out->sets->reviews;
    char examples[64], round[64];
    describe_review_setting(reviews, REVIEW_M, examples, sizeof examples);
    describe_review_setting(reviews, REVIEW_ROUND, round, sizeof round);
    KIN_TRY(show_figure(out, "review", error));
    fprintf(stream,
            "\n## F1 by the number of answers\n\nA method starts from M = %s examples and asks in rounds of %s. The "
            "labels give the answers. Uncertainty sampling asks about doubtful rows, and relevance sampling about the "
            "likeliest. Rows that were answered yes count as found, and the examples do not. Every class counts alike "
            "within a data set, and so does every data set.\n",
            examples, round);
    write_answers_header(stream, reviews, "Mean F1 | Sampling | Wrong answers", 3);
    for (size_t i = 0; i < reviews->error_rates.count; i++)
        for (size_t j = 0; j < reviews->learner_count; j++) {
            const review_selector wanted = {FILE_REVIEW, reviews->learners[j], reviews->error_rates.items[i], 0, 0};
            if (isnan(review_overall_mean(reviews, wanted, REVIEW_F1)))
                continue;
            write_text_cell(stream, wanted.who.method);
            write_text_cell(stream, wanted.who.sampling);
            write_number_cell(stream, wanted.error_rate > 0 ? "%g%%" : "none", 100 * wanted.error_rate);
            write_means_by_answers(stream, reviews, wanted, REVIEW_F1, "%.3f");
        }
    return KIN_OK;
}

/* The reviews of the first learner before any answer: one for each run of each class. */
static double count_draws(const review_set *set) {
    const review_record *first = set->records[FILE_REVIEW];
    double draws = 0;
    for (const review_record *row = first; row < first + set->sheets[FILE_REVIEW].rows; row++)
        if (same_learner(row->who, first->who) && row->values[REVIEW_ANSWERS] == 0 &&
            row->values[REVIEW_ERROR_RATE] == 0)
            draws += row->values[REVIEW_RUNS];
    return draws;
}

static void write_set_row(FILE *stream, const review_collection *reviews, const review_set *set, const learner *rival) {
    write_text_cell(stream, set->about.title);
    write_number_cell(stream, "%.0f", count_draws(set));
    for (size_t step = 0; step < reviews->answers.count; step++) {
        review_selector wanted = {FILE_REVIEW, reviews->learners[0], .answers = reviews->answers.items[step]};
        const double own = review_mean(set, wanted, REVIEW_F1);
        write_number_cell(stream, "%.2f", own);
        if (!rival)
            continue;
        wanted.who = *rival;
        const double lead = own - review_mean(set, wanted, REVIEW_F1);
        if (!isnan(lead))
            fprintf(stream, lead < 0 ? "**(%+.2f)** " : "(%+.2f) ", lead);
    }
    end_row(stream);
}

static void write_by_set(FILE *stream, const review_collection *reviews) {
    const learner *rival = find_rival(reviews);
    fputs("\n## By data set\n\nThe F1 of ", stream);
    write_learner(stream, reviews->learners[0]);
    fputs(", when every answer is right.", stream);
    if (rival) {
        fputs(" In brackets is its lead over ", stream);
        write_learner(stream, *rival);
        fputs(" on the same draws. A loss is in bold.", stream);
    }
    fputc('\n', stream);
    write_answers_header(stream, reviews, "Data | Draws", 2);
    for (size_t i = 0; i < reviews->count; i++)
        write_set_row(stream, reviews, &reviews->sets[i], rival);
}

static void write_own_estimates(FILE *stream, const review_collection *reviews) {
    static const struct {
        const char *caption;
        review_field which;
    } rows[] = {{"True precision", REVIEW_PRECISION},
                {"Estimated precision", REVIEW_ESTIMATED_PRECISION},
                {"True recall", REVIEW_RECALL},
                {"Estimated recall", REVIEW_ESTIMATED_RECALL}};
    const review_selector wanted = {FILE_REVIEW, .who = reviews->learners[0]};
    if (isnan(review_overall_mean(reviews, wanted, REVIEW_ESTIMATED_RECALL)))
        return;
    fputs("\n## The method's own estimates\n\nWhat ", stream);
    write_markdown(stream, wanted.who.method);
    fputs(" says about its result, beside the truth, when every answer is right. Errors of opposite sign cancel in "
          "these means.\n",
          stream);
    write_answers_header(stream, reviews, "Mean", 1);
    for (size_t i = 0; i < KIN_COUNT(rows); i++) {
        write_text_cell(stream, rows[i].caption);
        write_means_by_answers(stream, reviews, wanted, rows[i].which, "%.2f");
    }
}

kin_status write_review(const page *out, kin_error *error) {
    const review_collection *reviews = out->sets->reviews;
    fputs("\n- ", out->stream);
    write_review_headline(out->stream, out->sets);
    fputc('\n', out->stream);
    write_effect_of_errors(out->stream, reviews);
    KIN_TRY(write_stopping_findings(out->stream, reviews, error));
    KIN_TRY(write_learning(out, error));
    write_by_set(out->stream, reviews);
    write_own_estimates(out->stream, reviews);
    write_screenings(out->stream, reviews);
    return write_random_checks(out->stream, reviews, error);
}
