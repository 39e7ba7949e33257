/* contrast: a ranking learnt from the examples against the database, cut where the evidence says.
 *
 * A first fit against random rows gives a rough ranking and a rough size. A second fit takes its background from that
 * ranking, densely near the top where the set's neighbours are, and hardly counts rows that are likely members.
 * On large data only a shortlist is scored, and a sample stands for the other rows. */
#include "contrast/contrast.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "contrast/cut.h"
#include "contrast/model.h"
#include "contrast/shortlist.h"

enum { FIRST_BACKGROUND = 200, SECOND_BACKGROUND = 600, RANK_PROBES = 256, MOST_FITTED = 400 };
enum { SAMPLED_ROWS = 2048, SHORTEST_LIST = 1024, FEWEST_FOR_SHORTLIST = 16384, LEAST_WORK_FOR_SHORTLIST = 1 << 23 };
static const double first_ridge = 0.3, second_ridge = 0.1;

typedef struct {
    const kin_problem *problem;
    kin_space space;
    kin_vectors examples, negatives; /* those that are fitted */
    kin_pool pool;
    bool near; /* some scored row is near an example */
    kin_model model;
    kin_ranking ranking;
    double held_out[MOST_FITTED]; /* each fitted example's rank */
    kin_cut cut;
} learner;

static void free_learner(learner *work) {
    kin_space_free(&work->space);
    free(work->examples.values);
    free(work->negatives.values);
    kin_pool_free(&work->pool);
    kin_model_free(&work->model);
    kin_ranking_free(&work->ranking);
}

/* `vectors->count` if it is not among them. */
static size_t place_among(const kin_vectors *vectors, const float *vector, size_t dimensions) {
    size_t place = 0;
    while (place < vectors->count &&
           memcmp((const char *)(vectors->values + place * dimensions), vector, dimensions * sizeof *vector) != 0)
        place++;
    return place;
}

/* A fit's cost is cubic, so of very many it takes an even spread. Copies go, or they would vouch for each other. */
static kin_status choose_fitted(const kin_vectors *all, size_t dimensions, kin_vectors *chosen, kin_error *error) {
    const size_t most = kin_min(all->count, MOST_FITTED);
    chosen->values = kin_allocate(most, dimensions * sizeof *chosen->values);
    if (!chosen->values)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < most; i++) {
        const float *vector = all->values + i * all->count / most * dimensions;
        if (place_among(chosen, vector, dimensions) == chosen->count)
            memcpy(chosen->values + chosen->count++ * dimensions, vector, dimensions * sizeof *vector);
    }
    return KIN_OK;
}

static kin_status score_from(learner *work, kin_hits *hits, size_t first, kin_error *error) {
    if (first == hits->count)
        return KIN_OK;
    return kin_model_score_rows(&work->model, hits->items + first, hits->count - first, &work->near, error);
}

/* A held-out example's rank is the rows that outscore it by the model without it, counted on strata. */
static kin_status rank_and_cut(learner *work, kin_error *error) {
    const size_t examples = work->examples.count, models = 1 + examples;
    KIN_CLEANUP(kin_strata_free) kin_strata probes = {0};
    KIN_TRY(kin_ranking_make(work->problem, &work->pool, &work->ranking, error));
    if (examples > 1) {
        KIN_TRY(kin_ranking_stratify(&work->ranking, work->problem->data, RANK_PROBES, &probes, error));
        KIN_OWNED float *scores = kin_allocate(probes.middles.count, models * sizeof *scores);
        if (!scores)
            return KIN_FAIL_MEMORY(error);
        KIN_TRY(kin_model_score_vectors(&work->model, probes.vectors, probes.middles.count, models, scores, error));
        for (size_t i = 0; i < examples; i++) {
            double share = 0;
            for (size_t probe = 0; probe < probes.middles.count; probe++)
                share += scores[probe * models + 1 + i] > work->model.held_out[i] ? probes.shares[probe] : 0;
            work->held_out[i] = round(share * work->ranking.total);
        }
    }
    work->cut = kin_cut_weigh(&work->ranking, work->held_out, examples);
    return KIN_OK;
}

static uint64_t count_matches(const learner *work, const kin_hits *hits, size_t first) {
    uint64_t matches = 0;
    for (size_t i = first; i < hits->count; i++)
        matches += hits->items[i].score >= work->cut.threshold;
    return matches;
}

/* Lengthens the list until neither its newest part nor the sample of the other rows adds to the result. */
static kin_status rank_shortlist(learner *work, const kin_hits *sample, kin_error *error) {
    const double negligible = 0.005;
    const kin_problem *problem = work->problem;
    kin_pool *pool = &work->pool;
    KIN_CLEANUP(kin_shortlist_free) kin_shortlist shortlist = {0};
    KIN_TRY(kin_shortlist_open(problem, &shortlist, error));
    KIN_TRY(kin_hits_reserve(&pool->sampled, sample->count, error));
    for (size_t i = 0; i < sample->count; i++)
        if (kin_data_owns(problem->data, sample->items[i].row))
            pool->sampled.items[pool->sampled.count++] = sample->items[i];
    KIN_TRY(kin_shortlist_extend(&shortlist, kin_max(shortlist.suggested, SHORTEST_LIST), pool, error));
    KIN_TRY(score_from(work, &pool->sampled, 0, error));
    KIN_TRY(score_from(work, &pool->listed, 0, error));
    for (;;) {
        const size_t newest = pool->listed.count;
        const size_t length = shortlist.listed + kin_max(shortlist.listed / 4, SHORTEST_LIST / 2);
        KIN_TRY(
            kin_shortlist_extend(&shortlist, 2 * length > problem->candidate_count ? SIZE_MAX : length, pool, error));
        KIN_TRY(score_from(work, &pool->listed, newest, error));
        KIN_TRY(rank_and_cut(work, error));
        uint64_t matches[] = {count_matches(work, &pool->listed, 0), count_matches(work, &pool->listed, newest),
                              count_matches(work, &pool->sampled, 0)};
        KIN_TRY(kin_group_reduce(problem->data->group, matches, KIN_COUNT(matches), KIN_SUM_UINT64, error));
        const double unlisted = (double)matches[2] * (double)problem->candidate_count / (double)sample->count;
        if (shortlist.listed == problem->candidate_count ||
            (double)matches[1] + unlisted <= negligible * (double)matches[0])
            return KIN_OK;
    }
}

static bool wants_shortlist(const kin_problem *problem) {
    const size_t rows = problem->candidate_count, work = rows * (problem->dimensions + 32);
    return !problem->options->exact && !problem->options->rank_all &&
           (problem->options->shortlist || (rows >= FEWEST_FOR_SHORTLIST && work >= LEAST_WORK_FOR_SHORTLIST));
}

static kin_status fit_roughly(learner *work, kin_error *error) {
    const kin_problem *problem = work->problem;
    KIN_CLEANUP(kin_hits_free) kin_hits sample = {0};
    KIN_OWNED float *vectors = NULL;
    KIN_TRY(
        kin_mask_sample(problem->data, problem->candidates, problem->candidate_count, SAMPLED_ROWS, 0, &sample, error));
    const kin_hits background = {.items = sample.items, .count = kin_min(sample.count, FIRST_BACKGROUND)};
    KIN_TRY(kin_hits_fetch(problem->data, &background, &vectors, error));
    const kin_lesson lesson = {work->examples, work->negatives, {vectors, background.count, 0}, .ridge = first_ridge};
    KIN_TRY(kin_model_fit(&work->space, &lesson, &work->model, error));
    if (wants_shortlist(problem))
        return rank_shortlist(work, &sample, error);
    KIN_TRY(kin_mask_list(problem->data, problem->candidates, &work->pool.listed, error));
    KIN_TRY(score_from(work, &work->pool.listed, 0, error));
    return rank_and_cut(work, error);
}

static kin_status fit_closely(learner *work, kin_error *error) {
    KIN_CLEANUP(kin_strata_free) kin_strata strata = {0};
    KIN_TRY(kin_ranking_stratify(&work->ranking, work->problem->data, SECOND_BACKGROUND, &strata, error));
    double losses[SECOND_BACKGROUND];
    for (size_t i = 0; i < strata.middles.count; i++)
        losses[i] = strata.shares[i] * (kin_cut_chance_before(&work->cut, 1.3 * strata.middles.items[i].score) + 0.01);
    const kin_lesson lesson = {work->examples, work->negatives, {strata.vectors, strata.middles.count, 0},
                               losses,         strata.shares,   second_ridge};
    KIN_TRY(kin_model_fit(&work->space, &lesson, &work->model, error));
    KIN_TRY(score_from(work, &work->pool.listed, 0, error));
    KIN_TRY(score_from(work, &work->pool.sampled, 0, error));
    return rank_and_cut(work, error);
}

/* An example that was not fitted is held out already. A lone one cannot be, and gets a score but no rank. */
static kin_status place_examples(const learner *work, kin_answer *answer, kin_error *error) {
    const kin_problem *problem = work->problem;
    const kin_ranking *ranking = &work->ranking;
    size_t found = 0;
    for (size_t i = 0; i < problem->examples.count; i++) {
        const float *vector = problem->examples.values + i * problem->dimensions;
        const size_t place = place_among(&work->examples, vector, problem->dimensions);
        const bool held_out = place < work->examples.count && work->examples.count > 1;
        float score = 0;
        if (!held_out)
            KIN_TRY(kin_model_score_vectors(&work->model, vector, 1, 1, &score, error));
        answer->example_scores[i] = held_out ? kin_ranking_score_at(ranking, work->held_out[place]) : score;
        const size_t above = held_out ? 0 : kin_ranking_count_from(ranking, score);
        const double rank = held_out ? work->held_out[place] : above ? ranking->ends[above - 1] : 0;
        if (work->examples.count > 1)
            answer->example_ranks[i] = (rank + 1) / (ranking->total + 1);
        found += answer->count > 0 && rank < ranking->ends[answer->count - 1];
    }
    if (work->examples.count > 1)
        answer->estimated_recall = (double)found / (double)problem->examples.count;
    return KIN_OK;
}

/* Sets `*reason` if the first ranking means nothing. */
static kin_status find_fault(const learner *work, const char **reason, kin_error *error) {
    const kin_hits *hits = &work->ranking.hits;
    uint32_t near = work->near;
    KIN_TRY(kin_group_reduce(work->problem->data->group, &near, 1, KIN_SUM_UINT32, error));
    if (!near)
        *reason = "no row is anywhere near an example";
    else if (hits->items[0].score - hits->items[hits->count - 1].score < 1e-6)
        *reason = "all candidates score the same";
    return KIN_OK;
}

kin_status kin_contrast(const kin_problem *problem, kin_answer *answer, kin_error *error) {
    KIN_CLEANUP(free_learner) learner work = {.problem = problem};
    const char *fault = NULL;
    KIN_TRY(kin_space_create(problem, &work.space, error));
    KIN_TRY(choose_fitted(&problem->examples, problem->dimensions, &work.examples, error));
    KIN_TRY(choose_fitted(&problem->negatives, problem->dimensions, &work.negatives, error));
    KIN_TRY(fit_roughly(&work, error));
    KIN_TRY(find_fault(&work, &fault, error));
    if (fault) {
        KIN_TRY(kin_answer_note(answer, error, "%s, so the result is empty", fault));
    } else {
        KIN_TRY(fit_closely(&work, error));
        answer->count = kin_ranking_count_from(&work.ranking, work.cut.threshold);
        KIN_TRY(place_examples(&work, answer, error));
    }
    answer->hits = work.ranking.hits;
    work.ranking.hits = (kin_hits){0};
    if (problem->examples.count <= MOST_FITTED && problem->negatives.count <= MOST_FITTED)
        return KIN_OK;
    return kin_answer_note(answer, error, "contrast learnt from %d of the examples or negatives, evenly spread",
                           MOST_FITTED);
}
