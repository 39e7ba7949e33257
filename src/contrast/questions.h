/* Choosing the rows to ask about. */
#ifndef KIN_CONTRAST_QUESTIONS_H
#define KIN_CONTRAST_QUESTIONS_H

#include "contrast/beliefs.h"

/* Lists as many askable rows as the option "ask" wants, the most useful first. The whole group calls it. */
kin_status kin_questions_choose(const kin_learner *learner, const kin_beliefs *beliefs, kin_hits *questions,
                                kin_error *error);

#endif
