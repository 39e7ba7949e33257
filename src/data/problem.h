/* What a method is given, and what it gives back. */
#ifndef KIN_DATA_PROBLEM_H
#define KIN_DATA_PROBLEM_H

#include "base/hits.h"
#include "data/data.h"

typedef struct {
    float *values;
    size_t count, capacity; /* of vectors, and of floats */
} kin_vectors;

/* A person's answer about a row. */
typedef struct {
    size_t row;
    bool belongs;
} kin_answer;

/* Masks have a plane for each of the data's tiles, and so cover this process's slice only. Counts cover all rows. */
typedef struct {
    const kin_data *data;
    const kin_options *options;
    size_t dimensions;
    kin_vectors examples, negatives;

    const size_t *absent; /* ascending; the database is all other rows */
    size_t absent_count;
    size_t held_out_count;      /* of the absent rows, those that are examples */
    const kin_moments *moments; /* of the database */

    const kin_plane *background; /* the database, less the rows that are examples or negatives */
    const kin_plane *candidates; /* the background, less the rows that are excluded or answered yes or no */
    size_t background_count, candidate_count;

    /* The rows answered yes or no, in ascending order. A method only learns from them: search/answers.c then adds the
     * rows answered yes to its matches. */
    const kin_answer *answers;
    size_t answer_count;
    const kin_plane *askable; /* the candidates, less the skipped rows */
} kin_problem;

typedef struct {
    kin_hits hits; /* in order: the matches, then other candidates if all are to be ranked */
    size_t count;  /* of matches */
    /* One of each per example. They start as NaN. A rank is the share of the ranked rows that score higher. */
    double *example_scores, *example_ranks;
    double reach; /* the share of those rows that the set is taken to be; NaN means count / candidates */
    double estimated_recall;
    kin_words notes;

    /* From a method that gives probabilities, the estimated precision and recall follow from these. */
    double *probabilities;   /* one for each hit, or NULL */
    double expected_members; /* among all candidates */
    size_t size_low, size_high;

    kin_hits questions; /* as many askable rows as the option "ask" wants, the most useful first */

    kin_curve_point *curve;
    size_t curve_count, curve_capacity;

    double score, alpha, dimension_score, dimension_alpha;
    kin_dimension *dimensions;
    size_t dimension_count;
} kin_outcome;

static inline bool kin_mask_has(const kin_plane *mask, size_t offset) {
    return kin_bit_at(&mask[offset / KIN_TILE_ROWS], offset % KIN_TILE_ROWS);
}

static inline void kin_mask_clear(kin_plane *mask, size_t offset) {
    mask[offset / KIN_TILE_ROWS].words[offset / 64 % KIN_TILE_WORDS] &= ~((uint64_t)1 << offset % 64);
}

/* Appends the rows of a tile's plane, with the score 0. There must be room. */
void kin_plane_list(const kin_plane *plane, size_t first_row, kin_hits *hits);
/* Appends this process's rows of `mask`. */
kin_status kin_mask_list(const kin_data *data, const kin_plane *mask, kin_hits *hits, kin_error *error);
/* Over the whole group. */
kin_status kin_mask_count(const kin_data *data, const kin_plane *mask, size_t *count, kin_error *error);
/* Up to `wanted` of the `population` rows of `mask`, from the whole group, in random order. Which ones depends only
 * on the seed and the row numbers. */
kin_status kin_mask_sample(const kin_data *data, const kin_plane *mask, size_t population, size_t wanted, uint64_t seed,
                           kin_hits *sample, kin_error *error);

/* Gives every member all members' hits. */
kin_status kin_hits_gather(const kin_data *data, kin_hits *hits, kin_error *error);
/* The vectors of any rows, for free(). The whole group calls it. */
kin_status kin_hits_fetch(const kin_data *data, const kin_hits *hits, float **vectors, kin_error *error);

/* A missing cell equals another. */
bool kin_vectors_equal(const float *first, const float *second, size_t dimensions);
/* A seed that depends on the vectors, in any order. */
uint32_t kin_vectors_hash(const kin_vectors *vectors, size_t dimensions);

/* How many rows a method that is told K must put in order. */
size_t kin_problem_depth(const kin_problem *problem);

/* Sorts the hits as deep as kin_problem_depth, and makes the first K of them the matches. */
kin_status kin_outcome_cut_at_k(const kin_problem *problem, kin_outcome *outcome, kin_error *error);
/* Offers the curve each candidate in turn, best first. It keeps the last, and those before it that are far enough
 * apart. */
kin_status kin_outcome_trace(kin_outcome *outcome, kin_curve_point point, kin_error *error);
kin_status kin_outcome_note(kin_outcome *outcome, kin_error *error, const char *format, ...) KIN_PRINTF(3, 4);

#endif
