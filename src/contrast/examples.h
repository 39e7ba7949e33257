/* The examples and the negatives as contrast uses them: as points, and with copies counted once. */
#ifndef KIN_CONTRAST_EXAMPLES_H
#define KIN_CONTRAST_EXAMPLES_H

#include "graph/graph.h"

/* A fit's cost is cubic in their number, so of more examples, or of more negatives, it takes an even spread. */
enum { KIN_MOST_FITTED = 400 };

typedef struct {
    const kin_problem *problem;
    const kin_graph *graph;
    kin_graph *own_graph;
    size_t count, negative_count;
    /* The examples, then the negatives, then the `background_count` references that copy none of those. */
    float *points;
    size_t background_count;
} kin_examples;

/* Gets the graph too, so the whole group calls it. Call kin_examples_free afterwards, even after a failure. */
kin_status kin_examples_prepare(const kin_problem *problem, kin_examples *examples, kin_error *error);
void kin_examples_free(kin_examples *examples);

/* The place among the first `count` points of the one that equals `point`, or `count` if there is none. */
size_t kin_examples_find(const kin_examples *examples, size_t count, const float *point);
/* The points of any rows, for free(). The whole group calls it. */
kin_status kin_examples_fetch_points(const kin_examples *examples, const kin_hits *rows, float **points,
                                     kin_error *error);
/* Ties points that need not be rows of the data. */
kin_status kin_examples_tie(const kin_examples *examples, const float *points, size_t count, kin_ties *ties,
                            kin_error *error);

#endif
