/* All the results under one folder. docs/config.md describes the layout. */
#ifndef KIN_RESULTS_STUDY_H
#define KIN_RESULTS_STUDY_H

#include "results/results.h"

typedef struct {
    collection own;      /* RESULTS/NAME, or RESULTS itself */
    collection *folders; /* RESULTS/FOLDER/NAME, in the order of the folders' names */
    size_t folder_count;
    collection models;     /* RESULTS/models/MODEL/NAME: the data set NAME as other models embed it */
    collection embeddings; /* RESULTS/embeddings/RUN/NAME: embeddings of NAME that are as good as its own */
} study;

/* Call study_free afterwards, even after a failure. */
kin_status study_read(const char *folder, study *all, kin_error *error);
void study_free(study *all);

/* The collection of this subfolder, or NULL. */
const collection *find_folder(const study *all, const char *name);
/* The data set NAME or FOLDER/NAME, or NULL. `home` receives its collection. */
const result_set *find_set(const study *all, const char *path, const collection **home);

#endif
