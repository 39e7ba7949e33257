#include "harness/dataset.h"

#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "base/handles.h"
#include "base/json.h"
#include "formats/table/table.h"
#include "harness/labels.h"

static kin_status open_data(const config *setup, dataset *set, size_t *label_column, kin_error *error) {
    static const config_key passed_on[] = {KEY_LABEL_COLUMN, KEY_ARRAY,   KEY_COLUMNS,   KEY_IGNORE,
                                           KEY_ID_COLUMN,    KEY_MISSING, KEY_CATEGORIES};
    KIN_CLEANUP(kin_options_free_at) kin_options *options = NULL;
    KIN_TRY(kin_options_create(&options, error));
    for (size_t i = 0; i < KIN_COUNT(passed_on); i++)
        KIN_TRY(config_pass_on(setup, passed_on[i], options, error));
    const char *column = settings_text(&setup->typed, KEY_LABEL_COLUMN);
    KIN_OWNED char *vectors = config_path(setup, KEY_VECTORS);
    KIN_OWNED char *labels = column ? NULL : config_path(setup, KEY_LABELS);
    if (!vectors || (!column && !labels))
        return KIN_FAIL_MEMORY(error);
    if (labels)
        KIN_TRY(kin_options_set(options, "labels", labels, error));
    kin_status status = kin_data_open(vectors, options, &set->data, error);
    const bool labels_failed = status != KIN_OK && labels && strstr(error->message, labels) == error->message;
    if (status == KIN_OK && column)
        status = kin_data_find_text(set->data, column, label_column, error);
    /* The file's labels are the last column. The data may have one of the same name. */
    for (size_t each = 0; status == KIN_OK && labels && kin_data_text_name(set->data, each); each++)
        *label_column = each;
    return settings_blame(&setup->typed, labels_failed ? KEY_LABELS : KEY_VECTORS, status, error);
}

static uint64_t checksum(const dataset *set, size_t label_column) {
    const size_t row_bytes = kin_data_dimensions(set->data) * sizeof(float);
    uint64_t hash = 0;
    for (size_t row = 0; row < set->rows; row++) {
        const char *label = kin_data_text(set->data, label_column, row);
        hash = XXH64(label, strlen(label), XXH64(kin_data_vector(set->data, row), row_bytes, hash));
    }
    return hash;
}

static kin_status read_stand_in(const config *setup, dataset *set, kin_error *error) {
    if (!settings_text(&setup->typed, KEY_ABOUT))
        return KIN_OK;
    KIN_OWNED char *path = config_path(setup, KEY_ABOUT);
    KIN_OWNED char *text = NULL;
    if (!path)
        return KIN_FAIL_MEMORY(error);
    KIN_TRY(kin_text_read(path, &text, error));
    json_error_t fault;
    json_auto_t *about = NULL;
    KIN_TRY(kin_json_parse(text, strlen(text), 0, &about, &fault, error));
    if (!about)
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: line %d: %s", path, fault.line, fault.text);
    const json_t *stand_in = json_object_get(about, "stand_in");
    if (!stand_in || json_is_null(stand_in))
        return KIN_OK;
    if (!json_is_string(stand_in))
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: \"stand_in\" must be a model's name or null", path);
    set->stand_in = strdup(json_string_value(stand_in));
    return set->stand_in ? KIN_OK : KIN_FAIL_MEMORY(error);
}

kin_status dataset_open(const config *setup, dataset *set, kin_error *error) {
    *set = (dataset){0};
    const settings *typed = &setup->typed;
    size_t label_column = 0;
    KIN_TRY(open_data(setup, set, &label_column, error));
    set->rows = kin_data_rows(set->data);
    set->checksum = checksum(set, label_column);
    KIN_TRY(settings_blame(typed, KEY_CLASS, choose_classes(set, label_column, settings_text(typed, KEY_CLASS), error),
                           error));
    return settings_blame(typed, KEY_ABOUT, read_stand_in(setup, set, error), error);
}

void dataset_free(dataset *set) {
    kin_data_free(set->data);
    free(set->classes);
    free(set->stand_in);
    free(set->grouped_rows);
    kin_words_free(&set->notes);
    *set = (dataset){0};
}
