/* kinscan plot */
#include "base/memory.h"
#include "cli/command.h"
#include "figures/figures.h"
#include "output/escape.h"

static kin_status plot(const invocation *call, kin_error *error) {
    const char *out = flag_value(call, "out") ? flag_value(call, "out") : "plots";
    if (!*out)
        return KIN_FAIL(error, KIN_ERROR_CALL, "--out needs the name of a folder");
    KIN_CLEANUP(study_free) study all = {0};
    KIN_TRY(study_read(call->operands.count ? call->operands.items[0] : "results", &all, error));
    size_t count = 0;
    KIN_TRY(draw_figures(&all, out, &count, error));
    print_note("drew %zu figures in %s, as PNG, SVG and PDF", count, out);
    return KIN_OK;
}

static const flag plot_flags[] = {
    {"out", "DIR", "where the figures go (default: plots)", 'o'},
    {0},
};

const command plot_command = {
    .name = "plot",
    .usage = "[RESULTS] [flags]",
    .summary = "draw the figures for a results folder (default: results)",
    .flags = (const flag *const[]){plot_flags, NULL},
    .most_operands = 1,
    .run = plot,
};
