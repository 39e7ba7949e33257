#include "harness/files.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"

const file_info result_files[FILE_COUNT] = {
    [FILE_SUMMARY] = {"summary.csv", NULL},
    [FILE_K] = {"ablation-k.csv", "k"},
    [FILE_K_ROWS] = {"ablation-k-rows.csv", "k_rows"},
    [FILE_EQUAL_SIZE] = {"ablation-equal-size.csv", NULL},
    [FILE_ALPHA_MAX] = {"ablation-alpha-max.csv", "alpha_max"},
    [FILE_ALPHA] = {"ablation-alpha.csv", "alpha"},
    [FILE_PREVALENCE] = {"ablation-prevalence.csv", "prevalence"},
    [FILE_MIRROR] = {"ablation-mirror.csv", "mirror"},
    [FILE_SWEEP] = {"sweep.csv", NULL},
    [FILE_DIFFERENCES] = {"differences.csv", NULL},
    [FILE_ESTIMATES] = {"estimated-recall.csv", NULL},
    [FILE_TRUST] = {"trust.csv", NULL},
    [FILE_RELIABILITY] = {"reliability.csv", "bin"},
    [FILE_TIMES] = {"times.csv", NULL},
    [FILE_DATASET] = {"dataset.csv", NULL},
    [FILE_RUNS] = {"runs.csv", NULL},
    [FILE_DRAWS] = {"draws.csv", NULL},
    [FILE_MIRROR_AXES] = {"mirror-axes.csv", NULL},
    [FILE_MANIFEST] = {"manifest.json", NULL},
};

kin_status make_folder(const char *path, kin_error *error) {
    for (size_t length = 0; path[length];) {
        length += strspn(path + length, "/");
        length += strcspn(path + length, "/");
        KIN_OWNED char *part = strndup(path, length);
        if (!part)
            return KIN_FAIL_MEMORY(error);
        struct stat about;
        if (mkdir(part, 0777) == 0)
            continue;
        const int cause = errno;
        if (stat(part, &about) == 0 && S_ISDIR(about.st_mode))
            continue;
        errno = cause;
        return KIN_FAIL_SYSTEM(error, part, "create a folder");
    }
    return KIN_OK;
}
