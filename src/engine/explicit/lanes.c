/* The loops are plain C that the compiler turns into vector code. On x86-64 each is compiled twice,
 * and the loader picks the AVX2 version where the processor has it. */
#if defined(__clang__)
#define NO_OVERLAP _Pragma("clang loop vectorize(assume_safety)")
#else
#pragma GCC optimize("O3")
#define NO_OVERLAP _Pragma("GCC ivdep")
#endif

#include "engine/explicit/lanes.h"

#include "engine/explicit/word.h"

#if defined(__x86_64__) && defined(__GLIBC__)
#define VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define VECTORISED
#endif

#define PASTE(a, b, c) a##b##c
#define JOINED(a, b, c) PASTE(a, b, c)

#define LANE_BITS 8
#include "engine/explicit/lanes_of_width.h"
#define LANE_BITS 16
#include "engine/explicit/lanes_of_width.h" // NOLINT(readability-duplicate-include)
#define LANE_BITS 32
#include "engine/explicit/lanes_of_width.h" // NOLINT(readability-duplicate-include)
#define LANE_BITS 64
#include "engine/explicit/lanes_of_width.h" // NOLINT(readability-duplicate-include)

const Lanes *lanes_of_width(size_t bytes) {
    return bytes == 1 ? &lanes_8 : bytes == 2 ? &lanes_16 : bytes == 4 ? &lanes_32 : &lanes_64;
}
