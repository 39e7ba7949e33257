/* The baseline for learning from answers. */
#ifndef KIN_BASELINES_ACTIVE_SVM_H
#define KIN_BASELINES_ACTIVE_SVM_H

#include "baselines/baselines.h"

kin_baseline kin_active_svm;

#endif
