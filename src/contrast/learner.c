#include "contrast/learner.h"

#include <stdlib.h>

#include "graph/points.h"

enum { BLOCK_ROWS = 192, MOST_PINNED = 12 };

static void describe_scored(const kin_learner *learner, const float *points, const kin_scored_row *rows, size_t count,
                            float *features) {
    const kin_covariance *covariance = &learner->covariance;
    const size_t stride = kin_point_stride(covariance->examples->problem->dimensions);
    for (size_t i = 0; i < count; i++)
        kin_features_fill(covariance, points + i * stride, &rows[i].ties,
                          kin_prior_mean(learner->ranking, learner->cut, &rows[i]), features + i * covariance->width);
}

/* The ties that the graph has for these rows, each from its owner. */
static kin_status fetch_ties(const kin_examples *examples, const kin_hit *rows, size_t count, kin_ties *ties,
                             kin_error *error) {
    const kin_data *data = examples->problem->data;
    uint32_t landmarks[BLOCK_ROWS][KIN_TIES] = {{0}};
    for (size_t i = 0; i < count; i++)
        for (size_t tie = 0; tie < KIN_TIES && kin_data_owns(data, rows[i].row); tie++)
            landmarks[i][tie] = examples->graph->ties[rows[i].row - data->table.first_row].landmarks[tie];
    KIN_TRY(kin_group_reduce(data->group, landmarks, count * KIN_TIES, KIN_SUM_UINT32, error));
    for (size_t i = 0; i < count; i++) {
        for (size_t tie = 0; tie < KIN_TIES; tie++) {
            if (landmarks[i][tie] >= examples->graph->shape.landmarks)
                return kin_graph_refuse_ties(examples->graph, error);
            ties[i].landmarks[tie] = (uint16_t)landmarks[i][tie];
        }
    }
    return KIN_OK;
}

static kin_status describe_block(const kin_learner *learner, const kin_hits *rows, float *features, kin_error *error) {
    const kin_model *model = learner->ranking->pool->model;
    const kin_examples *examples = &model->examples;
    KIN_OWNED float *points = NULL;
    KIN_TRY(kin_examples_fetch_points(examples, rows, &points, error));
    kin_ties ties[BLOCK_ROWS];
    kin_scored_row scored[BLOCK_ROWS];
    KIN_TRY(examples->graph->ties ? fetch_ties(examples, rows->items, rows->count, ties, error)
                                  : kin_examples_tie(examples, points, rows->count, ties, error));
    KIN_TRY(kin_model_score_points(model, points, ties, rows->count, scored, error));
    describe_scored(learner, points, scored, rows->count, features);
    return KIN_OK;
}

kin_status kin_learner_describe(const kin_learner *learner, const kin_hits *rows, float *features, kin_error *error) {
    for (size_t first = 0; first < rows->count; first += BLOCK_ROWS) {
        const kin_hits block = {.items = rows->items + first, .count = kin_min(BLOCK_ROWS, rows->count - first)};
        KIN_TRY(describe_block(learner, &block, features + first * learner->covariance.width, error));
    }
    return KIN_OK;
}

/* Fills the features of the first `given` points of the examples: the examples, the negatives and then random rows. */
static kin_status describe_given(const kin_learner *learner, size_t given, float *features, kin_error *error) {
    const kin_model *model = learner->ranking->pool->model;
    const kin_examples *examples = &model->examples;
    const size_t stride = kin_point_stride(examples->problem->dimensions);
    KIN_OWNED kin_ties *ties = kin_allocate(given, sizeof *ties);
    KIN_OWNED kin_scored_row *scored = kin_allocate(given, sizeof *scored);
    if (!ties || !scored)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(kin_examples_tie(examples, examples->points, given, ties, error));
    KIN_TRY(kin_model_score_points(model, examples->points, ties, given, scored, error));
    for (size_t i = 0; i < given; i++) {
        const float prior_mean = i < examples->count ? KIN_PRIOR_MEAN_OF_EXAMPLE
                                                     : kin_prior_mean(learner->ranking, learner->cut, &scored[i]);
        kin_features_fill(&learner->covariance, examples->points + i * stride, &ties[i], prior_mean,
                          features + i * learner->covariance.width);
    }
    return KIN_OK;
}

kin_status kin_learner_fit(const kin_ranking *ranking, const kin_cut *cut, kin_learner *learner, kin_error *error) {
    const kin_examples *examples = &ranking->pool->model->examples;
    const kin_problem *problem = examples->problem;
    const size_t named = examples->count + examples->negative_count;
    const size_t given = named + kin_min(examples->background_count, MOST_PINNED),
                 count = given + problem->answer_count;
    *learner = (kin_learner){.ranking = ranking, .cut = cut};
    KIN_TRY(kin_covariance_open(ranking, cut, &learner->covariance, error));
    KIN_OWNED float *features = kin_allocate(count, learner->covariance.width * sizeof *features);
    KIN_OWNED kin_knowledge *known = kin_allocate(count, sizeof *known);
    if (!features || !known)
        return KIN_FAIL_MEMORY(error);
    KIN_CLEANUP(kin_hits_free) kin_hits answered = {0};
    KIN_TRY(kin_hits_reserve(&answered, problem->answer_count, error));
    for (size_t i = 0; i < given; i++)
        known[i] = i < examples->count ? KIN_KNOWN_YES : i < named ? KIN_KNOWN_NO : KIN_PINNED;
    for (size_t i = 0; i < problem->answer_count; i++) {
        answered.items[answered.count++] = (kin_hit){0, problem->answers[i].row};
        known[given + i] = problem->answers[i].belongs ? KIN_KNOWN_YES : KIN_KNOWN_NO;
    }
    KIN_TRY(describe_given(learner, given, features, error));
    KIN_TRY(kin_learner_describe(learner, &answered, features + given * learner->covariance.width, error));
    return kin_classifier_fit(&learner->covariance, features, known, count, &learner->classifier, error);
}

void kin_learner_free(kin_learner *learner) {
    kin_covariance_free(&learner->covariance);
    kin_classifier_free(&learner->classifier);
}

kin_status kin_learner_predict(const kin_learner *learner, const kin_scored_row *rows, size_t count, float *log_odds,
                               kin_error *error) {
    const kin_model *model = learner->ranking->pool->model;
    const kin_problem *problem = model->examples.problem;
    const size_t most = kin_min(BLOCK_ROWS, count);
    const bool by_copy = kin_model_copies(model, count);
    bool failed = false;
#pragma omp parallel num_threads(kin_thread_count(problem->options, count / BLOCK_ROWS / 2)) reduction(| : failed)
    {
        KIN_OWNED float *points = kin_allocate(most, kin_point_stride(problem->dimensions) * sizeof *points);
        KIN_OWNED float *features = kin_allocate(most, learner->covariance.width * sizeof *features);
        KIN_OWNED float *scratch =
            kin_allocate_zeros(most, kin_classifier_scratch(&learner->classifier) * sizeof(float));
        failed = !points || !features || !scratch;
#pragma omp for schedule(dynamic)
        for (size_t first = 0; first < count; first += BLOCK_ROWS) {
            if (failed || kin_is_stopped(problem->options->stop_flag))
                continue;
            const size_t taken = kin_min(BLOCK_ROWS, count - first);
            kin_model_place_rows(model, rows + first, taken, by_copy, points);
            describe_scored(learner, points, rows + first, taken, features);
            kin_classifier_predict(&learner->classifier, features, taken, scratch, log_odds + first);
        }
    }
    return failed ? KIN_FAIL_MEMORY(error) : kin_fail_if_stopped(problem->options->stop_flag, error);
}
