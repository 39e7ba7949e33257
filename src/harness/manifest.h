/* What a set of results came from: the config, the data, the program and the machine. */
#ifndef KIN_HARNESS_MANIFEST_H
#define KIN_HARNESS_MANIFEST_H

#include <stdio.h>

#include "harness/experiment.h"

typedef struct {
    uint64_t program_checksum;
    size_t ranks, threads; /* of all ranks together */
    size_t draws, reused_draws;
    double seconds;
} run_facts;

/* Of the running executable. False if it cannot be read. */
bool checksum_program(uint64_t *checksum);
/* Of the data, and of the keys of the config that bear on this part. */
uint64_t checksum_experiment(const experiment *work, experiment_part part);
kin_status write_manifest(FILE *stream, const experiment *work, experiment_part part, const run_facts *facts,
                          kin_error *error);

#endif
