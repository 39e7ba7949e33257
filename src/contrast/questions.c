/* Relevance sampling asks about the likeliest rows. Uncertainty sampling asks about the row whose answer is expected to
 * settle most of the doubt about all the doubtful rows, which is a doubtful row that many others resemble. Each further
 * question is chosen as if the earlier ones were answered, so the questions differ from each other. */
#include "contrast/questions.h"

#include <gsl/gsl_cblas.h>
#include <stdlib.h>

#include "base/random.h"
#include "graph/points.h"

enum { FEWEST_CONSIDERED = 300 };
static const double doubt_scale = 0.7; /* a row's chance of being considered falls by e for this much in log odds */
static const float copy_correlation = 0.98F, worth_of_copy = 1e-6F;

/* The rows that are considered. Each is a possible question, and also stands for rows whose doubt is to be settled. */
typedef struct {
    kin_hits rows; /* a hit's score is how many rows it stands for */
    size_t pitch;
    float *covariance; /* [row][pitch], of the latent values, given the answers and the questions so far */
    float *doubts;     /* p (1 - p) */
    float *worths;     /* 1 at first, next to nothing for a copy of a question, and -1 for a question */
    float *scratch;
} considered;

static void free_considered(considered *all) {
    kin_hits_free(&all->rows);
    free(all->covariance);
    free(all->doubts);
    free(all->worths);
    free(all->scratch);
}

/* A random sample of the pool's askable rows that favours the doubtful ones: priority sampling with exponential keys.
 */
static kin_status sample_doubtful(const kin_beliefs *beliefs, size_t wanted, kin_hits *rows, kin_error *error) {
    const kin_hit *hits = beliefs->order.hits.items;
    const uint64_t seed = beliefs->pool->model->examples.problem->answer_count;
    KIN_TRY(kin_hits_reserve(rows, beliefs->pool->count, error));
    for (size_t place = 0; place < beliefs->pool->count; place++) {
        const kin_scored_row *row = kin_beliefs_row(beliefs, place);
        if (row->askable)
            rows->items[rows->count++] =
                (kin_hit){-fabs(hits[place].score) / doubt_scale - log(-log1p(-kin_uniform(seed, row->row))), place};
    }
    const bool all = rows->count <= wanted;
    KIN_TRY(kin_hits_keep_best(rows, wanted, error));
    const double bar = all ? -INFINITY : rows->items[wanted - 1].score;
    for (kin_hit *each = rows->items; each < rows->items + rows->count; each++) {
        const double chance = exp(fmin(-fabs(hits[each->row].score) / doubt_scale - bar, 0));
        const kin_scored_row *row = kin_beliefs_row(beliefs, each->row);
        *each = (kin_hit){row->weight / chance, row->row};
    }
    return KIN_OK;
}

static kin_status list_likeliest(const kin_beliefs *beliefs, size_t wanted, kin_hits *rows, kin_error *error) {
    KIN_TRY(kin_hits_reserve(rows, wanted, error));
    for (size_t place = 0; place < beliefs->pool->count && rows->count < wanted; place++)
        if (kin_beliefs_row(beliefs, place)->askable)
            rows->items[rows->count++] = (kin_hit){1, kin_beliefs_row(beliefs, place)->row};
    return KIN_OK;
}

/* A narrow filter may leave the pool few askable rows. Random ones from outside it then make up the number. */
static kin_status top_up(const kin_problem *problem, size_t wanted, kin_hits *rows, kin_error *error) {
    KIN_CLEANUP(kin_hits_free) kin_hits sample = {0};
    size_t askable = 0;
    KIN_TRY(kin_mask_count(problem->data, problem->askable, &askable, error));
    if (askable == rows->count)
        return KIN_OK;
    KIN_TRY(kin_mask_sample(problem->data, problem->askable, askable, wanted, 0, &sample, error));
    KIN_TRY(kin_hits_reserve(rows, sample.count, error));
    const size_t from_pool = rows->count;
    for (size_t i = 0; i < sample.count; i++) {
        size_t same = 0;
        while (same < from_pool && rows->items[same].row != sample.items[i].row)
            same++;
        if (same == from_pool)
            rows->items[rows->count++] = (kin_hit){1, sample.items[i].row};
    }
    return KIN_OK;
}

/* Sets `*features` and `*log_odds`, both for free(). */
static kin_status predict_rows(const kin_learner *learner, const kin_hits *rows, float **features, float **log_odds,
                               kin_error *error) {
    *features = kin_allocate(rows->count, learner->covariance.width * sizeof **features);
    *log_odds = kin_allocate(rows->count, sizeof **log_odds);
    KIN_OWNED float *scratch =
        kin_allocate_zeros(rows->count, kin_classifier_scratch(&learner->classifier) * sizeof(float));
    if (!*features || !*log_odds || !scratch)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(kin_learner_describe(learner, rows, *features, error));
    kin_classifier_predict(&learner->classifier, *features, rows->count, scratch, *log_odds);
    return KIN_OK;
}

static float answer_variance(const considered *all, size_t row) {
    return fmaxf(all->covariance[row * all->pitch + row], 0) + (float)KIN_ANSWER_VARIANCE;
}

/* An answer about row i is expected to take a share of row j's variance that grows with their squared correlation, and
 * with the doubt about row i. That matters as far as row j is in doubt itself. */
static size_t find_most_useful(considered *all) {
    const size_t count = all->rows.count;
    float *stakes = all->scratch, best = -INFINITY;
    for (size_t j = 0; j < count; j++)
        stakes[j] = (float)all->rows.items[j].score * all->doubts[j] / answer_variance(all, j);
    size_t chosen = 0;
    for (size_t i = 0; i < count; i++) {
        if (all->worths[i] < 0)
            continue;
        const float *covariances = all->covariance + i * all->pitch;
        float settled = 0;
#pragma omp simd reduction(+ : settled)
        for (size_t j = 0; j < count; j++)
            settled += covariances[j] * covariances[j] * stakes[j];
        const float use = fmaxf(all->worths[i] * settled * sqrtf(all->doubts[i]) / answer_variance(all, i), 0);
        if (use > best) {
            best = use;
            chosen = i;
        }
    }
    return chosen;
}

/* Conditions the covariance on an answer about this row. The result does not depend on what the answer is. */
static void suppose_answered(considered *all, size_t row) {
    const size_t count = all->rows.count;
    const float own = all->covariance[row * all->pitch + row], variance = answer_variance(all, row);
    float *with_row = all->scratch;
    for (size_t i = 0; i < count; i++) {
        with_row[i] = all->covariance[row * all->pitch + i];
        if (with_row[i] > copy_correlation * sqrtf(own * all->covariance[i * all->pitch + i]))
            all->worths[i] = fminf(all->worths[i], worth_of_copy);
    }
    all->worths[row] = -1;
    cblas_sger(CblasRowMajor, (int)count, (int)count, -1 / variance, with_row, 1, with_row, 1, all->covariance,
               (int)all->pitch);
}

static kin_status choose_by_uncertainty(const kin_learner *learner, considered *all, kin_hits *questions,
                                        kin_error *error) {
    const kin_options *options = learner->covariance.examples->problem->options;
    const size_t count = all->rows.count;
    KIN_OWNED float *features = NULL;
    KIN_OWNED float *log_odds = NULL;
    KIN_TRY(predict_rows(learner, &all->rows, &features, &log_odds, error));
    KIN_TRY(kin_hits_reserve(questions, count, error));
    all->pitch = kin_kernel_pitch(count);
    all->covariance = kin_classifier_covariance(&learner->classifier, features, count);
    all->doubts = kin_allocate(count, sizeof(float));
    all->worths = kin_allocate(count, sizeof(float));
    all->scratch = kin_allocate(count, sizeof(float));
    if (!all->covariance || !all->doubts || !all->worths || !all->scratch)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < count; i++) {
        const double bounded = fmin(fabs((double)log_odds[i]), 20);
        all->doubts[i] = (float)(kin_logistic(bounded) * kin_logistic(-bounded));
        all->worths[i] = 1;
    }
    while (questions->count < kin_min(options->ask, count)) {
        KIN_TRY(kin_fail_if_stopped(options->stop_flag, error));
        const size_t chosen = find_most_useful(all);
        questions->items[questions->count++] = all->rows.items[chosen];
        suppose_answered(all, chosen);
    }
    return KIN_OK;
}

static kin_status choose_by_relevance(const kin_learner *learner, const kin_beliefs *beliefs, kin_hits *questions,
                                      kin_error *error) {
    const kin_problem *problem = learner->covariance.examples->problem;
    const size_t asked = problem->options->ask;
    KIN_TRY(list_likeliest(beliefs, asked, questions, error));
    const size_t from_pool = questions->count;
    if (from_pool < asked)
        KIN_TRY(top_up(problem, kin_max(FEWEST_CONSIDERED, asked), questions, error));
    if (questions->count == from_pool)
        return KIN_OK;
    KIN_OWNED float *features = NULL;
    KIN_OWNED float *log_odds = NULL;
    KIN_TRY(predict_rows(learner, questions, &features, &log_odds, error));
    for (size_t i = 0; i < questions->count; i++)
        questions->items[i].score = log_odds[i];
    return kin_hits_keep_best(questions, asked, error);
}

kin_status kin_questions_choose(const kin_learner *learner, const kin_beliefs *beliefs, kin_hits *questions,
                                kin_error *error) {
    const kin_problem *problem = learner->covariance.examples->problem;
    if (problem->options->sampling == KIN_BY_RELEVANCE)
        return choose_by_relevance(learner, beliefs, questions, error);
    const size_t asked = problem->options->ask, wanted = kin_max(FEWEST_CONSIDERED, asked + asked / 2);
    KIN_CLEANUP(free_considered) considered all = {0};
    KIN_TRY(sample_doubtful(beliefs, wanted, &all.rows, error));
    if (all.rows.count < wanted)
        KIN_TRY(top_up(problem, wanted, &all.rows, error));
    return all.rows.count > 0 ? choose_by_uncertainty(learner, &all, questions, error) : KIN_OK;
}
