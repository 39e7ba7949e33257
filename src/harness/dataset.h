/* The vectors of a config, and the classes that it asks for. */
#ifndef KIN_HARNESS_DATASET_H
#define KIN_HARNESS_DATASET_H

#include <stdint.h>

#include "harness/config.h"

typedef struct {
    const char *label;
    const size_t *rows; /* ascending */
    size_t size;
} row_class;

typedef struct {
    kin_data *data;
    size_t rows;
    row_class *classes; /* in the config's order; by label for `all` */
    size_t class_count;
    bool every_class;
    kin_words notes;      /* for the user, on labels that are missing or look alike */
    char *stand_in;       /* the model that stands in for the paper's, or NULL */
    uint64_t checksum;    /* of the vectors and labels as they were read */
    size_t *grouped_rows; /* what the classes' `rows` point into */
} dataset;

/* Call dataset_free afterwards, even after a failure. */
kin_status dataset_open(const config *setup, dataset *set, kin_error *error);
void dataset_free(dataset *set);

#endif
