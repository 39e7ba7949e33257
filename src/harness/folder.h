/* A data set's results folder, OUT/NAME, which is replaced as a whole or not at all.
 *
 * New files are written in OUT/.work/NAME/new, and the two folders then change places in one step. Files that the
 * user keeps among the results move on to the new folder. */
#ifndef KIN_HARNESS_FOLDER_H
#define KIN_HARNESS_FOLDER_H

#include "harness/config.h"
#include "harness/journal.h"

typedef struct {
    char *path;
    char *staging;
    char *previous;           /* holds the old results for a moment, on a file system that cannot exchange folders */
    journal logs[PART_COUNT]; /* the lock of the protocol's guards all three folders, whichever parts are run */
} results_folder;

/* Takes the lock, and tidies up after an interrupted run. Call folder_close afterwards, even after a failure. */
kin_status folder_open(const char *out, const config *setup, results_folder *folder, kin_error *error);
/* Puts the files in `staging` in the place of the old results. */
kin_status folder_publish(const results_folder *folder, kin_error *error);
void folder_close(results_folder *folder);

#endif
