/* A finding in words. */
#include "output/finding.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "output/escape.h"

enum { NAMED_SHARES = 3, LISTED_REASONS = 20, NAMED_MISFITS = 10 };
static const double significance = 0.05;

static size_t words_per_match(const finding *found) {
    return kin_divide_up(found->explanation->reason_count, 32);
}

kin_status finding_share_reasons(finding *found, const kin_group *group, kin_error *error) {
    const size_t words = words_per_match(found);
    found->shares = kin_allocate_zeros(found->result->count, words * sizeof *found->shares);
    if (!found->shares)
        return KIN_FAIL_MEMORY(error);
    for (size_t match = 0; match < found->result->count; match++) {
        const float *vector = kin_data_vector(found->data, found->result->rows[match]); /* NULL: another member's */
        for (size_t i = 0; vector && i < found->explanation->reason_count; i++)
            found->shares[match * words + i / 32] |= (uint32_t)kin_reason_holds(&found->explanation->reasons[i], vector)
                                                     << i % 32;
    }
    return kin_group_reduce(group, found->shares, found->result->count * words, KIN_SUM_UINT32, error);
}

bool finding_shares(const finding *found, size_t match, size_t reason) {
    return found->shares[match * words_per_match(found) + reason / 32] >> reason % 32 & 1;
}

void finding_free(finding *found) {
    kin_result_free(found->result);
    kin_explanation_free(found->explanation);
    free(found->shares);
}

static void KIN_PRINTF(2, 3) append(phrase *words, const char *format, ...) {
    const size_t used = strlen(words->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(words->text + used, sizeof words->text - used, format, arguments);
    va_end(arguments);
}

phrase dimension_phrase(const kin_data *data, size_t dimension) {
    phrase name = {""};
    if (kin_data_name(data, dimension))
        append(&name, "%.150s", kin_data_name(data, dimension));
    else
        append(&name, "dimension %zu", dimension);
    return name;
}

phrase score_phrase(double score) {
    phrase number;
    snprintf(number.text, sizeof number.text, score == floor(score) && fabs(score) < 1e15 ? "%.0f" : "%.6g", score);
    return number;
}

static const char *direction_of(const kin_reason *reason) {
    return reason->dimension.tail == KIN_UPPER ? "high" : "low";
}

phrase shared_phrase(const finding *found, size_t match) {
    phrase names = {""}, whole = {""};
    size_t shared = 0;
    for (size_t i = 0; i < found->explanation->reason_count; i++) {
        const kin_reason *reason = &found->explanation->reasons[i];
        if (finding_shares(found, match, i) && shared++ < NAMED_SHARES)
            append(&names, "%s %s %s", shared > 1 ? "," : ":",
                   dimension_phrase(found->data, reason->dimension.index).text, direction_of(reason));
    }
    append(&whole, "%zu of %zu%s%s", shared, found->explanation->reason_count, names.text,
           shared > NAMED_SHARES ? ", ..." : "");
    return whole;
}

/* Three digits, or as many as tell the two apart, and no exponent for thousands. */
static int digits_for(double first, double second) {
    const double size = fmax(fabs(first), fabs(second)), gap = fabs(first - second);
    const double to_part = gap > 0 ? ceil(log10(size / gap)) + 1 : 0, whole = size >= 1 ? log10(size + 0.5) + 1 : 0;
    return (int)fmin(fmax(fmax(to_part, whole), 3), 9);
}

void write_reasons(FILE *stream, const finding *found) {
    const size_t count = found->explanation->reason_count;
    fprintf(stream, "The examples stand out on %zu of %zu columns%s\n", count, kin_data_dimensions(found->data),
            count ? ":" : ".");
    for (size_t i = 0; i < kin_min(count, LISTED_REASONS); i++) {
        const kin_reason *reason = &found->explanation->reasons[i];
        const int digits = digits_for(reason->example_mean, reason->data_mean);
        fputs("  ", stream);
        write_printable(stream, dimension_phrase(found->data, reason->dimension.index).text, SIZE_MAX);
        fprintf(stream, " %s: examples %.*g, all rows %.*g\n", direction_of(reason), digits, reason->example_mean,
                digits, reason->data_mean);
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
        append(&list, "%s%s %zu", count > 1 ? ", " : "", row == KIN_NO_ROW ? "example" : "row",
               row == KIN_NO_ROW ? i : row);
        if (kin_data_id(found->data, row))
            append(&list, " (id %.24s)", kin_data_id(found->data, row));
    }
    if (count > 0)
        print_note("%s%zu of the examples %s not fit the others: %s%s", label, count, count > 1 ? "do" : "does",
                   list.text, count > NAMED_MISFITS ? ", ..." : "");
}

/* A share that is small but not 0 keeps a digit that says so. */
static void append_estimate(phrase *words, const char *name, double share) {
    const int decimals = share > 0 && share < 0.005 ? (int)fmin(ceil(-log10(share)), 9) : 2;
    if (!isnan(share))
        append(words, "; estimated %s %.*f", name, decimals, share);
}

void print_trust(const finding *found) {
    const kin_result *result = found->result;
    const double p_value = found->explanation->p_value;
    phrase label = {""}, trust = {""};
    if (found->name)
        append(&label, "%.100s: ", found->name);
    append_estimate(&trust, "precision", result->estimated_precision);
    append_estimate(&trust, "recall", result->estimated_recall);
    if (p_value <= significance)
        append(&trust, "; the examples share a pattern (p = %.2g)", p_value);
    print_note("%s%s found %zu of %zu rows%s", label.text, result->method, result->count, kin_data_rows(found->data),
               trust.text);
    if (p_value > significance)
        print_note("%sno pattern: the examples stand out no more than random rows do (p = %.2g), so doubt this result",
                   label.text, p_value);
    print_misfits(found, label.text);
    for (size_t i = 0; i < result->note_count; i++)
        print_note("%s%s", label.text, result->notes[i]);
}
