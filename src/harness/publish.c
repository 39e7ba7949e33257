#include "harness/publish.h"

#include <errno.h>
#include <unistd.h>

#include "base/file.h"
#include "base/memory.h"
#include "harness/review_tables.h"
#include "harness/tables.h"

static bool is_manifest(result_file file) {
    return file == FILE_MANIFEST || file == FILE_REVIEW_MANIFEST;
}

static bool has_file(const experiment *work, result_file file) {
    const experiment_part part = result_files[file].part;
    if (!has_part(&work->setup, part))
        return file == FILE_DATASET;
    return is_manifest(file) || (part == PART_REVIEW ? has_review_table(work, file) : has_table(work, file));
}

static kin_status write_file(FILE *stream, const experiment *work, result_file file, const run_facts *facts,
                             kin_error *error) {
    const experiment_part part = result_files[file].part;
    if (is_manifest(file))
        return write_manifest(stream, work, part, &facts[part], error);
    return (part == PART_REVIEW ? write_review_table : write_table)(stream, work, file, error);
}

static kin_status copy_file(FILE *stream, const char *path, kin_error *error) {
    KIN_CLEANUP(kin_stream_close_at) FILE *source = fopen(path, "re");
    if (!source)
        return KIN_FAIL_SYSTEM(error, path, "open");
    char bytes[BUFSIZ];
    while (!feof(source) && !ferror(source))
        fwrite(bytes, 1, fread(bytes, 1, sizeof bytes, source), stream);
    return ferror(source) ? KIN_FAIL_SYSTEM(error, path, "read") : KIN_OK;
}

static kin_status stage_file(const experiment *work, result_file file, const run_facts *facts,
                             const results_folder *folder, kin_error *error) {
    KIN_OWNED char *path = kin_format("%s/%s", folder->staging, result_files[file].name);
    KIN_OWNED char *old_path = kin_format("%s/%s", folder->path, result_files[file].name);
    if (!path || !old_path)
        return KIN_FAIL_MEMORY(error);
    const bool is_new = has_file(work, file);
    const bool is_kept = work->setup.review.only && result_files[file].part == PART_PROTOCOL &&
                         (access(old_path, F_OK) == 0 || errno != ENOENT);
    if (!is_new && !is_kept)
        return KIN_OK;
    FILE *stream = fopen(path, "we");
    if (!stream)
        return KIN_FAIL_SYSTEM(error, path, "create");
    kin_status status = is_new ? write_file(stream, work, file, facts, error) : copy_file(stream, old_path, error);
    if (status == KIN_OK && (fflush(stream) != 0 || ferror(stream) || fsync(fileno(stream)) != 0))
        status = KIN_FAIL_SYSTEM(error, path, "write");
    if (fclose(stream) != 0 && status == KIN_OK)
        status = KIN_FAIL_SYSTEM(error, path, "write");
    return status;
}

kin_status publish_results(const experiment *work, const run_facts facts[PART_COUNT], const results_folder *folder,
                           kin_error *error) {
    KIN_TRY(make_folder(folder->staging, error));
    /* Backwards, so that an unfinished folder lacks summary.csv, by which readers know a set of results. */
    for (int file = FILE_COUNT - 1; file >= FILE_SUMMARY; file--)
        KIN_TRY(stage_file(work, file, facts, folder, error));
    return folder_publish(folder, error);
}
