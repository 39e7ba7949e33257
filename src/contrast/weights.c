/* A file of its own, so that a program for measuring can be linked with weights that left a data set out. */
#include "contrast/cut.h"

#ifndef KIN_WEIGHTS_FILE
#define KIN_WEIGHTS_FILE "contrast/weights.inc"
#endif

const kin_cut_weights kin_fitted_weights = {
#include KIN_WEIGHTS_FILE
};
