/* kinscan search. Nothing is printed until every query set has its answer. */
#include <math.h>
#include <stdlib.h>

#include "base/handles.h"
#include "cli/options.h"
#include "cli/query_sets.h"
#include "figures/gnuplot.h"
#include "figures/score_plot.h"
#include "output/escape.h"
#include "output/finding.h"

static const char *const format_names[] = {"table", "csv", "json", "rows"};
static findings_writer *const writers[] = {show_as_table, show_as_csv, show_as_json, show_as_rows};

typedef struct {
    finding *items;
    size_t count;
} findings;

static void free_findings(findings *all) {
    for (size_t i = 0; i < all->count; i++)
        finding_free(&all->items[i]);
    free(all->items);
}

/* A method that gives no curve gets a search of its own, so that asking for the figure cannot change the result. */
static kin_status plot(const invocation *call, kin_options *options, const kin_query *query, const finding *found,
                       kin_error *error) {
    KIN_CLEANUP(kin_result_free_at) kin_result *ranking = NULL;
    if (found->result->curve_count == 0) {
        KIN_TRY(kin_options_set(options, "rank_all", "yes", error));
        KIN_TRY(kin_search(query, options, &ranking, error));
    }
    if (kin_group_rank(call->group) > 0)
        return KIN_OK;
    return draw_scores(ranking ? ranking : found->result, found->result->count, flag_value(call, "plot"), error);
}

static kin_status find(const invocation *call, kin_options *options, const query_set *set, finding *found,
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
    if (flag_value(call, "explain"))
        KIN_TRY(finding_share_reasons(found, call->group, error));
    return flag_value(call, "plot") ? plot(call, options, query, found, error) : KIN_OK;
}

static void print(const invocation *call, findings_writer *writer, const findings *all) {
    writer(stdout, all->items, all->count);
    fflush(stdout); /* so that a terminal shows the notes below the rows */
    for (size_t i = 0; i < all->count; i++) {
        if (all->items[i].shares && (writer == show_as_csv || writer == show_as_rows))
            write_reasons(stderr, &all->items[i]);
        print_trust(&all->items[i]);
    }
    const kin_result *result = all->items[0].result;
    for (const flag *each = scan_flags; each->name && isnan(result->score); each++)
        if (flag_value(call, each->name))
            print_note("--%s does not change the result of %s; it is for --method scan", each->name, result->method);
}

static kin_status search(const invocation *call, kin_error *error) {
    size_t format = 0;
    KIN_CLEANUP(kin_options_free_at) kin_options *options = NULL;
    KIN_CLEANUP(query_sets_free) query_sets sets = {0};
    KIN_TRY(choose_format(call, format_names, KIN_COUNT(format_names), &format, error));
    KIN_TRY(options_from_flags(call, &options, error));
    KIN_TRY(query_sets_read(call, &sets, error));
    if (flag_value(call, "plot") && sets.count > 1)
        return KIN_FAIL(error, KIN_ERROR_CALL, "--plot draws one search, and there are %zu", sets.count);
    if (flag_value(call, "plot") && !gnuplot_format(flag_value(call, "plot")))
        return KIN_FAIL(error, KIN_ERROR_CALL, "--plot needs a name that ends in .png, .svg or .pdf");

    KIN_CLEANUP(kin_data_free_at) kin_data *data = NULL;
    KIN_TRY(open_operand(call, options, &data, error));
    KIN_CLEANUP(free_findings) findings all = {kin_allocate(sets.count, sizeof(finding)), 0};
    if (!all.items)
        return KIN_FAIL_MEMORY(error);
    for (const query_set *set = sets.items; set < sets.items + sets.count; set++) {
        all.items[all.count] = (finding){.data = data, .name = set->name};
        const kin_status status = find(call, options, set, &all.items[all.count++], error);
        if (status != KIN_OK && set->name)
            kin_error_prefix(error, "%s: line %zu", flag_value(call, "queries"), set->line);
        KIN_TRY(status);
    }
    KIN_TRY(kin_group_reduce(call->group, NULL, 0, KIN_SUM_UINT32, error)); /* has every member come this far? */
    if (kin_group_rank(call->group) == 0)
        print(call, writers[format], &all);
    return KIN_OK;
}

static const flag output_flags[] = {
    {"format", "NAME", "table (default), csv, json or rows", 'f'},
    {"explain", NULL, "the columns that make the examples stand out, and which each match shares", 0},
    {"plot", "FILE", "draw the scores, the cut and the examples (.png, .svg or .pdf)", 0},
    {0},
};

const command search_command = {
    .name = "search",
    .usage = "DATA (--rows 3,17,42 | --ids A,B,C | --examples FILE | --queries FILE) [flags]",
    .summary = "find the set that the examples belong to",
    .flags = (const flag *const[]){query_flags, output_flags, method_flags, scan_flags, reading_flags, NULL},
    .least_operands = 1,
    .most_operands = 1,
    .spreads = true,
    .run = search,
};
