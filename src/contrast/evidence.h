/* The evidence that the set ends at each size of a profile, as the numbers that the cut's network takes in. */
#ifndef KIN_CONTRAST_EVIDENCE_H
#define KIN_CONTRAST_EVIDENCE_H

#include "contrast/profile.h"

/* Each of a few curves over the sizes is seen in the same few ways. The plain terms follow those. */
enum { KIN_CURVES = 6, KIN_VIEWS = 5, KIN_PLAIN_TERMS = 17, KIN_TERMS = KIN_CURVES * KIN_VIEWS + KIN_PLAIN_TERMS };

typedef struct {
    kin_profile profile;
    float terms[KIN_MOST_SIZES][KIN_TERMS];
} kin_evidence;

kin_status kin_evidence_gather(const kin_ranking *ranking, kin_evidence *evidence, kin_error *error);

#endif
