#include "harness/review.h"

#include <gsl/gsl_randist.h>
#include <math.h>

#include "base/handles.h"
#include "harness/draw.h"
#include "harness/random.h"

/* A long screening would take hundreds of rounds, so a round grows to this share of the rows that were read. */
static const double ROUND_GROWTH = 0.1;

/* ---- Planning ---- */

static kin_status choose_classes(review_plan *plan, kin_error *error) {
    const review_config *review = &plan->setup->review;
    KIN_OWNED const row_class **large = kin_allocate(plan->set->class_count, sizeof(const row_class *));
    plan->classes = kin_allocate(plan->set->class_count, sizeof(const row_class *));
    KIN_CLEANUP(kin_random_close) gsl_rng generator = {0};
    if (!large || !plan->classes || !random_open(&generator, plan->setup->seed, "classes to review"))
        return KIN_FAIL_MEMORY(error);
    size_t large_count = 0;
    for (const row_class *each = plan->set->classes; each < plan->set->classes + plan->set->class_count; each++)
        if (each->size > review->example_count)
            large[large_count++] = each;
        else if (!plan->set->every_class)
            return KIN_FAIL(error, KIN_ERROR_INPUT, "%zu examples leave nothing to find: class '%s' has %zu rows",
                            review->example_count, each->label, each->size);
    if (large_count == 0)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%zu examples leave nothing to find: none of the %zu classes is larger",
                        review->example_count, plan->set->class_count);
    plan->small_class_count = plan->set->class_count - large_count;
    plan->class_count = kin_min(large_count, review->most_classes);
    gsl_ran_choose(&generator, plan->classes, plan->class_count, large, large_count, sizeof(const row_class *));
    return KIN_OK;
}

/* A reviewer who errs is tried with the first sampling only. */
static kin_status list_strategies(review_plan *plan, kin_error *error) {
    const review_config *review = &plan->setup->review;
    const method_list *methods = &review->methods;
    plan->strategies =
        kin_allocate(methods->count, (review->sampling_count + review->error_rates.count) * sizeof(strategy));
    if (!plan->strategies)
        return KIN_FAIL_MEMORY(error);
    for (size_t i = 0; i < methods->count; i++)
        for (size_t j = 0; j < review->sampling_count; j++)
            plan->strategies[plan->strategy_count++] = (strategy){methods->items[i], review->samplings[j], 0};
    plan->screening_strategy_count = plan->strategy_count;
    for (const double *rate = review->error_rates.items; rate < review->error_rates.items + review->error_rates.count;
         rate++)
        for (size_t i = 0; *rate > 0 && i < methods->count; i++)
            plan->strategies[plan->strategy_count++] = (strategy){methods->items[i], review->samplings[0], *rate};
    return KIN_OK;
}

kin_status review_plan_open(const config *setup, const dataset *set, review_plan *plan, kin_error *error) {
    *plan = (review_plan){.setup = setup, .set = set};
    KIN_TRY(settings_blame(&setup->typed, KEY_REVIEW_EXAMPLES, choose_classes(plan, error), error));
    return list_strategies(plan, error);
}

void review_plan_free(review_plan *plan) {
    free(plan->classes);
    free(plan->strategies);
    free(plan->outcomes);
    free(plan->rows_read);
    *plan = (review_plan){0};
}

bool is_checked(const review_plan *plan, size_t strategy_index, size_t step) {
    const review_config *review = &plan->setup->review;
    return review->check_sizes.count && strategy_index == 0 && (step == 0 || step + 1 == review->answers.count);
}

/* ---- One review ---- */

typedef struct {
    const review_plan *plan;
    const strategy *tried;
    const row_class *wanted;
    size_t run;
    size_t positives; /* the rows of the class that are not examples */
    bool *is_wanted;  /* by row */
    kin_query *query;
    kin_options *options;
    kin_result *result; /* of the last search */
    size_t answer_count;
} session;

static void close_session(session *current) {
    free(current->is_wanted);
    kin_query_free(current->query);
    kin_options_free(current->options);
    kin_result_free(current->result);
}

/* The examples are those that the protocol draws for the same class, M and run. */
static kin_status open_session(const review_plan *plan, size_t number, size_t runs, size_t strategy_count,
                               session *current, kin_error *error) {
    const size_t draw = number / strategy_count, example_count = plan->setup->review.example_count;
    const series drawn = {plan->classes[draw / runs], example_count};
    *current = (session){.plan = plan,
                         .tried = &plan->strategies[number % strategy_count],
                         .wanted = drawn.wanted,
                         .run = draw % runs,
                         .positives = drawn.wanted->size - example_count,
                         .is_wanted = mark_class(plan->set, drawn.wanted)};
    KIN_OWNED size_t *shuffled = shuffle_class(plan->setup->seed, &drawn, current->run);
    if (!shuffled || !current->is_wanted)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(config_search_options(plan->setup, current->tried->method, &current->options, error));
    KIN_TRY(kin_options_set(current->options, "sampling", current->tried->sampling, error));
    KIN_TRY(kin_query_create(plan->set->data, &current->query, error));
    return kin_query_add_rows(current->query, KIN_EXAMPLE, shuffled, example_count, error);
}

/* Searches with the answers so far. The result has at least one question, unless every row is answered. */
static kin_status search(session *current, size_t question_count, kin_error *error) {
    kin_result_free(kin_take(&current->result));
    KIN_TRY(set_number_option(current->options, "ask", (double)question_count, error));
    kin_status status = kin_search(current->query, current->options, &current->result, error);
    const size_t known = current->plan->setup->review.example_count + current->answer_count;
    if (status == KIN_OK && current->result->ask_count == 0 && known < current->plan->set->rows)
        status = KIN_FAIL(error, KIN_ERROR_INPUT, "it asks no question, though rows are left");
    if (status != KIN_OK)
        kin_error_prefix(error, "%s: %s on class '%s' after %zu answers", current->plan->setup->name,
                         current->tried->method->name, current->wanted->label, current->answer_count);
    return status;
}

/* A mistake depends on the draw and the row alone, so every method meets the same reviewer. */
static kin_role answer_about(const session *current, size_t row) {
    const char *label = current->wanted->label;
    const uint64_t place[] = {current->run, row};
    const uint64_t hash = XXH64(place, sizeof place, XXH64(label, strlen(label), current->plan->setup->seed));
    const bool errs = kin_uniform(0, hash) < current->tried->error_rate;
    return current->is_wanted[row] != errs ? KIN_YES : KIN_NO;
}

static kin_status answer_questions(session *current, kin_error *error) {
    const kin_result *result = current->result;
    for (size_t i = 0; i < result->ask_count; i++)
        KIN_TRY(kin_query_add_rows(current->query, answer_about(current, result->ask[i]), &result->ask[i], 1, error));
    current->answer_count += result->ask_count;
    return KIN_OK;
}

/* A round is cut short where that lets the review stop at one of the config's numbers of answers. */
static size_t next_round_size(const session *current) {
    const review_config *review = &current->plan->setup->review;
    for (size_t step = 0; step < review->answers.count; step++)
        if ((size_t)review->answers.items[step] > current->answer_count)
            return kin_min(review->round_size, (size_t)review->answers.items[step] - current->answer_count);
    return review->round_size;
}

static void judge_result(const session *current, review_outcome *found) {
    const kin_result *result = current->result;
    *found = (review_outcome){.retrieved = result->count,
                              .positives = current->positives,
                              .yes_count = result->yes_count,
                              .estimated_precision = result->estimated_precision,
                              .estimated_recall = result->estimated_recall};
    for (size_t i = 0; i < result->count; i++)
        found->true_positives += current->is_wanted[result->rows[i]];
}

static void free_check_at(kin_check **check) {
    kin_check_free(*check);
}

/* The reviewer answers a random sample. Those answers go to the check alone, so the review goes on unchanged. */
static kin_status run_checks(const session *current, review_outcome *found, kin_error *error) {
    const numbers *sizes = &current->plan->setup->review.check_sizes;
    const double true_positives = (double)found->true_positives;
    for (size_t i = 0; i < sizes->count; i++) {
        KIN_CLEANUP(free_check_at) kin_check *check = NULL;
        KIN_TRY(
            kin_check_draw(current->query, current->options, current->result, (size_t)sizes->items[i], &check, error));
        KIN_OWNED size_t *rows = kin_allocate(check->count, sizeof *rows);
        if (!rows)
            return KIN_FAIL_MEMORY(error);
        for (kin_role answer = KIN_YES; answer <= KIN_NO; answer++) {
            size_t count = 0;
            for (size_t j = 0; j < check->count; j++)
                if (answer_about(current, check->rows[j]) == answer)
                    rows[count++] = check->rows[j];
            KIN_TRY(kin_check_add_rows(check, answer, rows, count, error));
        }
        found->checks[i] = (check_outcome){
            .precision = {found->retrieved ? true_positives / (double)found->retrieved : NAN, check->precision},
            .recall = {true_positives / (double)found->positives, check->recall}};
    }
    return KIN_OK;
}

kin_status simulate_review(const void *context, size_t number, void *record, kin_error *error) {
    const review_plan *plan = context;
    const review_config *review = &plan->setup->review;
    review_outcome *outcomes = record;
    KIN_CLEANUP(close_session) session current = {0};
    KIN_TRY(open_session(plan, number, review->runs, plan->strategy_count, &current, error));
    KIN_TRY(search(&current, next_round_size(&current), error));
    for (size_t step = 0; step < review->answers.count; step++) {
        /* There are no questions once every row is answered. */
        while (current.answer_count < (size_t)review->answers.items[step] && current.result->ask_count > 0) {
            KIN_TRY(answer_questions(&current, error));
            KIN_TRY(search(&current, next_round_size(&current), error));
        }
        judge_result(&current, &outcomes[step]);
        if (is_checked(plan, number % plan->strategy_count, step))
            KIN_TRY(run_checks(&current, &outcomes[step], error));
    }
    return KIN_OK;
}

kin_status simulate_screening(const void *context, size_t number, void *record, kin_error *error) {
    const review_plan *plan = context;
    const review_config *review = &plan->setup->review;
    uint64_t *rows_read = record;
    KIN_CLEANUP(close_session) session current = {0};
    KIN_TRY(open_session(plan, number, review->recall_runs, plan->screening_strategy_count, &current, error));
    for (size_t found = 0;;) {
        const size_t grown = (size_t)fmin(ROUND_GROWTH * (double)current.answer_count, LARGEST_ROUND);
        KIN_TRY(search(&current, kin_max(review->round_size, grown), error));
        for (size_t i = 0; i < current.result->ask_count; i++) {
            found += current.is_wanted[current.result->ask[i]];
            *rows_read = current.answer_count + i + 1;
            if ((double)found / (double)current.positives >= review->recall)
                return KIN_OK;
        }
        KIN_TRY(answer_questions(&current, error));
    }
}
