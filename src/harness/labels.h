/* From a column of labels to the classes that a config asks for. docs/labels.md states the rules. */
#ifndef KIN_HARNESS_LABELS_H
#define KIN_HARNESS_LABELS_H

#include "harness/dataset.h"

/* Fills the classes and notes of a data set whose data is open. `wanted` is a label, a list of them, or "all". */
kin_status choose_classes(dataset *set, size_t label_column, const char *wanted, kin_error *error);

#endif
