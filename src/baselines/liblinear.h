/* Training a linear SVM with LIBLINEAR, as scikit-learn's LinearSVC does: squared hinge loss and an L2 penalty. */
#ifndef KIN_BASELINES_LIBLINEAR_H
#define KIN_BASELINES_LIBLINEAR_H

#include <linear.h>

#include "base/error.h"

/* A row has a node for each dimension, one for the intercept, and one that marks the end. */
enum { KIN_SVM_EXTRA_NODES = 2 };

typedef struct {
    struct feature_node **rows; /* the positive ones first; a row may be listed more than once */
    size_t count, positive_count, dimensions;
    double positive_cost, negative_cost; /* the SVM's C for one row of each class */
} kin_svm_training;

/* Writes the extra nodes of a row, after its dimensions. */
void kin_svm_end_row(struct feature_node *row, size_t dimensions);
/* Fills a weight for each dimension, and then the intercept. */
kin_status kin_svm_train(const kin_svm_training *training, double *weights, kin_error *error);

#endif
