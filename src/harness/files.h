/* The files of one data set's results. */
#ifndef KIN_HARNESS_FILES_H
#define KIN_HARNESS_FILES_H

#include "base/error.h"

/* The two parts of an experiment can be run apart, so each has its own files, manifest and journal. The protocol's part
 * includes the ablations and the sweep. */
typedef enum { PART_PROTOCOL, PART_REVIEW, PART_COUNT } experiment_part;

typedef enum {
    FILE_SUMMARY,
    FILE_K,
    FILE_K_ROWS,
    FILE_EQUAL_SIZE,
    FILE_ALPHA_MAX,
    FILE_ALPHA,
    FILE_PREVALENCE,
    FILE_MIRROR,
    FILE_SWEEP,
    FILE_DIFFERENCES,
    FILE_ESTIMATES,
    FILE_TRUST,
    FILE_RELIABILITY,
    FILE_TIMES,
    FILE_DATASET, /* a result_set holds the files up to here */
    FILE_RUNS,
    FILE_DRAWS,
    FILE_MIRROR_AXES,
    FILE_MANIFEST,
    FILE_REVIEW,
    FILE_REVIEW_RUNS,
    FILE_SCREENING,
    FILE_CHECKS,
    FILE_REVIEW_MANIFEST,
    FILE_COUNT
} result_file;

typedef struct {
    const char *name;
    const char *setting; /* the column that an ablation varies, or NULL */
    experiment_part part;
} file_info;

extern const file_info result_files[FILE_COUNT];

/* Creates a folder, and those above it that are missing. */
kin_status make_folder(const char *path, kin_error *error);

#endif
