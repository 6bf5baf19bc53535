#include "engine/explicit/vector.h"

#include "engine/explicit/lanes.h"
#include "engine/explicit/word.h"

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

const Lanes *lanes_of_width(size_t bits) {
    return bits == 8 ? &lanes_8 : bits == 16 ? &lanes_16 : bits == 32 ? &lanes_32 : &lanes_64;
}
