/* kinscan search. Nothing is printed until every query set has its result. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/handles.h"
#include "cli/check.h"
#include "cli/options.h"
#include "cli/query_sets.h"
#include "figures/gnuplot.h"
#include "figures/score_plot.h"
#include "output/escape.h"
#include "output/sentences.h"
#include "search/methods.h"

static const char *const format_names[] = {"table", "csv", "json", "rows", "questions"};
static findings_writer *const writers[] = {show_as_table, show_as_csv, show_as_json, show_as_rows, show_as_questions};

typedef struct {
    finding *items;
    size_t count;
} findings;

static void free_findings(findings *all) {
    for (size_t i = 0; i < all->count; i++)
        finding_free(&all->items[i]);
    free(all->items);
}

static kin_status find(const invocation *call, const kin_options *options, const query_set *set, finding *found,
                       kin_error *error) {
    KIN_CLEANUP(kin_query_free_at) kin_query *query = NULL;
    KIN_TRY(kin_query_create(found->data, &query, error));
    const kin_status status = query_set_apply(set, options, query, error);
    if (status != KIN_OK) {
        kin_error_prefix(error, "searching %s", call->operands.items[0]);
        return status;
    }
    KIN_TRY(kin_search(query, options, &found->result, error));
    KIN_TRY(kin_explain(query, options, found->result, &found->explanation, error));
    finding_count_yes_matches(found, query);
    if (flag_value(call, "explain"))
        KIN_TRY(finding_share_reasons(found, call->group, error));
    if (flag_value(call, "check"))
        KIN_TRY(draw_check(call, query, options, found->result, &found->check, error));
    if (flag_value(call, "ask") || found->check)
        KIN_TRY(finding_list_questions(found, query, error));
    if (flag_value(call, "plot") && kin_group_rank(call->group) == 0)
        KIN_TRY(draw_scores(found->result, flag_value(call, "plot"), error));
    return KIN_OK;
}

/* Says on standard error what the chosen format has no place for. */
static void print_the_rest(findings_writer *writer, const finding *found) {
    if (writer == show_as_table || writer == show_as_json)
        return;
    if (found->shares)
        write_reasons(stderr, found);
    if (found->check)
        write_check(stderr, found->check);
    if (found->questions.count > 0 && writer != show_as_questions)
        print_note("the rows to ask about are left out of this format; --format questions lists them");
}

static void print(const invocation *call, findings_writer *writer, const findings *all) {
    writer(stdout, all->items, all->count);
    fflush(stdout); /* so that a terminal shows the notes below the rows */
    for (size_t i = 0; i < all->count; i++) {
        print_the_rest(writer, &all->items[i]);
        print_trust(&all->items[i]);
        if (flag_value(call, "ask") && all->items[i].result->ask_count == 0)
            print_note("there is no row to ask about");
    }
    const kin_result *result = all->items[0].result;
    for (const flag *each = scan_flags; each->name && isnan(result->score); each++)
        if (flag_value(call, each->name))
            print_note("--%s does not change the result of %s; it is for --method scan", each->name, result->method);
}

static kin_status refuse_misuse(const invocation *call, findings_writer *writer, size_t searches, kin_error *error) {
    const char *plot = flag_value(call, "plot"), *ask = flag_value(call, "ask"), *check = flag_value(call, "check");
    const char *for_one_search = plot                                ? "--plot"
                                 : writer == show_as_questions       ? "--format questions"
                                 : flag_value(call, "check-answers") ? "--check-answers"
                                                                     : NULL;
    if (for_one_search && searches > 1)
        return KIN_FAIL(error, KIN_ERROR_CALL, "%s is for one search, and there are %zu", for_one_search, searches);
    if (plot && !gnuplot_format(plot))
        return KIN_FAIL(error, KIN_ERROR_CALL, "--plot needs a name that ends in .png, .svg or .pdf");
    if (ask && check)
        return KIN_FAIL(error, KIN_ERROR_CALL,
                        "give --ask to improve the result or --check to measure it, not both: "
                        "each new answer changes the check's sample");
    if (writer == show_as_questions && !ask && !check)
        return KIN_FAIL(error, KIN_ERROR_CALL, "--format questions needs --ask N or --check N");
    return KIN_OK;
}

static kin_status search(const invocation *call, kin_error *error) {
    size_t format = 0;
    KIN_CLEANUP(kin_options_free_at) kin_options *options = NULL;
    KIN_CLEANUP(query_sets_free) query_sets sets = {0};
    KIN_TRY(choose_format(call, format_names, KIN_COUNT(format_names), &format, error));
    KIN_TRY(options_from_flags(call, &options, error));
    KIN_TRY(query_sets_read(call, &sets, error));
    KIN_TRY(refuse_misuse(call, writers[format], sets.count, error));
    bool has_answers = false;
    for (const query_set *set = sets.items; set < sets.items + sets.count; set++) {
        KIN_TRY(refuse_misused_check(call, set, error));
        has_answers |= set->words[ANSWERS].count > 0;
    }
    /* contrast always gives the plot's curve. The others give it when they rank all rows, with the same matches. */
    if (flag_value(call, "plot") && strcmp(kin_method_chosen(options)->info.name, "contrast") != 0)
        KIN_TRY(kin_options_set(options, "rank_all", "yes", error));

    KIN_CLEANUP(kin_data_free_at) kin_data *data = NULL;
    KIN_TRY(open_operand(call, options, &data, error));
    KIN_CLEANUP(free_findings) findings all = {kin_allocate(sets.count, sizeof(finding)), 0};
    if (!all.items)
        return KIN_FAIL_MEMORY(error);
    for (const query_set *set = sets.items; set < sets.items + sets.count; set++) {
        all.items[all.count] = (finding){.data = data, .name = set->name, .marks_answers = has_answers};
        const kin_status status = find(call, options, set, &all.items[all.count++], error);
        if (status != KIN_OK && set->name)
            kin_error_prefix(error, "%s: line %zu", flag_value(call, "queries"), set->line);
        KIN_TRY(status);
    }
    /* An empty sum fails if another process has failed, so that no result is printed then. */
    KIN_TRY(kin_group_reduce(call->group, NULL, 0, KIN_SUM_UINT32, error));
    KIN_TRY(kin_data_unchanged(data, error));
    if (kin_group_rank(call->group) == 0)
        print(call, writers[format], &all);
    return kin_data_unchanged(data, error); /* the ids and texts were read from the file only now */
}

static const flag output_flags[] = {
    {"format", "NAME", "table (default), csv, json, rows or questions", 'f'},
    {"explain", NULL, "the columns that make the examples stand out, and which each match shares", 0},
    {"plot", "FILE", "draw the scores, the cut and the examples (.png, .svg or .pdf)", 0},
    {"ask", "N", "also list the N rows whose answers would help most", 0},
    {0},
};

const command search_command = {
    .name = "search",
    .usage = "DATA (--rows 3,17,42 | --ids A,B,C | --examples FILE | --queries FILE) [flags]",
    .summary = "find the set that the examples belong to",
    .flags = (const flag *const[]){query_flags, sentence_flags, output_flags, sampling_flags, check_flags, method_flags,
                                   scan_flags, reading_flags, NULL},
    .least_operands = 1,
    .most_operands = 1,
    .spreads = true,
    .run = search,
};
