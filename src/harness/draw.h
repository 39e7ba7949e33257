/* One draw of the paper's protocol: choose examples, put them to every trial, count what came back. */
#ifndef KIN_HARNESS_DRAW_H
#define KIN_HARNESS_DRAW_H

#include "harness/experiment.h"

/* The class's rows in an order that depends on seed, label, M and run alone, for free(). The examples come first. */
size_t *shuffle_class(size_t seed, const series *drawn, size_t run);
/* For each row, whether it is in the class. For free(); NULL if memory ran out. */
bool *mark_class(const dataset *set, const row_class *wanted);

/* Fills an outcome for each trial of the pass, whose vectors are `data`. Any number of threads may do so at once. */
kin_status measure_draw(const experiment *work, pass part, const kin_data *data, size_t draw_index, outcome *outcomes,
                        kin_error *error);

/* Judges the first `count` of the `ranked` rows as a result, and all of them as a ranking. */
outcome judge_rows(const size_t *rows, const double *scores, size_t count, size_t ranked, const bool *is_wanted,
                   size_t positives);

#endif
