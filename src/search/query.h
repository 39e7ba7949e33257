/* What a kin_query holds, and the problem that it poses. */
#ifndef KIN_SEARCH_QUERY_H
#define KIN_SEARCH_QUERY_H

#include "data/problem.h"

enum { KIN_MARK_EXAMPLE = 1, KIN_MARK_NEGATIVE = 2, KIN_MARK_ABSENT = 4 };

typedef struct {
    size_t *items;
    size_t count, capacity;
} kin_rows;

struct kin_query {
    const kin_data *data;
    kin_vectors examples, negatives;
    kin_rows example_rows, absent;
    unsigned char *marks;               /* of every row, whatever the slice */
    kin_plane *background, *candidates; /* as in kin_problem, but with the answered rows */
    kin_words notes;                    /* for the user; every result of this query repeats them */
};

/* A problem with what it owns. */
typedef struct {
    kin_problem problem;
    kin_options options;
    kin_moments *moments;
} kin_posed;

/* Call kin_posed_free afterwards, even after a failure. `posed` must not move. */
kin_status kin_query_pose(const kin_query *query, const kin_options *options, kin_posed *posed, kin_error *error);
void kin_posed_free(kin_posed *posed);

#endif
