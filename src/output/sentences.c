#include "output/sentences.h"

#include <math.h>

#include "base/memory.h"
#include "output/escape.h"

enum { NAMED_SHARES = 3, LISTED_REASONS = 20, NAMED_MISFITS = 10 };
static const double significance = 0.05;

/* "area_mean low", or "Contract = Two year" for a category, which is a reason only for the rows that have it. */
static phrase reason_phrase(const kin_data *data, kin_dimension dimension) {
    const phrase name = dimension_phrase(data, dimension.index);
    if (kin_data_is_category(data, dimension.index))
        return name;
    return format_phrase("%s %s", name.text, dimension.tail == KIN_UPPER ? "high" : "low");
}

phrase shared_phrase(const finding *found, size_t match) {
    phrase names = {""};
    size_t shared = 0;
    for (size_t i = 0; i < found->explanation->reason_count; i++)
        if (finding_shares(found, match, i) && shared++ < NAMED_SHARES)
            append_to_phrase(&names, "%s %s", shared > 1 ? "," : ":",
                             reason_phrase(found->data, found->explanation->reasons[i].dimension).text);
    return format_phrase("%zu of %zu%s%s", shared, found->explanation->reason_count, names.text,
                         shared > NAMED_SHARES ? ", ..." : "");
}

/* Gives at least three digits, enough to tell the two numbers apart, and enough to write them without an exponent. */
static int digits_for(double first, double second) {
    const double size = fmax(fabs(first), fabs(second)), gap = fabs(first - second);
    const double to_tell_apart = gap > 0 ? ceil(log10(size / gap)) + 1 : 0;
    const double before_the_point = size >= 1 ? log10(size + 0.5) + 1 : 0;
    return (int)fmin(fmax(fmax(to_tell_apart, before_the_point), 3), 9);
}

/* The mean of a category's dimension is the share of the rows that have the category. */
static phrase means_phrase(const kin_data *data, const kin_reason *reason) {
    const double examples = reason->example_mean, all = reason->data_mean;
    if (kin_data_is_category(data, reason->dimension.index))
        return format_phrase("examples %.3g%%, all rows %.3g%%", 100 * examples, 100 * all);
    const int digits = digits_for(examples, all);
    return format_phrase("examples %.*g, all rows %.*g", digits, examples, digits, all);
}

void write_reasons(FILE *stream, const finding *found) {
    const size_t count = found->explanation->reason_count, dimensions = kin_data_dimensions(found->data);
    bool has_categories = false;
    for (size_t i = 0; i < dimensions; i++)
        has_categories |= kin_data_is_category(found->data, i);
    fprintf(stream, "The examples stand out on %zu of %zu %s%s\n", count, dimensions,
            has_categories ? "features" : "columns", count ? ":" : ".");
    for (size_t i = 0; i < kin_min(count, LISTED_REASONS); i++) {
        const kin_reason *reason = &found->explanation->reasons[i];
        fputs("  ", stream);
        write_printable(stream, reason_phrase(found->data, reason->dimension).text, SIZE_MAX);
        fprintf(stream, ": %s\n", means_phrase(found->data, reason).text);
    }
    if (count > LISTED_REASONS)
        fprintf(stream, "  and %zu weaker ones, which --format json lists\n", count - LISTED_REASONS);
}

static void print_misfits(const finding *found, const char *label) {
    const kin_result *result = found->result;
    phrase list = {""};
    size_t count = 0;
    for (size_t i = 0; i < result->example_count; i++) {
        const size_t row = result->example_rows[i];
        if (!result->misfits[i] || count++ >= NAMED_MISFITS)
            continue;
        append_to_phrase(&list, "%s%s %zu", count > 1 ? ", " : "", row == KIN_NO_ROW ? "example" : "row",
                         row == KIN_NO_ROW ? i : row);
        if (kin_data_id(found->data, row))
            append_to_phrase(&list, " (id %.24s)", kin_data_id(found->data, row));
    }
    if (count > 0)
        print_note("%s%zu of the examples %s not fit the others: %s%s", label, count, count > 1 ? "do" : "does",
                   list.text, count > NAMED_MISFITS ? ", ..." : "");
}

phrase share_phrase(double share) {
    const int decimals = share > 0 && share < 0.005 ? (int)fmin(ceil(-log10(share)), 9) : 2;
    return format_phrase("%.*f", decimals, share);
}

static phrase estimates_phrase(const kin_result *result) {
    phrase words = {""};
    if (!isnan(result->estimated_precision))
        append_to_phrase(&words, "; estimated precision %s", share_phrase(result->estimated_precision).text);
    if (!isnan(result->estimated_recall))
        append_to_phrase(&words, "; estimated recall %s", share_phrase(result->estimated_recall).text);
    return words;
}

void print_trust(const finding *found) {
    const kin_result *result = found->result;
    const double p_value = found->explanation->p_value;
    const phrase label = found->name ? format_phrase("%.100s: ", found->name) : (phrase){""};
    phrase trust = estimates_phrase(result);
    if (p_value <= significance)
        append_to_phrase(&trust, "; the examples share a pattern (p = %.2g)", p_value);
    print_note("%s%s found %zu of %zu rows%s", label.text, result->method, result->count, kin_data_rows(found->data),
               trust.text);
    if (found->marks_answers)
        print_note("%sanswers: %zu yes, %zu no", label.text, result->yes_count, result->no_count);
    if (p_value > significance)
        print_note("%sno pattern: the examples stand out no more than random rows do (p = %.2g), so doubt this result",
                   label.text, p_value);
    print_misfits(found, label.text);
    for (size_t i = 0; i < result->note_count; i++)
        print_note("%s%s", label.text, result->notes[i]);
    for (size_t i = 0; found->check && i < found->check->note_count; i++)
        print_note("%s%s", label.text, found->check->notes[i]);
}

static void write_interval(FILE *stream, const char *name, kin_interval interval) {
    if (isnan(interval.estimate))
        fprintf(stream, "  %-9s  not known yet\n", name);
    else
        fprintf(stream, "  %-9s  %s (90%% interval %s to %s)\n", name, share_phrase(interval.estimate).text,
                share_phrase(interval.low).text, share_phrase(interval.high).text);
}

void write_check(FILE *stream, const kin_check *check) {
    fprintf(stream, "Check: %zu of %zu sampled rows answered\n", check->answer_count, check->count);
    write_interval(stream, "precision", check->precision);
    write_interval(stream, "recall", check->recall);
}
