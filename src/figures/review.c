/* The figure of a simulated review: F1 against the number of answers, with a panel for each rate of errors. */
#include "figures/curves.h"
#include "results/reviews.h"

enum { MOST_PANELS_ACROSS = 4 };

static void describe_reviews(chart *figure, const review_collection *reviews) {
    char examples[64], round[64];
    describe_review_setting(reviews, REVIEW_M, examples, sizeof examples);
    describe_review_setting(reviews, REVIEW_ROUND, round, sizeof round);
    chart_set_heading(figure, "F1 against the number of answers");
    if (reviews->count == 1)
        chart_add_remark(figure, "%s. M = %s, in rounds of %s.", reviews->sets->about.title, examples, round);
    else
        chart_add_remark(figure, "Mean over %zu data sets. M = %s, in rounds of %s.", reviews->count, examples, round);
}

static kin_status fill_review(chart *figure, const collection *sets, kin_error *error) {
    (void)error;
    const review_collection *reviews = sets->reviews;
    figure->x = (axis){"Answers", SCALE_LINEAR};
    describe_reviews(figure, reviews);
    const size_t across = panels_across(reviews->error_rates.count, MOST_PANELS_ACROSS);
    for (size_t i = 0; i < reviews->error_rates.count; i++) {
        review_selector wanted = {FILE_REVIEW, .error_rate = reviews->error_rates.items[i]};
        char title[64] = "Every answer is right", key[128];
        if (wanted.error_rate > 0)
            snprintf(title, sizeof title, "%g%% of the answers are wrong", 100 * wanted.error_rate);
        chart_add_panel(figure, i / across, i % across, title, "", measure_label(FIELD_F1));
        for (size_t j = 0; j < reviews->learner_count; j++) {
            wanted.who = reviews->learners[j];
            snprintf(key, sizeof key, "%s, %s", wanted.who.method, wanted.who.sampling);
            chart_add_series(figure, key, false, NO_SHADE, DRAW_LINE);
            for (size_t step = 0; step < reviews->answers.count; step++) {
                wanted.answers = reviews->answers.items[step];
                chart_add_point(figure, wanted.answers, review_overall_mean(reviews, wanted, REVIEW_F1), 0);
            }
        }
    }
    return KIN_OK;
}

const figure_entry review_figures[] = {
    {"review", TOPIC_REVIEW, FILE_REVIEW, .fill = fill_review},
    {0},
};
