#include "base/options.h"

#include <omp.h>

#include "base/memory.h"
#include "base/threads.h"

const kin_options *kin_options_or_defaults(const kin_options *options) {
    static const kin_options defaults = {.alpha_max = KIN_DEFAULT_ALPHA_MAX, .alpha_steps = KIN_DEFAULT_ALPHA_STEPS};
    return options ? options : &defaults;
}

int kin_thread_count(const kin_options *options, size_t tasks) {
    const size_t offered = options->threads ? options->threads : (size_t)omp_get_max_threads();
    return kin_threads_available(kin_min(offered, tasks));
}
