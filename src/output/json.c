/* Findings as JSON. It is written as a stream, since a tree of a million matches would take longer than the search. */
#include <math.h>

#include "output/escape.h"
#include "output/finding.h"

static void write_number(FILE *stream, const char *key, double value) {
    fprintf(stream, ", \"%s\": ", key);
    write_json_number(stream, value);
}

/* Leaves the object open. */
static void write_dimension(FILE *stream, const kin_data *data, kin_dimension dimension, size_t position) {
    fprintf(stream, "%s\n  {\"index\": %zu, \"name\": ", position ? "," : "", dimension.index);
    write_json_string(stream, kin_data_name(data, dimension.index));
    fprintf(stream, ", \"tail\": \"%s\"", dimension.tail == KIN_UPPER ? "upper" : "lower");
}

static void write_notes(FILE *stream, const char *const *notes, size_t count) {
    fputs(",\n \"notes\": [", stream);
    for (size_t i = 0; i < count; i++) {
        fputs(i ? ", " : "", stream);
        write_json_string(stream, notes[i]);
    }
    fputc(']', stream);
}

static void write_scan(FILE *stream, const finding *found) {
    const kin_result *result = found->result;
    write_number(stream, "score", result->score);
    write_number(stream, "alpha", result->alpha);
    write_number(stream, "dimension_score", result->dimension_score);
    write_number(stream, "dimension_alpha", result->dimension_alpha);
    fputs(isnan(result->score) ? ",\n \"dimensions\": null" : ",\n \"dimensions\": [", stream);
    for (size_t i = 0; i < result->dimension_count; i++) {
        write_dimension(stream, found->data, result->dimensions[i], i);
        fputc('}', stream);
    }
    fputs(isnan(result->score) ? "" : "]", stream);
}

static void write_trust(FILE *stream, const finding *found) {
    const kin_result *result = found->result;
    fprintf(stream, ",\n \"count\": %zu", result->count);
    write_number(stream, "estimated_recall", result->estimated_recall);
    write_number(stream, "estimated_precision", result->estimated_precision);
    if (result->probabilities)
        fprintf(stream, ", \"size_range\": [%zu, %zu]", result->size_low, result->size_high);
    else
        fputs(", \"size_range\": null", stream);
    write_number(stream, "p_value", found->explanation->p_value);
    fprintf(stream, ", \"permutations\": %zu", found->explanation->permutations);
    if (found->marks_answers)
        fprintf(stream, ", \"yes_count\": %zu, \"no_count\": %zu", result->yes_count, result->no_count);
    write_notes(stream, result->notes, result->note_count);
    fputs(",\n \"examples\": [", stream);
    for (size_t i = 0; i < result->example_count; i++) {
        fprintf(stream, "%s\n  {\"row\": ", i ? "," : "");
        write_json_number(stream, result->example_rows[i] == KIN_NO_ROW ? NAN : (double)result->example_rows[i]);
        write_number(stream, "score", result->example_scores[i]);
        fprintf(stream, ", \"misfit\": %s}", result->misfits[i] ? "true" : "false");
    }
    fputc(']', stream);
}

static void write_all_reasons(FILE *stream, const finding *found) {
    fputs(",\n \"reasons\": [", stream);
    for (size_t i = 0; i < found->explanation->reason_count; i++) {
        const kin_reason *reason = &found->explanation->reasons[i];
        write_dimension(stream, found->data, reason->dimension, i);
        write_number(stream, "example_mean", reason->example_mean);
        write_number(stream, "data_mean", reason->data_mean);
        write_number(stream, "bound", reason->bound);
        fputc('}', stream);
    }
    fputc(']', stream);
}

/* Leaves the object open. */
static void write_row(FILE *stream, size_t row, size_t position) {
    fputs(position ? ",\n  {\"row\": " : "\n  {\"row\": ", stream);
    write_size(stream, row);
}

static void write_id_and_text(FILE *stream, const kin_data *data, size_t row) {
    if (kin_data_id(data, row)) {
        fputs(", \"id\": ", stream);
        write_json_string(stream, kin_data_id(data, row));
    }
    for (size_t column = 0; kin_data_text_name(data, column); column++) {
        fputs(column ? ", " : ", \"text\": {", stream);
        write_json_string(stream, kin_data_text_name(data, column));
        fputs(": ", stream);
        write_json_string(stream, kin_data_text(data, column, row));
        fputs(kin_data_text_name(data, column + 1) ? "" : "}", stream);
    }
}

static void write_questions(FILE *stream, const finding *found) {
    fputs(",\n \"ask\": [", stream);
    for (size_t i = 0; i < found->result->ask_count; i++) {
        write_row(stream, found->result->ask[i], i);
        write_id_and_text(stream, found->data, found->result->ask[i]);
        fputc('}', stream);
    }
    fputc(']', stream);
}

static void write_interval(FILE *stream, const char *key, kin_interval interval) {
    fprintf(stream, ",\n \"%s\": {\"estimate\": ", key);
    write_json_number(stream, interval.estimate);
    write_number(stream, "low", interval.low);
    write_number(stream, "high", interval.high);
    fputc('}', stream);
}

static void write_check(FILE *stream, const finding *found) {
    const kin_check *check = found->check;
    fprintf(stream, ",\n \"check\": {\"count\": %zu, \"answer_count\": %zu", check->count, check->answer_count);
    write_interval(stream, "precision", check->precision);
    write_interval(stream, "recall", check->recall);
    write_notes(stream, check->notes, check->note_count);
    fputs(",\n \"rows\": [", stream);
    for (size_t i = 0; i < check->count; i++) {
        write_row(stream, check->rows[i], i);
        write_number(stream, "inclusion_probability", check->inclusion_probabilities[i]);
        fprintf(stream, ", \"answered\": %s", check->answered[i] ? "true" : "false");
        write_id_and_text(stream, found->data, check->rows[i]);
        fputc('}', stream);
    }
    fputs("]}", stream);
}

static void write_match(FILE *stream, const finding *found, size_t match) {
    const size_t row = found->result->rows[match];
    write_row(stream, row, match);
    fputs(", \"score\": ", stream);
    write_json_number(stream, found->result->scores[match]);
    if (found->result->probabilities)
        fprintf(stream, ", \"probability\": %.6f", found->result->probabilities[match]);
    if (match < found->yes_matches)
        fputs(", \"answer\": \"yes\"", stream);
    write_id_and_text(stream, found->data, row);
    if (found->shares) {
        fputs(", \"shares\": [", stream);
        for (size_t i = 0, written = 0; i < found->explanation->reason_count; i++)
            if (finding_shares(found, match, i))
                fprintf(stream, "%s%zu", written++ ? ", " : "", i);
        fputc(']', stream);
    }
    fputc('}', stream);
}

void show_as_json(FILE *stream, const finding *findings, size_t count) {
    fputs(findings->name ? "[" : "", stream);
    for (const finding *found = findings; found < findings + count; found++) {
        fprintf(stream, "%s{\"method\": \"%s\"", found > findings ? ",\n" : "", found->result->method);
        if (found->name) {
            fputs(", \"query\": ", stream);
            write_json_string(stream, found->name);
        }
        write_scan(stream, found);
        write_trust(stream, found);
        if (found->shares)
            write_all_reasons(stream, found);
        if (found->check)
            write_check(stream, found);
        else if (found->has_questions)
            write_questions(stream, found);
        fputs(",\n \"rows\": [", stream);
        for (size_t match = 0; match < found->result->count; match++)
            write_match(stream, found, match);
        fputs("]}", stream);
    }
    fputs(findings->name ? "]\n" : "\n", stream);
}
