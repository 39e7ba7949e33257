/* The intrinsics in portable C, by SIMDe, so that the AVX-512 kernels are tested on any processor. */
#ifndef KIN_TESTS_IMMINTRIN_H
#define KIN_TESTS_IMMINTRIN_H

#define SIMDE_NO_NATIVE
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

typedef simde__mmask16 __mmask16;

#ifndef _mm512_cvtps_pd
#define _mm512_cvtps_pd(floats) __builtin_convertvector(floats, simde__m512d)
#endif

#endif
