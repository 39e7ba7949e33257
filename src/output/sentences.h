/* A finding in words: the reasons for it, and how far to trust it. */
#ifndef KIN_OUTPUT_SENTENCES_H
#define KIN_OUTPUT_SENTENCES_H

#include "output/finding.h"

/* The reasons that one match shares, as in "9 of 12: area_mean low, Contract = Two year, ...". */
phrase shared_phrase(const finding *found, size_t match);
/* Writes the strongest reasons, a line each, in the columns' own units. */
void write_reasons(FILE *stream, const finding *found);

/* A share with two decimals, or more where one above 0 would otherwise read as 0. */
phrase share_phrase(double share);
/* Says on standard error how large the result is and how far to trust it, and gives the method's notes. */
void print_trust(const finding *found);
/* Writes how much of the check's sample is answered, and the intervals that follow from it. */
void write_check(FILE *stream, const kin_check *check);

#endif
