#include "search/answers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

static kin_status list_yes_rows(const kin_query *query, const kin_problem *problem, kin_hits *rows, kin_error *error) {
    const kin_data *data = problem->data;
    if (problem->answer_count == 0)
        return KIN_OK;
    KIN_TRY(kin_hits_reserve(rows, problem->answer_count, error));
    for (const kin_answer *answer = problem->answers; answer < problem->answers + problem->answer_count; answer++)
        if (answer->belongs && kin_data_owns(data, answer->row) &&
            kin_mask_has(query->candidates, answer->row - data->origin))
            rows->items[rows->count++] = (kin_hit){0, answer->row};
    return kin_hits_gather(data, rows, error);
}

static kin_status add_certainties(kin_outcome *outcome, size_t count, kin_error *error) {
    double *probabilities = kin_allocate(count + outcome->hits.count, sizeof *probabilities);
    if (!probabilities)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < count + outcome->hits.count; i++)
        probabilities[i] = i < count ? 1 : outcome->probabilities[i - count];
    free(outcome->probabilities);
    outcome->probabilities = probabilities;
    outcome->expected_members += (double)count;
    outcome->size_low += count;
    outcome->size_high += count;
    return KIN_OK;
}

kin_status kin_outcome_add_yes_rows(const kin_query *query, const kin_problem *problem, kin_outcome *outcome,
                                    kin_error *error) {
    KIN_CLEANUP(kin_hits_free) kin_hits yes = {0};
    KIN_TRY(list_yes_rows(query, problem, &yes, error));
    if (yes.count == 0)
        return KIN_OK;
    kin_hits *hits = &outcome->hits;
    double score = hits->count ? hits->items[0].score : 1;
    if (outcome->probabilities) {
        KIN_TRY(add_certainties(outcome, yes.count, error));
        score = fmax(score, 1);
    }
    KIN_TRY(kin_hits_reserve(hits, yes.count, error));
    memmove(hits->items + yes.count, hits->items, hits->count * sizeof *hits->items);
    for (size_t i = 0; i < yes.count; i++)
        hits->items[i] = (kin_hit){score, yes.items[i].row};
    hits->count += yes.count;
    outcome->count += yes.count;
    for (size_t i = 0; i < outcome->curve_count; i++)
        outcome->curve[i].rank += (double)yes.count;
    return KIN_OK;
}
