/* Claims, and the verdicts on them. docs/config.md describes the file.
 *
 * A row of the file is a check: a sum of terms that must lie in a range. The checks with the same data set and the
 * same statement make a claim, which holds if they all do. */
#ifndef KIN_REPORT_CLAIMS_H
#define KIN_REPORT_CLAIMS_H

#include "results/study.h"

enum { MOST_TERMS = 8 };

typedef enum {
    REPRODUCED,
    DEPENDS_ON_EMBEDDING,
    NOT_REPRODUCED,
    HOLDS_WITH_STAND_IN,
    FAILS_WITH_STAND_IN,
    NOT_MEASURED,
    VERDICT_COUNT
} verdict;

/* A factor times the mean of a measure. */
typedef struct {
    double factor;
    field measure;
    selector wanted; /* its M is 0 unless the term names one */
} term;

typedef struct {
    /* The row's cells. `statement` is the column "claim", `formula` is "figure" and `wording` is "check". */
    const char *dataset, *statement, *formula, *wording, *note, *reason, *link;
    const result_set *set; /* NULL if the results lack it */
    const numbers *sizes;  /* of the set's collection */
    char *words;           /* a copy of the formula, cut into words; the terms' methods point into it */
    term terms[MOST_TERMS];
    size_t term_count;
    double m; /* 0 for each M */
    double low, high;
} check;

typedef struct {
    const check *checks;
    size_t check_count;
} claim;

typedef struct {
    sheet table;
    check *checks; /* by data set and then by claim, each in the order of its first row */
    claim *claims;
    size_t check_count, count;
} claim_list;

/* Call claims_free afterwards, even after a failure. */
kin_status claims_read(const char *path, const study *all, claim_list *list, kin_error *error);
void claims_free(claim_list *list);

/* A check on one embedding. */
typedef struct {
    double worst, worst_spread, worst_m; /* the figure that is nearest to failing, or fails by most */
    size_t size_count, miss_count;       /* at how many M it was measured, and at how many of those it fails */
} finding;

typedef struct {
    verdict found;
    bool holds_in_main; /* in the main embedding, which is the one that the figures show */
    size_t embedding_count, holding_count;
} judgement;

/* On the data set's main embedding. */
finding measure_check(const check *stated);
/* Over the main embedding, its mirrors, and the equivalent embeddings with theirs. */
judgement judge_claim(claim stated);
const char *verdict_name(verdict found);

#endif
