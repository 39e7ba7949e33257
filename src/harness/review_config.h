/* The [review] section of a config. Any of its keys switches the simulated review on. */
#ifndef KIN_HARNESS_REVIEW_CONFIG_H
#define KIN_HARNESS_REVIEW_CONFIG_H

#include "harness/values.h"

enum { MOST_CHECK_SIZES = 6, SAMPLING_COUNT = 2 };
enum { LARGEST_ROUND = 1000 }; /* the most rows that a search proposes */

typedef struct {
    bool wanted;
    bool only;       /* the protocol is not run */
    numbers answers; /* after how many the result is judged; the first is 0 */
    size_t example_count, round_size, runs, most_classes;
    method_list methods;
    const char *samplings[SAMPLING_COUNT]; /* values of the library's option */
    size_t sampling_count;
    numbers error_rates, check_sizes;
    double recall;      /* at which a screening ends */
    size_t recall_runs; /* 0 without a screening */
} review_config;

/* Call review_config_free afterwards, even after a failure. */
kin_status review_config_read(const settings *typed, size_t protocol_runs, review_config *review, kin_error *error);
void review_config_free(review_config *review);

#endif
