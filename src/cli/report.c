/* kinscan report */
#include "report/report.h"
#include "base/file.h"
#include "base/memory.h"
#include "cli/command.h"
#include "output/escape.h"

static kin_status write_text(const report_request *request, const char *out, kin_error *error) {
    KIN_OWNED char *text = NULL;
    KIN_TRY(write_report_text(request, &text, error));
    KIN_CLEANUP(kin_output_close) kin_output file = {0};
    if (out)
        KIN_TRY(kin_output_open(out, &file, error));
    fputs(text, out ? file.stream : stdout);
    return out ? kin_output_commit(&file, error) : KIN_OK;
}

static kin_status report(const invocation *call, kin_error *error) {
    const char *out = flag_value(call, "out"), *pages = flag_value(call, "pages");
    if (pages && out)
        return KIN_FAIL(error, KIN_ERROR_CALL, "give --pages for several pages or --out for one file, not both");
    if (pages && !*pages)
        return KIN_FAIL(error, KIN_ERROR_CALL, "--pages needs the name of a folder");
    KIN_CLEANUP(study_free) study all = {0};
    KIN_TRY(study_read(call->operands.count ? call->operands.items[0] : "results", &all, error));
    const report_request request = {&all, flag_value(call, "claims"), flag_value(call, "plots")};
    if (!pages)
        return write_text(&request, out, error);
    size_t count = 0;
    KIN_TRY(write_report_pages(&request, pages, &count, error));
    print_note("wrote %zu page%s; start at %s/README.md", count, count == 1 ? "" : "s", pages);
    return KIN_OK;
}

static const flag report_flags[] = {
    {"claims", "FILE", "give a verdict on each claim in this CSV file", 0},
    {"plots", "DIR", "show the figures in this folder, as seen from the report", 0},
    {"pages", "DIR", "write a short README.md here, with the details on pages of their own", 0},
    {"out", "FILE", "write all of it to this file and not to standard output", 'o'},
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
