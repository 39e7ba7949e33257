/* kinscan index */
#include "base/handles.h"
#include "cli/options.h"
#include "output/escape.h"
#include "output/progress.h"

static kin_status build_index(const invocation *call, kin_error *error) {
    const char *path = flag_value(call, "out");
    if (!path || !*path)
        return KIN_FAIL(error, KIN_ERROR_CALL, "index needs the name of the file to write: -o FILE.kin");
    KIN_CLEANUP(kin_options_free_at) kin_options *options = NULL;
    KIN_TRY(options_from_flags(call, &options, error));
    const kin_status status = kin_index_build(call->operands.items[0], path, options, show_progress, NULL, error);
    clear_progress();
    KIN_TRY(status);
    KIN_CLEANUP(kin_data_free_at) kin_data *data = NULL;
    KIN_TRY(kin_data_open(path, NULL, &data, error));
    if (*kin_data_summary(data))
        print_note("%s", kin_data_summary(data));
    print_note("wrote %s: %zu rows of %zu dimensions", path, kin_data_rows(data), kin_data_dimensions(data));
    return KIN_OK;
}

static const flag index_flags[] = {
    {"out", "FILE.kin", "the index to write", 'o'},
    {0},
};

const command index_command = {
    .name = "index",
    .usage = "DATA -o FILE.kin [flags]",
    .summary = "write a file that opens at once and is searched much faster",
    .flags = (const flag *const[]){index_flags, reading_flags, NULL},
    .least_operands = 1,
    .most_operands = 1,
    .run = build_index,
};
