#include "harness/files.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"

const file_info result_files[FILE_COUNT] = {
    [FILE_SUMMARY] = {"summary.csv", NULL, PART_PROTOCOL},
    [FILE_K] = {"ablation-k.csv", "k", PART_PROTOCOL},
    [FILE_K_ROWS] = {"ablation-k-rows.csv", "k_rows", PART_PROTOCOL},
    [FILE_EQUAL_SIZE] = {"ablation-equal-size.csv", NULL, PART_PROTOCOL},
    [FILE_ALPHA_MAX] = {"ablation-alpha-max.csv", "alpha_max", PART_PROTOCOL},
    [FILE_ALPHA] = {"ablation-alpha.csv", "alpha", PART_PROTOCOL},
    [FILE_PREVALENCE] = {"ablation-prevalence.csv", "prevalence", PART_PROTOCOL},
    [FILE_MIRROR] = {"ablation-mirror.csv", "mirror", PART_PROTOCOL},
    [FILE_SWEEP] = {"sweep.csv", NULL, PART_PROTOCOL},
    [FILE_DIFFERENCES] = {"differences.csv", NULL, PART_PROTOCOL},
    [FILE_ESTIMATES] = {"estimated-recall.csv", NULL, PART_PROTOCOL},
    [FILE_TRUST] = {"trust.csv", NULL, PART_PROTOCOL},
    [FILE_RELIABILITY] = {"reliability.csv", "bin", PART_PROTOCOL},
    [FILE_TIMES] = {"times.csv", NULL, PART_PROTOCOL},
    [FILE_DATASET] = {"dataset.csv", NULL, PART_PROTOCOL},
    [FILE_RUNS] = {"runs.csv", NULL, PART_PROTOCOL},
    [FILE_DRAWS] = {"draws.csv", NULL, PART_PROTOCOL},
    [FILE_MIRROR_AXES] = {"mirror-axes.csv", NULL, PART_PROTOCOL},
    [FILE_MANIFEST] = {"manifest.json", NULL, PART_PROTOCOL},
    [FILE_REVIEW] = {"review.csv", NULL, PART_REVIEW},
    [FILE_REVIEW_RUNS] = {"review-runs.csv", NULL, PART_REVIEW},
    [FILE_SCREENING] = {"review-recall.csv", NULL, PART_REVIEW},
    [FILE_CHECKS] = {"review-check.csv", NULL, PART_REVIEW},
    [FILE_REVIEW_MANIFEST] = {"review-manifest.json", NULL, PART_REVIEW},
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
