/* Writing a finished experiment's files, and putting them in the place of the old ones. */
#ifndef KIN_HARNESS_PUBLISH_H
#define KIN_HARNESS_PUBLISH_H

#include "harness/folder.h"
#include "harness/manifest.h"

/* `facts` has an entry for each part. If only the review was run, the protocol's earlier files are kept. */
kin_status publish_results(const experiment *work, const run_facts facts[PART_COUNT], const results_folder *folder,
                           kin_error *error);

#endif
