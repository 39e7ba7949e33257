/* Opening a file as data, whether it is an index or something that the reader knows. */
#include "base/memory.h"
#include "index/index.h"

const char *kin_version_string(void) {
    return KIN_VERSION;
}

static kin_status load(const char *path, const kin_options *options, kin_data *data, kin_error *error) {
    if (kin_is_index(path))
        KIN_TRY(kin_index_load(path, options, data, error));
    else
        KIN_TRY(kin_data_read_table(path, options, NULL, NULL, &data->table, error));
    return kin_data_complete(data, options, error);
}

kin_status kin_data_open(const char *path, const kin_options *options, kin_data **data, kin_error *error) {
    *data = NULL;
    options = kin_options_or_defaults(options);
    KIN_CLEANUP(kin_data_free_at) kin_data *made = NULL;
    KIN_TRY(kin_data_create(options, &made, error));
    KIN_TRY_READING(&made->table.mapping, load(path, options, made, error), error);
    *data = kin_take(&made);
    return KIN_OK;
}
