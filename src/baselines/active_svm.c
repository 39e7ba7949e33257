/* Active learning with a linear SVM on z-scores. The matches are the rows on the positive side of its boundary.
 *
 * Uncertainty sampling asks about the rows nearest to that boundary. Relevance sampling asks about the best rows of a
 * second SVM, which is weighted as ASReview weighs its own. That one finds the last matches sooner, but puts nearly
 * every row on the positive side, so it cannot give the set. */
#include "baselines/active_svm.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "baselines/liblinear.h"
#include "baselines/z_scores.h"

/* Before there are many answers no, random rows stand in for them. A true no weighs as much as several stand-ins. */
enum { MOST_STAND_INS = 100, STAND_INS_PER_NO = 5, STAND_IN_SEED = 7 };

typedef struct {
    double cost; /* the SVM's C for a row of average weight */
    /* A yes weighs yes_factor * (the negatives' weight / the number of positives) ^ balance times as much as a no. */
    double yes_factor, balance;
    double stand_in_half_life; /* this many answers no halve the stand-ins; with 0, the first no removes them all */
} recipe;

/* The best of a small grid, by mean F1 on the suite. */
static const recipe FOR_THE_SET = {.cost = 1, .yes_factor = 1, .balance = 0.75, .stand_in_half_life = 10};
/* ASReview's settings for sentence vectors, in its model "ELAS h3". It starts from at least one no. */
static const recipe AS_ASREVIEW = {.cost = 0.067, .yes_factor = 9.724, .balance = 1, .stand_in_half_life = 0};

/* A row's features are (value - centre) * scale, so that its squared length is 1 on average. */
typedef struct {
    size_t dimensions;
    float *centres, *scales;
    float *slopes; /* the SVM's weights times the scales */
    double intercept;
} classifier;

static void free_classifier(classifier *model) {
    free(model->centres);
    free(model->scales);
    free(model->slopes);
}

static kin_status open_classifier(const kin_problem *problem, classifier *model, kin_error *error) {
    const size_t dimensions = problem->dimensions;
    *model = (classifier){.dimensions = dimensions,
                          .centres = kin_allocate(dimensions, sizeof(float)),
                          .scales = kin_allocate(dimensions, sizeof(float)),
                          .slopes = kin_allocate(dimensions, sizeof(float))};
    KIN_OWNED double *scales = kin_allocate(dimensions, sizeof *scales);
    if (!model->centres || !model->scales || !model->slopes || !scales)
        return KIN_FAIL_MEMORY(error);
    kin_fill_z_weights(problem, scales);
    double squared_length = 0;
    for (size_t i = 0; i < dimensions; i++)
        squared_length += pow(scales[i] * problem->moments[i].std, 2);
    for (size_t i = 0; i < dimensions; i++) {
        model->centres[i] = (float)problem->moments[i].mean;
        model->scales[i] = (float)(scales[i] / sqrt(fmax(squared_length, 1)));
    }
    return KIN_OK;
}

/* A missing cell counts as its column's mean. */
static inline float centred(float value, float centre) {
    const float difference = value - centre;
    return isnan(difference) ? 0 : difference;
}

static double decide(const classifier *model, const float *vector) {
    const float *slopes = model->slopes, *centres = model->centres;
    float product = 0;
#pragma omp simd reduction(+ : product)
    for (size_t i = 0; i < model->dimensions; i++)
        product += slopes[i] * centred(vector[i], centres[i]);
    return product + model->intercept;
}

/* ---- Training ---- */

typedef struct {
    const classifier *model;
    struct feature_node *free_nodes;
    kin_svm_training training;
} training_set;

/* LIBLINEAR has no weight for each row, so a heavier row is listed several times. */
static void add_vector(training_set *set, const float *vector, size_t copies) {
    const classifier *model = set->model;
    struct feature_node *row = set->free_nodes;
    set->free_nodes += model->dimensions + KIN_SVM_EXTRA_NODES;
    for (size_t i = 0; i < model->dimensions; i++)
        row[i] = (struct feature_node){(int)i + 1, (double)centred(vector[i], model->centres[i]) * model->scales[i]};
    kin_svm_end_row(row, model->dimensions);
    for (size_t i = 0; i < copies; i++)
        set->training.rows[set->training.count++] = row;
}

/* Adds the positives, which are the examples and the answers yes, or else the negatives and the answers no. */
static void add_class(training_set *set, const kin_problem *problem, bool belongs, size_t copies) {
    const kin_vectors *vectors = belongs ? &problem->examples : &problem->negatives;
    for (size_t i = 0; i < vectors->count; i++)
        add_vector(set, vectors->values + i * problem->dimensions, copies);
    for (size_t i = 0; i < problem->answer_count; i++)
        if (problem->answers[i].belongs == belongs)
            add_vector(set, kin_data_local(problem->data, problem->answers[i].row), copies);
}

static size_t count_stand_ins(const recipe *how, size_t no_count) {
    if (no_count == 0)
        return MOST_STAND_INS;
    return how->stand_in_half_life > 0
               ? (size_t)round(MOST_STAND_INS * exp2(-(double)no_count / how->stand_in_half_life))
               : 0;
}

/* The weights are scaled to a mean of 1, as scikit-learn and ASReview scale theirs. */
static void set_costs(const recipe *how, size_t copies_of_no, kin_svm_training *training) {
    const double positives = (double)training->positive_count;
    const double negatives = (double)(training->count - training->positive_count) / (double)copies_of_no;
    const double yes_weight = how->yes_factor * pow(negatives / positives, how->balance);
    const double cost_of_no = how->cost * (positives + negatives) / (yes_weight * positives + negatives);
    training->positive_cost = yes_weight * cost_of_no;
    training->negative_cost = cost_of_no / (double)copies_of_no;
}

static kin_status fit(const kin_problem *problem, const recipe *how, classifier *model, kin_error *error) {
    size_t no_count = problem->negatives.count;
    for (size_t i = 0; i < problem->answer_count; i++)
        no_count += !problem->answers[i].belongs;
    const size_t stand_in_count = count_stand_ins(how, no_count);
    KIN_CLEANUP(kin_hits_free) kin_hits stand_ins = {0};
    if (stand_in_count)
        KIN_TRY(kin_mask_sample(problem->data, problem->candidates, problem->candidate_count, stand_in_count,
                                STAND_IN_SEED, &stand_ins, error));
    const size_t copies_of_no = stand_ins.count ? STAND_INS_PER_NO : 1, dimensions = problem->dimensions;
    const size_t count = problem->examples.count + problem->negatives.count + problem->answer_count + stand_ins.count;
    KIN_OWNED struct feature_node *nodes = kin_allocate(count, (dimensions + KIN_SVM_EXTRA_NODES) * sizeof *nodes);
    KIN_OWNED struct feature_node **rows = kin_allocate(count, copies_of_no * sizeof(struct feature_node *));
    KIN_OWNED double *weights = kin_allocate(dimensions + 1, sizeof *weights);
    if (!nodes || !rows || !weights)
        return KIN_FAIL_MEMORY(error);
    training_set set = {model, nodes, {.rows = rows, .dimensions = dimensions}};
    add_class(&set, problem, true, 1);
    set.training.positive_count = set.training.count;
    add_class(&set, problem, false, copies_of_no);
    for (size_t i = 0; i < stand_ins.count; i++)
        add_vector(&set, kin_data_local(problem->data, stand_ins.items[i].row), 1);
    set_costs(how, copies_of_no, &set.training);
    KIN_TRY(kin_svm_train(&set.training, weights, error));
    for (size_t i = 0; i < dimensions; i++)
        model->slopes[i] = (float)(weights[i] * model->scales[i]);
    model->intercept = weights[dimensions];
    return KIN_OK;
}

/* ---- Searching ---- */

static kin_status score_rows(const kin_problem *problem, const classifier *model, const kin_plane *mask, kin_hits *hits,
                             kin_error *error) {
    KIN_TRY(kin_mask_list(problem->data, mask, hits, error));
#pragma omp parallel for num_threads(kin_thread_count(problem->options, hits->count / KIN_TILE_ROWS))
    for (size_t i = 0; i < hits->count; i++)
        if (!kin_is_stopped(problem->options->stop_flag))
            hits->items[i].score = decide(model, kin_data_local(problem->data, hits->items[i].row));
    return kin_fail_if_stopped(problem->options->stop_flag, error);
}

static kin_status list_by_doubt(const kin_problem *problem, const kin_hits *scored, kin_hits *questions,
                                kin_error *error) {
    KIN_TRY(kin_hits_reserve(questions, scored->count, error));
    for (const kin_hit *hit = scored->items; hit < scored->items + scored->count; hit++)
        if (kin_mask_has(problem->askable, hit->row - problem->data->origin))
            questions->items[questions->count++] = (kin_hit){-fabs(hit->score), hit->row};
    return KIN_OK;
}

/* May train the model anew. */
static kin_status choose_questions(const kin_problem *problem, classifier *model, kin_outcome *outcome,
                                   kin_error *error) {
    kin_hits *questions = &outcome->questions;
    if (problem->options->sampling == KIN_BY_RELEVANCE) {
        KIN_TRY(fit(problem, &AS_ASREVIEW, model, error));
        KIN_TRY(score_rows(problem, model, problem->askable, questions, error));
    } else
        KIN_TRY(list_by_doubt(problem, &outcome->hits, questions, error));
    return kin_hits_keep_best(questions, kin_min(problem->options->ask, questions->count), error);
}

kin_status kin_active_svm(const kin_problem *problem, kin_outcome *outcome, kin_error *error) {
    KIN_CLEANUP(free_classifier) classifier model = {0};
    KIN_TRY(open_classifier(problem, &model, error));
    KIN_TRY(fit(problem, &FOR_THE_SET, &model, error));
    KIN_TRY(score_rows(problem, &model, problem->candidates, &outcome->hits, error));
    for (size_t i = 0; i < outcome->hits.count; i++)
        outcome->count += outcome->hits.items[i].score > 0;
    for (size_t i = 0; i < problem->examples.count; i++)
        outcome->example_scores[i] = decide(&model, problem->examples.values + i * problem->dimensions);
    if (problem->options->ask > 0)
        KIN_TRY(choose_questions(problem, &model, outcome, error));
    return kin_hits_keep_best(&outcome->hits, problem->options->rank_all ? outcome->hits.count : outcome->count, error);
}
