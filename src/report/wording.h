/* Checks, claims and verdicts in words, so that no page shows a formula. */
#ifndef KIN_REPORT_WORDING_H
#define KIN_REPORT_WORDING_H

#include <stdio.h>

#include "report/claims.h"

/* "precision of scan minus that of kdtree-pre", unless the file has its own words for the check. */
void write_check_wording(FILE *stream, const check *stated);
/* The values that a claim rests on: "precision: scan 0.32, kdtree-pre 0.73". */
void write_claim_values(FILE *stream, claim stated);
/* A cell with the verdict, and with the count of the embeddings if there are several. */
void write_verdict_cell(FILE *stream, judgement judged);
/* The title of a check's data set, or its name if the results lack it. */
const char *data_title(const check *stated);

#endif
