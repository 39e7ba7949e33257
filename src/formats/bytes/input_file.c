#include "formats/bytes/input_file.h"

#include <string.h>
#include <strings.h>

#include "formats/bytes/unsupported.h"

/* How much of a file is at hand for telling its format. */
enum { HEAD_SIZE = 4096 };

static bool ends_with(const char *path, size_t length, const char *ending) {
    const size_t size = strlen(ending);
    return length >= size && strncasecmp(path + length - size, ending, size) == 0;
}

static bool is_named_gzip(const char *path) {
    return ends_with(path, strlen(path), ".gz");
}

bool kin_has_extension(const char *path, const char *extension) {
    return ends_with(path, strlen(path) - (is_named_gzip(path) ? strlen(".gz") : 0), extension);
}

bool kin_begins_with_count(const char *path) {
    static const char *const EXTENSIONS[] = {".fvecs", ".bvecs", ".ivecs", ".fbin", ".u8bin", ".i8bin"};
    for (size_t i = 0; i < KIN_COUNT(EXTENSIONS); i++)
        if (kin_has_extension(path, EXTENSIONS[i]))
            return true;
    return false;
}

kin_status kin_reading_begin(kin_reading *reading, kin_error *error) {
    const bool has_signature = !kin_begins_with_count(reading->path);
    KIN_TRY(kin_source_open(reading->path, &reading->source, error));
    reading->source.stop_flag = reading->options ? reading->options->stop_flag : NULL;
    if (has_signature || is_named_gzip(reading->path))
        KIN_TRY(kin_source_gunzip(&reading->source, error));
    KIN_TRY(kin_source_peek(&reading->source, HEAD_SIZE, error));
    return has_signature ? kin_refuse_unsupported(reading, error) : KIN_OK;
}

/* A marker may be text in a cell, so it is blamed only once the file has failed for some reason. */
static void blame_merge_conflict(const kin_source *source, kin_error *error) {
    const size_t line = kin_source_conflict_line(source);
    if (line > 0)
        kin_error_prefix(error, "line %zu has a git conflict marker (<<<<<<<); resolve the conflict. The fault was",
                         line);
}

kin_status kin_reading_end(kin_reading *reading, kin_status status, kin_error *error) {
    const bool opened = reading->source.ended || reading->source.pull;
    const kin_source *file = &reading->source;
    while (file->inner)
        file = file->inner;
    /* Whatever was made of a file that was rewritten meanwhile means nothing. This message names the file itself. */
    const kin_status rewritten = kin_mapping_unchanged(&file->mapping, error);
    if (rewritten != KIN_OK) {
        kin_source_close(&reading->source);
        return rewritten;
    }
    if (status == KIN_OK && reading->table && kin_source_is_legacy(&reading->source))
        status = kin_table_note(reading->table, error, "text read as Windows-1252");
    if (status == KIN_ERROR_INPUT && !reading->sink_failed)
        blame_merge_conflict(&reading->source, error);
    if (status != KIN_OK && status != KIN_ERROR_STOPPED && opened && !reading->sink_failed)
        kin_error_prefix(error, "%s", strcmp(reading->path, "-") == 0 ? "standard input" : reading->path);
    kin_source_close(&reading->source);
    return status;
}

const char *kin_reading_array(const kin_reading *reading) {
    return reading->used_array ? reading->used_array : reading->options->array;
}

void kin_reading_use_array(kin_reading *reading) {
    reading->used_array = kin_reading_array(reading);
    reading->options_without_array = *reading->options;
    reading->options_without_array.array = NULL;
    reading->options = &reading->options_without_array;
}
