/* How far a method can be trusted about its own result: its size, its precision and its probabilities. */
#ifndef KIN_HARNESS_TRUST_H
#define KIN_HARNESS_TRUST_H

#include <stdio.h>

#include "harness/experiment.h"

/* Records in `found` what the result says about itself, and which of its matches truly belong. */
void judge_estimates(const kin_result *result, const bool *is_wanted, outcome *found);

/* Whether any draw of the protocol came with probabilities. */
bool has_probabilities(const experiment *work);
/* Whether a method other than the paper's scan chooses its own size. */
bool has_trust_table(const experiment *work);

/* trust.csv and reliability.csv. Write errors are left in the stream. */
kin_status write_trust(FILE *stream, const experiment *work, kin_error *error);
void write_reliability(FILE *stream, const experiment *work);

#endif
