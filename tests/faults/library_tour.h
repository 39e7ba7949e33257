#ifndef KIN_TESTS_FAULTS_LIBRARY_TOUR_H
#define KIN_TESTS_FAULTS_LIBRARY_TOUR_H

#include "kinscan.h"

/* Calls the public functions that the command does not, and prints what they give. It reads table.csv, and writes
 * beside it. */
kin_status library_tour(kin_error *error);

#endif
