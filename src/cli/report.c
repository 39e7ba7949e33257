/* kinscan report */
#include "report/report.h"
#include "base/file.h"
#include "base/memory.h"
#include "cli/command.h"

static kin_status report(const invocation *call, kin_error *error) {
    KIN_CLEANUP(study_free) study all = {0};
    KIN_TRY(study_read(call->operands.count ? call->operands.items[0] : "results", &all, error));
    /* In memory first, so that a faulty claim leaves no half report. */
    KIN_OWNED char *text = NULL;
    size_t length = 0;
    FILE *buffer = open_memstream(&text, &length);
    if (!buffer)
        return KIN_FAIL_MEMORY(error);
    const kin_status status = write_report(buffer, &all, flag_value(call, "claims"), flag_value(call, "plots"), error);
    if (fclose(buffer) != 0)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(status);
    const char *out = flag_value(call, "out");
    KIN_CLEANUP(kin_output_close) kin_output file = {0};
    if (out)
        KIN_TRY(kin_output_open(out, &file, error));
    fwrite(text, 1, length, out ? file.stream : stdout);
    return out ? kin_output_commit(&file, error) : KIN_OK;
}

static const flag report_flags[] = {
    {"claims", "FILE", "give a verdict on each claim in this CSV file", 0},
    {"plots", "DIR", "show the figures in this folder, as seen from the report", 0},
    {"out", "FILE", "write here and not to standard output", 'o'},
    {0},
};

const command report_command = {
    .name = "report",
    .usage = "[RESULTS] [flags]",
    .summary = "sum up a results folder (default: results) in Markdown",
    .flags = (const flag *const[]){report_flags, NULL},
    .most_operands = 1,
    .run = report,
};
