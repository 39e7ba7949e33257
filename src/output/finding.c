#include "output/finding.h"

#include <stdlib.h>

#include "search/query.h"

static size_t words_per_match(const finding *found) {
    return kin_divide_up(found->explanation->reason_count, 32);
}

/* Each process sets the bits of the rows that it holds, and the sum over the group joins them. */
kin_status finding_share_reasons(finding *found, const kin_group *group, kin_error *error) {
    const size_t words = words_per_match(found);
    found->shares = kin_allocate_zeros(found->result->count, words * sizeof *found->shares);
    if (!found->shares)
        return KIN_FAIL_MEMORY(error);
    for (size_t match = 0; match < found->result->count; match++) {
        const float *vector = kin_data_vector(found->data, found->result->rows[match]);
        for (size_t i = 0; vector && i < found->explanation->reason_count; i++)
            if (kin_reason_holds(&found->explanation->reasons[i], vector))
                found->shares[match * words + i / 32] |= 1U << i % 32;
    }
    return kin_group_reduce(group, found->shares, found->result->count * words, KIN_SUM_UINT32, error);
}

bool finding_shares(const finding *found, size_t match, size_t reason) {
    return found->shares[match * words_per_match(found) + reason / 32] >> reason % 32 & 1;
}

void finding_count_yes_matches(finding *found, const kin_query *query) {
    const kin_result *result = found->result;
    while (found->yes_matches < result->count && query->marks[result->rows[found->yes_matches]] & KIN_MARK_YES)
        found->yes_matches++;
}

kin_status finding_list_questions(finding *found, const kin_query *query, kin_error *error) {
    const kin_check *check = found->check;
    const size_t most = check ? check->count : found->result->ask_count;
    question_list *questions = &found->questions;
    found->has_questions = true;
    *questions = (question_list){
        .rows = kin_allocate(most, sizeof(size_t)),
        .inclusion_probabilities = check ? kin_allocate(most, sizeof(double)) : NULL,
        .vectors = kin_allocate(most, kin_data_dimensions(found->data) * sizeof(float)),
    };
    if (!questions->rows || !questions->vectors || (check && !questions->inclusion_probabilities))
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < most; i++) {
        if (check && check->answered[i])
            continue;
        if (check)
            questions->inclusion_probabilities[questions->count] = check->inclusion_probabilities[i];
        questions->rows[questions->count++] = check ? check->rows[i] : found->result->ask[i];
    }
    KIN_TRY(kin_data_fetch(found->data, questions->rows, questions->count, questions->vectors, error));
    return list_features(query, &questions->features, error);
}

void finding_free(finding *found) {
    kin_result_free(found->result);
    kin_explanation_free(found->explanation);
    kin_check_free(found->check);
    free(found->shares);
    free(found->questions.rows);
    free(found->questions.inclusion_probabilities);
    free(found->questions.vectors);
    feature_list_free(&found->questions.features);
}
