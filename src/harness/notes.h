/* What a user should know before a run starts. */
#ifndef KIN_HARNESS_NOTES_H
#define KIN_HARNESS_NOTES_H

#include "harness/experiment.h"

/* Tells of doubtful labels, and of what the config asks for that cannot be done with these methods or this data. */
void print_experiment_notes(const experiment *work);

#endif
