/* What simulated reviews say about stopping: how much must be read, and whether the random check holds. Each function
 * writes nothing if the results have nothing for it. */
#ifndef KIN_REPORT_REVIEW_STOPPING_H
#define KIN_REPORT_REVIEW_STOPPING_H

#include <stdio.h>

#include "results/reviews.h"

/* Items for the list at the top of the page. */
kin_status write_stopping_findings(FILE *stream, const review_collection *reviews, kin_error *error);
void write_screenings(FILE *stream, const review_collection *reviews);
kin_status write_random_checks(FILE *stream, const review_collection *reviews, kin_error *error);

#endif
