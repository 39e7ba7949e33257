/* The page of single checks: a table for each data set, with a row for each row of the claims file. */
#include <math.h>
#include <string.h>

#include "report/markdown.h"
#include "report/page.h"
#include "report/wording.h"

static void write_range_cell(FILE *stream, const check *stated) {
    if (isfinite(stated->low) && isfinite(stated->high))
        fprintf(stream, "| %.2f to %.2f ", stated->low, stated->high);
    else if (isfinite(stated->low))
        fprintf(stream, "| ≥ %.2f ", stated->low);
    else
        fprintf(stream, "| ≤ %.2f ", stated->high);
}

static void write_check(FILE *stream, const check *stated) {
    const finding found = measure_check(stated);
    write_text_cell(stream, stated->statement);
    fputs("| ", stream);
    write_check_wording(stream, stated);
    fputc(' ', stream);
    write_range_cell(stream, stated);
    write_number_cell(stream, "%.3f", found.worst);
    if (isfinite(found.worst_spread))
        fprintf(stream, "± %.3f ", found.worst_spread);
    if (stated->m > 0)
        fprintf(stream, "| %g ", stated->m);
    else if (found.size_count == 0)
        fputs("| each ", stream);
    else if (found.miss_count == 0)
        fprintf(stream, "| each; worst at %g ", found.worst_m);
    else
        fprintf(stream, "| each; out of range at %zu of %zu, worst at %g ", found.miss_count, found.size_count,
                found.worst_m);
    write_verdict_cell(stream, judge_claim((claim){stated, 1}));
    end_row(stream);
}

static void write_checks_of(FILE *stream, const check *first, const check *end) {
    fputs("\n## ", stream);
    write_markdown(stream, data_title(first));
    fputs("\n\n| The paper says | Check | Accepted | Ours | M | Verdict ", stream);
    end_header(stream, 6);
    for (const check *each = first; each < end; each++)
        write_check(stream, each);
    for (const check *each = first; each < end; each++)
        if (*each->note) {
            fputs("\nNote: ", stream);
            write_markdown(stream, each->note);
            fputc('\n', stream);
        }
}

kin_status write_checks(const page *out, kin_error *error) {
    (void)error;
    const check *checks = out->claims->checks, *end = checks + out->claims->check_count;
    size_t tally[VERDICT_COUNT] = {0};
    for (const check *each = checks; each < end; each++)
        tally[judge_claim((claim){each, 1}).found]++;
    fputs("\nA check holds if our mean lies in the accepted range, which includes the tolerance. “Ours” is from the "
          "main embedding. Its spread is the standard deviation over the draws; those of several terms are added as "
          "if independent. Sizes are multiples of K.\n\n| Verdict | Checks |\n|---|---|\n",
          out->stream);
    for (verdict each = 0; each < VERDICT_COUNT; each++)
        if (tally[each])
            fprintf(out->stream, "| %s | %zu |\n", verdict_name(each), tally[each]);
    for (const check *first = checks, *next = checks; first < end; first = next) {
        while (next < end && strcmp(next->dataset, first->dataset) == 0)
            next++;
        write_checks_of(out->stream, first, next);
    }
    return KIN_OK;
}
