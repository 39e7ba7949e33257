/* The front page's account of the claims: what held, what did not and why, and then a line for each claim. */
#include <string.h>

#include "base/memory.h"
#include "report/markdown.h"
#include "report/page.h"
#include "report/wording.h"

typedef struct {
    FILE *stream;
    const claim *claims;
    const judgement *judged; /* one for each claim */
    size_t count;
    size_t tally[VERDICT_COUNT];
} judged_claims;

static const check *first_check(const judged_claims *all, size_t index) {
    return all->claims[index].checks;
}

void write_claims_tally(FILE *stream, const claim_list *claims) {
    size_t tally[VERDICT_COUNT] = {0};
    for (size_t i = 0; i < claims->count; i++)
        tally[judge_claim(claims->claims[i]).found]++;
    const size_t on_own_data = tally[REPRODUCED] + tally[DEPENDS_ON_EMBEDDING] + tally[NOT_REPRODUCED];
    const size_t on_stand_in = tally[HOLDS_WITH_STAND_IN] + tally[FAILS_WITH_STAND_IN];
    const char *separator = "\n";
    if (on_own_data) {
        fprintf(stream, "\n**Of %zu claim%s tested on the paper's own data: %zu reproduced", on_own_data,
                plural(on_own_data), tally[REPRODUCED]);
        if (tally[DEPENDS_ON_EMBEDDING])
            fprintf(stream, ", %zu true in only some equivalent embeddings", tally[DEPENDS_ON_EMBEDDING]);
        fprintf(stream, ", %zu not reproduced.**", tally[NOT_REPRODUCED]);
        separator = " ";
    }
    if (on_stand_in) {
        fprintf(stream,
                "%sWhere another model stands in for the paper's, a claim is counted apart, since it can be neither "
                "reproduced nor refuted: %zu of %zu hold%s with the stand-in.",
                separator, tally[HOLDS_WITH_STAND_IN], on_stand_in, tally[HOLDS_WITH_STAND_IN] == 1 ? "s" : "");
        separator = " ";
    }
    if (tally[NOT_MEASURED])
        fprintf(stream, "%sThe results cannot judge %zu claim%s.", separator, tally[NOT_MEASURED],
                plural(tally[NOT_MEASURED]));
    fputc('\n', stream);
}

static bool same_statement(const judged_claims *all, size_t a, size_t b) {
    return all->judged[a].found == all->judged[b].found &&
           strcmp(first_check(all, a)->statement, first_check(all, b)->statement) == 0;
}

/* Each statement once, with the data sets on which it has this verdict. */
static void write_held(const judged_claims *all, verdict found, const char *heading) {
    if (all->tally[found] == 0)
        return;
    fprintf(all->stream, "- **%s**", heading);
    for (size_t i = 0; i < all->count; i++) {
        size_t first = 0;
        while (!same_statement(all, first, i))
            first++;
        if (all->judged[i].found != found || first != i)
            continue;
        fputc(' ', all->stream);
        write_markdown(all->stream, first_check(all, i)->statement);
        for (size_t j = i; j < all->count; j++)
            if (same_statement(all, j, i)) {
                fputs(j == i ? " (" : ", ", all->stream);
                write_markdown(all->stream, first_check(all, j)->set->plain_title);
            }
        fputs(").", all->stream);
    }
    fputc('\n', all->stream);
}

/* The first of a claim's checks that gives a reason for failing, or else its first. */
static const check *explaining_check(claim stated) {
    for (size_t i = 0; i < stated.check_count; i++)
        if (*stated.checks[i].reason)
            return &stated.checks[i];
    return stated.checks;
}

static bool same_failure(const judged_claims *all, size_t a, size_t b) {
    return all->judged[a].found == all->judged[b].found && first_check(all, a)->set == first_check(all, b)->set &&
           strcmp(explaining_check(all->claims[a])->reason, explaining_check(all->claims[b])->reason) == 0;
}

static void write_reason(FILE *stream, const check *explaining) {
    if (*explaining->reason)
        fputc(' ', stream);
    write_markdown(stream, explaining->reason);
    if (*explaining->link) {
        fputs(" [Why](", stream);
        write_link_target(stream, explaining->link);
        fputc(')', stream);
    }
    fputc('\n', stream);
}

/* A line for the claims of one data set that have the same verdict for the same reason. */
static void write_failed(const judged_claims *all, verdict found, const char *heading) {
    for (size_t i = 0; i < all->count; i++) {
        size_t first = 0;
        while (!same_failure(all, first, i))
            first++;
        if (all->judged[i].found != found || first != i)
            continue;
        fprintf(all->stream, "- **%s, ", heading);
        write_markdown(all->stream, first_check(all, i)->set->plain_title);
        fputs(":**", all->stream);
        for (size_t j = i; j < all->count; j++)
            if (same_failure(all, j, i)) {
                fputs(j == i ? " “" : ", “", all->stream);
                write_markdown(all->stream, first_check(all, j)->statement);
                fputs("”", all->stream);
                if (found == DEPENDS_ON_EMBEDDING)
                    fprintf(all->stream, " (holds in %zu of %zu)", all->judged[j].holding_count,
                            all->judged[j].embedding_count);
            }
        fputc('.', all->stream);
        write_reason(all->stream, explaining_check(all->claims[i]));
    }
}

static void write_claim_table(const judged_claims *all) {
    FILE *stream = all->stream;
    bool several_embeddings = false;
    for (size_t i = 0; i < all->count; i++)
        several_embeddings |= all->judged[i].embedding_count > 1;
    fprintf(stream,
            "\n## Claim by claim\n\nOur figures are means over the draws, at the largest M unless they say otherwise. "
            "A range runs over all M.%s\n\n| Data | The paper says | We find | Verdict ",
            several_embeddings ? " Where there are equivalent embeddings, the figures are the main one's, and a claim "
                                 "is reproduced only if it holds in all."
                               : "");
    end_header(stream, 4);
    for (size_t i = 0; i < all->count; i++) {
        const check *first = first_check(all, i);
        write_text_cell(stream,
                        i && strcmp(first->dataset, first_check(all, i - 1)->dataset) == 0 ? "" : data_title(first));
        write_text_cell(stream, first->statement);
        fputs("| ", stream);
        if (all->judged[i].found == NOT_MEASURED)
            fputs("–", stream);
        else
            write_claim_values(stream, all->claims[i]);
        fputc(' ', stream);
        write_verdict_cell(stream, all->judged[i]);
        end_row(stream);
    }
}

kin_status write_claims_summary(const page *out, kin_error *error) {
    KIN_OWNED judgement *judged = kin_allocate(out->claims->count, sizeof *judged);
    if (!judged)
        return KIN_FAIL_MEMORY(error);
    judged_claims all = {
        .stream = out->stream, .claims = out->claims->claims, .judged = judged, .count = out->claims->count};
    for (size_t i = 0; i < all.count; i++) {
        judged[i] = judge_claim(all.claims[i]);
        all.tally[judged[i].found]++;
    }
    fputs(all.tally[NOT_MEASURED] < all.count ? "\n## What held, and what did not\n\n" : "", out->stream);
    write_held(&all, REPRODUCED, "Reproduced:");
    write_failed(&all, DEPENDS_ON_EMBEDDING, "Depends on the embedding");
    write_failed(&all, NOT_REPRODUCED, "Not reproduced");
    write_held(&all, HOLDS_WITH_STAND_IN, "Holds with the stand-in:");
    write_failed(&all, FAILS_WITH_STAND_IN, "Does not hold with the stand-in");
    write_leads_by_model(out->stream, &out->all->models);
    write_claim_table(&all);
    return KIN_OK;
}
