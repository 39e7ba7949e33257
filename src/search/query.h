/* What a kin_query holds, and the problem that it poses. */
#ifndef KIN_SEARCH_QUERY_H
#define KIN_SEARCH_QUERY_H

#include "data/problem.h"

/* A row's roles, as bits. It has at most one of the three answers. */
enum {
    KIN_MARK_EXAMPLE = 1,
    KIN_MARK_NEGATIVE = 2,
    KIN_MARK_ABSENT = 4,
    KIN_MARK_YES = 8,
    KIN_MARK_NO = 16,
    KIN_MARK_SKIPPED = 32,
    KIN_MARKS_OF_ANSWERS = KIN_MARK_YES | KIN_MARK_NO | KIN_MARK_SKIPPED
};

typedef struct {
    size_t *items;
    size_t count, capacity;
} kin_rows;

struct kin_query {
    const kin_data *data;
    kin_vectors examples, negatives;
    kin_rows example_rows, absent, answered;
    unsigned char *marks;               /* of every row, whatever the slice */
    kin_plane *background, *candidates; /* as in kin_problem, but with the answered rows */
    kin_words notes;                    /* for the user; every result of this query repeats them */
};

/* A problem with what it owns. */
typedef struct {
    kin_problem problem;
    kin_options options;
    kin_moments *moments;
    kin_answer *answers;
    kin_plane *masks; /* the candidates and then the askable rows, if any row is answered */
} kin_posed;

/* Fails if the data lacks one of these rows. */
kin_status kin_require_rows(const kin_data *data, const size_t *rows, size_t count, kin_error *error);
/* kin_query_add_vectors for the rows of a table with the data's dimensions, in which NaN is a missing cell. */
kin_status kin_query_add_table_rows(kin_query *query, kin_role role, const float *values, size_t count,
                                    size_t dimensions, kin_error *error);

/* Call kin_posed_free afterwards, even after a failure. `posed` must not move. */
kin_status kin_query_pose(const kin_query *query, const kin_options *options, kin_posed *posed, kin_error *error);
void kin_posed_free(kin_posed *posed);

#endif
