/* The two scores that contrast learns from the examples, and giving them to rows. */
#ifndef KIN_CONTRAST_MODEL_H
#define KIN_CONTRAST_MODEL_H

#include "contrast/regression.h"
#include "contrast/walk.h"

typedef enum { KIN_BY_REGRESSION, KIN_BY_WALK, KIN_SCORE_KINDS } kin_score_kind;

typedef struct {
    kin_examples examples;
    kin_regression regression;
    kin_page_rank walk;
    bool copies_rows; /* as kin_data_prefers_copies says */
} kin_model;

typedef struct {
    size_t row;
    float scores[KIN_SCORE_KINDS];
    float nearness; /* its highest kernel with an example */
    float weight;   /* how many rows it stands for */
    kin_ties ties;
    uint16_t cell;
    bool candidate; /* a row that a filter rules out is ranked all the same */
    bool askable;
} kin_scored_row;

/* For each kind of score and each example, the rows that outscore it when it is held out, in 256ths of a row. Whole
 * numbers add up to the same in any order. */
typedef struct {
    uint64_t counts[KIN_SCORE_KINDS][KIN_MOST_FITTED];
} kin_held_out_counts;
enum { KIN_COUNT_UNIT = 256 };

/* The whole group calls it. Call kin_model_free afterwards, even after a failure. */
kin_status kin_model_fit(const kin_problem *problem, kin_model *model, kin_error *error);
void kin_model_free(kin_model *model);

/* Scores rows of this process, whose number, ties and weight are set. Unless `held_out` is NULL, adds them to it. */
kin_status kin_model_score_rows(const kin_model *model, kin_scored_row *rows, size_t count,
                                kin_held_out_counts *held_out, kin_error *error);
/* Scores points that need not be rows. */
kin_status kin_model_score_points(const kin_model *model, const float *points, const kin_ties *ties, size_t count,
                                  kin_scored_row *scored, kin_error *error);

/* Whether to read this many rows by copying them. Most of a mapping is quicker to read in place. */
bool kin_model_copies(const kin_model *model, size_t count);
/* Fills the points of rows of this process. */
void kin_model_place_rows(const kin_model *model, const kin_scored_row *rows, size_t count, bool by_copy,
                          float *points);

#endif
