/* For files whose loops the compiler should turn into vector code; they include this first. On
 * x86-64 a VECTORISED function is compiled three times, and the loader picks the version with the
 * widest vectors that the processor has. */
#ifndef KAD_ENGINE_EXPLICIT_VECTOR_H
#define KAD_ENGINE_EXPLICIT_VECTOR_H

#if defined(__clang__)
#define NO_OVERLAP _Pragma("clang loop vectorize(assume_safety)")
#else
#pragma GCC optimize("O3")
#define NO_OVERLAP _Pragma("GCC ivdep")
#endif

#include <stdint.h>

#if !defined(__x86_64__) || !defined(__GLIBC__)
#define VECTORISED
#elif __GNUC__ >= 12
#define VECTORISED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define VECTORISED __attribute__((target_clones("avx2", "default")))
#endif

/* A case of the switch that executes a LaneInstruction on arrays `to`, `a`, `b` and `c`. */
#define EACH_LANE(name, value)                                                                     \
    case name:                                                                                     \
        for (; to < end;                                                                           \
             to += GRANULE_BYTES / sizeof *to, a += a_step, b += b_step, c += c_step) {            \
            NO_OVERLAP                                                                             \
            for (int i = 0; i < (int)(GRANULE_BYTES / sizeof *to); i++)                            \
                to[i] = (__typeof__(*to))(value);                                                  \
        }                                                                                          \
        break

#endif
