#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for renameat2 */
#include "harness/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/words.h"

static bool is_result(const char *name) {
    for (result_file file = 0; file < FILE_COUNT; file++)
        if (strcmp(name, result_files[file].name) == 0)
            return true;
    return false;
}

static kin_status remove_or_move_home(const char *from, const char *name, const char *home, kin_error *error) {
    KIN_OWNED char *source = kin_format("%s/%s", from, name);
    KIN_OWNED char *target = kin_format("%s/%s", home, name);
    if (!source || !target)
        return KIN_FAIL_MEMORY(error);
    if (is_result(name))
        return unlink(source) == 0 ? KIN_OK : KIN_FAIL_SYSTEM(error, source, "remove");
    struct stat about;
    if (lstat(target, &about) == 0)
        return KIN_FAIL(error, KIN_ERROR_SYSTEM, "%s: belongs in %s, which has a file of that name; remove one of them",
                        source, home);
    KIN_TRY(make_folder(home, error));
    return rename(source, target) == 0 ? KIN_OK : KIN_FAIL_SYSTEM(error, source, "move");
}

/* Removes a folder of old or unfinished results, if it exists. The user's own files in it go back to `home`. */
static kin_status remove_results(const char *path, const char *home, kin_error *error) {
    DIR *listing = opendir(path);
    if (!listing)
        return errno == ENOENT ? KIN_OK : KIN_FAIL_SYSTEM(error, path, "list");
    kin_status status = KIN_OK;
    for (const struct dirent *entry; status == KIN_OK && (entry = readdir(listing));)
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
            status = remove_or_move_home(path, entry->d_name, home, error);
    closedir(listing);
    KIN_TRY(status);
    return rmdir(path) == 0 ? KIN_OK : KIN_FAIL_SYSTEM(error, path, "remove");
}

static kin_status tidy(const results_folder *folder, kin_error *error) {
    if (access(folder->path, F_OK) != 0 && access(folder->previous, F_OK) == 0 &&
        rename(folder->previous, folder->path) != 0)
        return KIN_FAIL_SYSTEM(error, folder->previous, "move");
    KIN_TRY(remove_results(folder->previous, folder->path, error));
    return remove_results(folder->staging, folder->path, error);
}

kin_status folder_open(const char *out, const config *setup, results_folder *folder, kin_error *error) {
    const char *name = setup->name;
    *folder = (results_folder){.path = kin_format("%s/%s", out, name),
                               .staging = kin_format("%s/.work/%s/new", out, name),
                               .previous = kin_format("%s/.work/%s/old", out, name)};
    KIN_OWNED char *work_folder = kin_format("%s/.work/%s", out, name);
    if (!folder->path || !folder->staging || !folder->previous || !work_folder)
        return KIN_FAIL_MEMORY(error);
    struct stat about;
    if (lstat(folder->path, &about) == 0 && !S_ISDIR(about.st_mode))
        return KIN_FAIL(error, KIN_ERROR_INPUT, "%s: is a file or a link, so the results cannot go there",
                        folder->path);
    KIN_TRY(make_folder(work_folder, error));
    KIN_TRY(journal_open(work_folder, "journal", &folder->logs[PART_PROTOCOL], error));
    if (has_part(setup, PART_REVIEW))
        KIN_TRY(journal_open(work_folder, "review-journal", &folder->logs[PART_REVIEW], error));
    return tidy(folder, error);
}

static kin_status sync_folder(const char *path, kin_error *error) {
    const int descriptor = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    const bool synced = descriptor >= 0 && (fsync(descriptor) == 0 || errno == EINVAL);
    const kin_status status = synced ? KIN_OK : KIN_FAIL_SYSTEM(error, path, "write");
    if (descriptor >= 0)
        close(descriptor);
    return status;
}

static bool change_places(const results_folder *folder) {
    if (renameat2(AT_FDCWD, folder->staging, AT_FDCWD, folder->path, RENAME_EXCHANGE) == 0)
        return true;
    return (rename(folder->path, folder->previous) == 0 || errno == ENOENT) &&
           rename(folder->staging, folder->path) == 0;
}

kin_status folder_publish(const results_folder *folder, kin_error *error) {
    KIN_TRY(sync_folder(folder->staging, error));
    if (!change_places(folder))
        return KIN_FAIL_SYSTEM(error, folder->path, "replace");
    return tidy(folder, error);
}

void folder_close(results_folder *folder) {
    if (folder->logs[PART_PROTOCOL].locked)
        tidy(folder, NULL);
    for (experiment_part part = 0; part < PART_COUNT; part++)
        journal_close(&folder->logs[part]);
    free(folder->path);
    free(folder->staging);
    free(folder->previous);
    *folder = (results_folder){0};
}
