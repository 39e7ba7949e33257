/* The table of kernel sets, and the choice among them. */
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "kernels/kernels.h"

const kin_kernels *kin_kernels_at(size_t index) {
    const struct {
        const kin_kernels *kernels;
        bool runs;
    } sets[] = {
        {&kin_scalar_kernels, true},
#ifdef __x86_64__
        {&kin_avx2_kernels,
         __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma")},
        {&kin_avx512_kernels, __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw")},
#endif
    };
    for (size_t i = 0; i < KIN_COUNT(sets); i++)
        if (sets[i].runs && index-- == 0)
            return sets[i].kernels;
    return NULL;
}

const kin_kernels *kin_kernels_choose(kin_error *error) {
    const char *wanted = getenv("KINSCAN_KERNEL");
    const kin_kernels *best = &kin_scalar_kernels;
    for (size_t i = 0; kin_kernels_at(i); i++) {
        best = kin_kernels_at(i);
        if (wanted && strcmp(wanted, best->name) == 0)
            return best;
    }
    if (!wanted || !*wanted)
        return best;
    kin_error_set(error, KIN_ERROR_CALL,
                  "KINSCAN_KERNEL is '%s'; of scalar, avx2 and avx512, this processor goes up to %s", wanted,
                  best->name);
    return NULL;
}

const char *kin_kernel_name(kin_error *error) {
    const kin_kernels *kernels = kin_kernels_choose(error);
    return kernels ? kernels->name : NULL;
}
