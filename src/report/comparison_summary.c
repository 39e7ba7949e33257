/* The tables that open a comparison: the default method against the best baselines, overall and by data set. */
#include <math.h>

#include "report/markdown.h"
#include "report/page.h"

/* The highest F1 among some of the methods, and whose it is. Without such a method, NaN and NULL. */
typedef struct {
    double f1;
    const char *name;
    bool told_k;
} winner;

/* On one data set, or for NULL by the mean over all of them. */
static winner find_winner(const collection *sets, const result_set *set, double m, method_choice among) {
    const size_t best = best_method(sets, set, (selector){.m = m}, FIELD_F1, among);
    if (best == sets->methods.count)
        return (winner){NAN, NULL, false};
    const selector wanted = {.method = sets->methods.items[best], .m = m};
    return (winner){set_or_overall_mean(sets, set, wanted, FIELD_F1), wanted.method, is_told_k(sets, best)};
}

static void write_best_single(FILE *stream, const collection *sets, const char *caption, method_choice among) {
    if (!find_winner(sets, NULL, 0, among).name)
        return;
    write_text_cell(stream, caption);
    for (size_t i = 0; i < sets->sizes.count; i++) {
        const winner best = find_winner(sets, NULL, sets->sizes.items[i], among);
        write_number_cell(stream, "%.3f", best.f1);
        write_markdown(stream, best.name ? best.name : "");
        fputs(best.name ? " " : "", stream);
    }
    end_row(stream);
}

static void write_best_of_each(FILE *stream, const collection *sets) {
    write_text_cell(stream, "the best baseline for each data set");
    for (size_t i = 0; i < sets->sizes.count; i++) {
        double sum = 0;
        for (size_t j = 0; j < sets->count; j++)
            sum += find_winner(sets, &sets->sets[j], sets->sizes.items[i], AMONG_BASELINES).f1;
        write_number_cell(stream, "%.3f", sum / (double)sets->count);
    }
    end_row(stream);
}

static void write_means(FILE *stream, const collection *sets) {
    fputc('\n', stream);
    write_size_header(stream, "Mean F1", &sets->sizes);
    write_text_cell(stream, default_method());
    for (size_t i = 0; i < sets->sizes.count; i++) {
        const selector wanted = {.method = default_method(), .m = sets->sizes.items[i]};
        write_number_cell(stream, "%.3f", overall_mean(sets, NULL, wanted, FIELD_F1));
    }
    end_row(stream);
    write_best_single(stream, sets, "the best single baseline that is told K", AMONG_TOLD_BASELINES);
    write_best_single(stream, sets, "the best single baseline that is not told K", AMONG_UNTOLD_BASELINES);
    if (sets->count == 1)
        return;
    write_best_of_each(stream, sets);
    fputs("\nThe last row picks a winner for each data set and M after seeing the labels, which a user cannot do.\n",
          stream);
}

static void write_contest(FILE *stream, const collection *sets, const result_set *set, double m) {
    const double own = f1_of(set, default_method(), m);
    const winner rival = find_winner(sets, set, m, AMONG_BASELINES);
    write_number_cell(stream, "%.2f", own);
    if (own >= rival.f1)
        fprintf(stream, "(%+.2f) ", own - rival.f1);
    if (own < rival.f1) {
        fprintf(stream, "**(%+.2f, ", own - rival.f1);
        write_markdown(stream, rival.name);
        fputs(rival.told_k ? ")** " : ", not told K)** ", stream);
    }
}

static void write_loss_counts(FILE *stream, const collection *sets, const numbers *sizes, const char *caption,
                              method_choice among) {
    if (!find_winner(sets, NULL, 0, among).name)
        return;
    fprintf(stream, "| *%s* ", caption);
    for (size_t i = 0; i < sizes->count; i++) {
        size_t contests = 0, losses = 0;
        for (size_t j = 0; j < sets->count; j++) {
            const result_set *set = &sets->sets[j];
            const double lead =
                f1_of(set, default_method(), sizes->items[i]) - find_winner(sets, set, sizes->items[i], among).f1;
            contests += !isnan(lead);
            losses += lead < 0;
        }
        fprintf(stream, "| %zu of %zu ", losses, contests);
    }
    end_row(stream);
}

static void write_contests(FILE *stream, const collection *sets) {
    double room[MOST_SIZES_SHOWN];
    const numbers sizes = sizes_shown(sets, room);
    fprintf(stream,
            "\n## Where %s wins and loses\n\nEach cell gives its F1, and in brackets the difference to the best "
            "baseline on that data set. A loss is in bold and names the winner, which was told K unless the cell says "
            "otherwise.\n\n",
            default_method());
    write_size_header(stream, "Data", &sizes);
    for (size_t i = 0; i < sets->count; i++) {
        write_text_cell(stream, sets->sets[i].title);
        for (size_t j = 0; j < sizes.count; j++)
            write_contest(stream, sets, &sets->sets[i], sizes.items[j]);
        end_row(stream);
    }
    write_loss_counts(stream, sets, &sizes, "lost to any baseline", AMONG_BASELINES);
    write_loss_counts(stream, sets, &sizes, "lost to one that is not told K", AMONG_UNTOLD_BASELINES);
}

void write_comparison_summary(FILE *stream, const collection *sets) {
    const bool has_default = !isnan(overall_mean(sets, NULL, (selector){.method = default_method()}, FIELD_F1));
    if (!has_default || !find_winner(sets, NULL, 0, AMONG_BASELINES).name)
        return;
    write_means(stream, sets);
    if (sets->count > 1)
        write_contests(stream, sets);
}
