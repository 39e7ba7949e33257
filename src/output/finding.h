/* What one search found, and the formats that show it. */
#ifndef KIN_OUTPUT_FINDING_H
#define KIN_OUTPUT_FINDING_H

#include <stdint.h>
#include <stdio.h>

#include "base/group.h"

typedef struct {
    const kin_data *data;
    const char *name; /* of the query set; NULL if the call has just one */
    kin_result *result;
    kin_explanation *explanation;
    uint32_t *shares; /* a bit for each match and reason; NULL unless the reasons are to be shown */
} finding;

/* Fills in `shares`. The whole group calls it. */
kin_status finding_share_reasons(finding *found, const kin_group *group, kin_error *error);
bool finding_shares(const finding *found, size_t match, size_t reason);
void finding_free(finding *found);

/* Room for a dimension's name, a number or a short list of reasons. */
typedef struct {
    char text[512];
} phrase;

/* The column's name, or "dimension 7". */
phrase dimension_phrase(const kin_data *data, size_t dimension);
phrase score_phrase(double score);
/* "9 of 12: area_mean low, radius_mean low, ..." */
phrase shared_phrase(const finding *found, size_t match);

/* On standard error: the result's size, how far to trust it, and the method's notes. */
void print_trust(const finding *found);
/* The strongest reasons, a line each, in the columns' own units. */
void write_reasons(FILE *stream, const finding *found);

typedef void findings_writer(FILE *stream, const finding *findings, size_t count);
findings_writer show_as_table, show_as_csv, show_as_json, show_as_rows;

#endif
