/* Turning a query into the problem that a method is given. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "search/query.h"

static int compare_answers(const void *a, const void *b) {
    const size_t first = ((const kin_answer *)a)->row, second = ((const kin_answer *)b)->row;
    return (first > second) - (first < second);
}

/* An answer about an example, a negative or an absent row adds nothing, and is dropped. */
static kin_status pose_answers(const kin_query *query, kin_posed *posed, kin_error *error) {
    const kin_data *data = query->data;
    kin_problem *problem = &posed->problem;
    problem->answers = posed->answers = kin_allocate(query->answered.count, sizeof *posed->answers);
    posed->masks = kin_allocate(2 * data->tiles, sizeof *posed->masks);
    if (!posed->answers || !posed->masks)
        return KIN_FAIL_MEMORY(error);
    kin_plane *candidates = posed->masks, *askable = posed->masks + data->tiles;
    problem->candidates = memcpy(candidates, query->candidates, data->tiles * sizeof *candidates);
    problem->askable = memcpy(askable, query->candidates, data->tiles * sizeof *askable);
    for (size_t i = 0; i < query->answered.count; i++) {
        const size_t row = query->answered.items[i];
        const bool decided = query->marks[row] == KIN_MARK_YES || query->marks[row] == KIN_MARK_NO;
        if (decided)
            posed->answers[problem->answer_count++] = (kin_answer){row, query->marks[row] == KIN_MARK_YES};
        if (kin_data_owns(data, row))
            kin_mask_clear(askable, row - data->origin);
        if (kin_data_owns(data, row) && decided)
            kin_mask_clear(candidates, row - data->origin);
    }
    qsort(posed->answers, problem->answer_count, sizeof *posed->answers, compare_answers);
    return KIN_OK;
}

kin_status kin_query_pose(const kin_query *query, const kin_options *options, kin_posed *posed, kin_error *error) {
    const kin_data *data = query->data;
    *posed = (kin_posed){.options = *kin_options_or_defaults(options)};
    posed->options.threads = (size_t)kin_thread_count(&posed->options, SIZE_MAX);
    posed->problem = (kin_problem){
        .data = data,
        .options = &posed->options,
        .dimensions = data->table.dimensions,
        .examples = query->examples,
        .negatives = query->negatives,
        .absent = query->absent.items,
        .absent_count = query->absent.count,
        .moments = data->moments,
        .background = query->background,
        .candidates = query->candidates,
        .askable = query->candidates,
    };
    if (query->examples.count == 0)
        return KIN_FAIL(error, KIN_ERROR_CALL, "a search needs at least one example");
    for (size_t i = 0; i < query->absent.count; i++)
        posed->problem.held_out_count += (query->marks[query->absent.items[i]] & KIN_MARK_EXAMPLE) != 0;
    if (query->answered.count > 0)
        KIN_TRY(pose_answers(query, posed, error));
    KIN_TRY(kin_mask_count(data, query->background, &posed->problem.background_count, error));
    KIN_TRY(kin_mask_count(data, posed->problem.candidates, &posed->problem.candidate_count, error));
    if (query->absent.count == 0 || query->absent.count == data->table.rows)
        return KIN_OK;
    posed->moments = kin_allocate(data->table.dimensions, sizeof *posed->moments);
    if (!posed->moments)
        return KIN_FAIL_MEMORY(error);
    memcpy(posed->moments, data->moments, data->table.dimensions * sizeof *posed->moments);
    kin_moments_remove(&data->table, query->absent.items, query->absent.count, posed->moments);
    posed->problem.moments = posed->moments;
    return KIN_OK;
}

void kin_posed_free(kin_posed *posed) {
    free(posed->moments);
    free(posed->answers);
    free(posed->masks);
}
