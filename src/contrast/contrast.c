/* contrast: a ranking learnt from the examples against the database, cut where the evidence says.
 *
 * The examples give each row two scores (model.h), one by a kernel regression and one by a walk on the data's graph.
 * Those become one ranking (ranking.h). At each size there is some evidence that the set ends there (evidence.h), which
 * a small network weighs (cut.h). On large data only the rows near the set are scored, and a sample stands for the
 * others (pool.h).
 *
 * A person's answers then correct that result: it becomes the prior of a classifier (learner.h), which gives new
 * probabilities and a new cut (beliefs.h), and knows what is worth asking next (questions.h). */
#include "contrast/contrast.h"

#include <math.h>

#include "base/memory.h"
#include "contrast/outcome.h"
#include "contrast/questions.h"

enum { FEWEST_FOR_SHORTLIST = 4096, SPARE_DEPTH = 512 };
static const double negligible_share = 0.003, least_margin = 1.15, most_margin = 4;
static const float least_nearness = 0x1p-20F;

static kin_cell_kind choose_cells(const kin_examples *examples) {
    const kin_options *options = examples->problem->options;
    if (!examples->graph->ties)
        return KIN_BY_BANDS;
    const bool large = examples->problem->background_count > FEWEST_FOR_SHORTLIST;
    return !options->exact && !options->rank_all && (options->shortlist || large) ? KIN_BY_LANDMARKS : KIN_UNORDERED;
}

/* Why the scores mean nothing, or NULL. */
static const char *find_fault(const kin_pool *pool) {
    float nearness = 0, lowest = INFINITY, highest = -INFINITY;
    for (const kin_scored_row *row = pool->rows; row < pool->rows + pool->count; row++) {
        const float score = row->scores[KIN_BY_REGRESSION];
        nearness = row->nearness > nearness ? row->nearness : nearness;
        lowest = score < lowest ? score : lowest;
        highest = score > highest ? score : highest;
    }
    if (nearness < least_nearness)
        return "no row is anywhere near an example";
    return highest - lowest < 1e-6F * nearness ? "all candidates score the same" : NULL;
}

/* The depth of the cell after which a negligible share of the matches lies. */
static kin_status find_depth_of_matches(const kin_ranking *ranking, size_t end, double *depth, kin_error *error) {
    const kin_pool *pool = ranking->pool;
    KIN_CLEANUP(kin_hits_free) kin_hits deep = {0};
    KIN_TRY(kin_hits_reserve(&deep, end, error));
    for (size_t place = 0; place < end; place++) {
        const kin_scored_row *row = kin_ranking_row(ranking, place);
        deep.items[deep.count++] = (kin_hit){pool->cells.starts[row->cell], place};
    }
    KIN_TRY(kin_hits_keep_best(&deep, SIZE_MAX, error));
    double beyond = 0;
    *depth = 0;
    for (size_t i = 0; i < deep.count && *depth == 0; i++) {
        beyond += kin_ranking_row(ranking, deep.items[i].row)->weight;
        if (beyond > negligible_share * ranking->order.above[end])
            *depth = deep.items[i].score;
    }
    return KIN_OK;
}

/* Whether the graph does not see the set: its matches are so thinly spread over the landmarks' cells that a pass over
 * all the rows is a quicker and a safer way to find them. */
static bool is_lost_in_cells(const kin_pool *pool, double depth, double size) {
    enum { LEAST_DEPTH = 16384, DEPTH_PER_MATCH = 20, ROWS_PER_DEPTH = 64 };
    const double rows = (double)pool->model->examples.problem->background_count;
    return !pool->cells.bands && depth > fmax(fmax(LEAST_DEPTH, DEPTH_PER_MATCH * size), rows / ROWS_PER_DEPTH);
}

/* Ranks and cuts, and lengthens the shortlist until it goes some way past the matches. Where those are thinly spread,
 * the sample may well miss the last of them, so the margin is wider.
 *
 * The first cut is rough, and one sampled stray above it can make a set look lost. So the shortlist grows to the
 * set's size before that is believed. */
static kin_status rank_and_cut(kin_pool *pool, kin_ranking *ranking, kin_cut *cut, kin_error *error) {
    for (bool is_first_cut = true;; is_first_cut = false) {
        kin_evidence evidence;
        double depth = 0;
        KIN_TRY(kin_ranking_make(pool, ranking, error));
        KIN_TRY(kin_evidence_gather(ranking, &evidence, error));
        kin_cut_choose(&evidence, &kin_fitted_weights, cut);
        if (isinf(pool->depth) || cut->count == 0)
            return KIN_OK;
        KIN_TRY(find_depth_of_matches(ranking, cut->end, &depth, error));
        const double size = ranking->order.above[cut->end];
        depth *= fmin(fmax(sqrt(depth / size), least_margin), most_margin);
        const bool looks_lost = is_lost_in_cells(pool, depth, size);
        if (looks_lost && is_first_cut) {
            KIN_TRY(kin_pool_deepen(pool, least_margin * size + SPARE_DEPTH, error));
        } else if (looks_lost) {
            const kin_model *model = pool->model;
            kin_pool_free(pool);
            KIN_TRY(kin_pool_open(model, KIN_BY_BANDS, pool, error));
        } else if (depth > pool->depth) {
            KIN_TRY(kin_pool_deepen(pool, least_margin * depth + SPARE_DEPTH, error));
        } else {
            return KIN_OK;
        }
    }
}

static kin_status advise_index(const kin_examples *examples, kin_outcome *outcome, kin_error *error) {
    if (examples->graph->path || examples->own_graph)
        return KIN_OK;
    if (examples->problem->data->in_index)
        return kin_outcome_note(
            outcome, error,
            "this index is of version 1 and holds no graph, which makes searches slower; upgrade it "
            "with 'kinscan index OLD.kin -o NEW.kin'");
    if (examples->graph->ties)
        return KIN_OK;
    return kin_outcome_note(outcome, error,
                            "on data this large, every search reads all the rows; an index will do much better: "
                            "'kinscan index DATA -o FILE.kin'");
}

/* The pool grows here, after which the ranking's places no longer lead to its rows. */
static kin_status learn_and_ask(kin_pool *pool, const kin_ranking *ranking, const kin_cut *cut, kin_outcome *outcome,
                                kin_error *error) {
    const kin_problem *problem = pool->model->examples.problem;
    KIN_CLEANUP(kin_learner_free) kin_learner learner = {0};
    KIN_CLEANUP(kin_beliefs_free) kin_beliefs beliefs = {0};
    KIN_TRY(kin_learner_fit(ranking, cut, &learner, error));
    KIN_TRY(kin_beliefs_form(&learner, pool, &beliefs, error));
    if (problem->answer_count > 0)
        KIN_TRY(kin_outcome_list_beliefs(&beliefs, outcome, error));
    return problem->options->ask > 0 ? kin_questions_choose(&learner, &beliefs, &outcome->questions, error) : KIN_OK;
}

kin_status kin_contrast(const kin_problem *problem, kin_outcome *outcome, kin_error *error) {
    KIN_CLEANUP(kin_model_free) kin_model model = {0};
    KIN_CLEANUP(kin_pool_free) kin_pool pool = {0};
    KIN_CLEANUP(kin_ranking_free) kin_ranking ranking = {0};
    kin_cut cut = {0};
    KIN_TRY(kin_model_fit(problem, &model, error));
    KIN_TRY(kin_pool_open(&model, choose_cells(&model.examples), &pool, error));
    KIN_TRY(advise_index(&model.examples, outcome, error));
    const char *fault = find_fault(&pool);
    if (fault && problem->answer_count == 0)
        KIN_TRY(kin_outcome_note(outcome, error, "%s, so the result is empty", fault));
    if (pool.count == 0)
        return KIN_OK;
    KIN_TRY(fault ? kin_ranking_make(&pool, &ranking, error) : rank_and_cut(&pool, &ranking, &cut, error));
    if (problem->answer_count == 0)
        KIN_TRY(kin_outcome_list_ranking(&ranking, &cut, outcome, error));
    KIN_TRY(kin_outcome_place_examples(&ranking, &cut, outcome, error));
    if (problem->answer_count == 0 && problem->options->ask == 0)
        return KIN_OK;
    return learn_and_ask(&pool, &ranking, &cut, outcome, error);
}
