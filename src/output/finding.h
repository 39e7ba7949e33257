/* What one search found, and the formats that show it. */
#ifndef KIN_OUTPUT_FINDING_H
#define KIN_OUTPUT_FINDING_H

#include <stdint.h>
#include <stdio.h>

#include "base/group.h"
#include "output/features.h"

/* The rows that wait for a person's answer: those that the result asks about, or what is left of a check's sample. */
typedef struct {
    size_t count;
    size_t *rows;
    double *inclusion_probabilities; /* NULL unless they are a check's */
    float *vectors;                  /* one for each row, which under MPI may belong to another process */
    feature_list features;
} question_list;

typedef struct {
    const kin_data *data;
    const char *name; /* of the query set; NULL if the call has just one */
    kin_result *result;
    kin_explanation *explanation;
    uint32_t *shares;   /* a bit for each match and reason; NULL unless the reasons are to be shown */
    bool marks_answers; /* the call has answers, so the matches get a column for them */
    size_t yes_matches; /* this many of the first matches were answered yes */
    kin_check *check;   /* NULL unless one was drawn */
    bool has_questions; /* the call wanted some, though none may be left */
    question_list questions;
} finding;

/* These fill in `shares` and `questions`. Every process of the group must call them. */
kin_status finding_share_reasons(finding *found, const kin_group *group, kin_error *error);
kin_status finding_list_questions(finding *found, const kin_query *query, kin_error *error);
/* Sets `yes_matches`, which is below the result's yes_count if a filter or -k leaves some of those rows out. */
void finding_count_yes_matches(finding *found, const kin_query *query);
void finding_free(finding *found);

bool finding_shares(const finding *found, size_t match, size_t reason);

typedef void findings_writer(FILE *stream, const finding *findings, size_t count);
findings_writer show_as_table, show_as_csv, show_as_json, show_as_rows, show_as_questions;

#endif
