/* The public handles' destructors, in the form that KIN_CLEANUP takes. */
#ifndef KIN_BASE_HANDLES_H
#define KIN_BASE_HANDLES_H

#include "base/memory.h"
#include "kinscan.h"

static inline void kin_options_free_at(kin_options **options) {
    kin_options_free(*options);
}

static inline void kin_data_free_at(kin_data **data) {
    kin_data_free(*data);
}

static inline void kin_query_free_at(kin_query **query) {
    kin_query_free(*query);
}

static inline void kin_result_free_at(kin_result **result) {
    kin_result_free(*result);
}

#endif
