/* A kernel is the part of a net that some outputs need, as instructions on columns.
 *
 * All kernels of a Rack use its columns: the inputs stand in the first ones, and the outputs of one
 * kernel hold until the next is run. */
#ifndef KAD_ENGINE_EXPLICIT_KERNEL_H
#define KAD_ENGINE_EXPLICIT_KERNEL_H

#include "engine/explicit/net.h"
#include "engine/explicit/sieve.h"

typedef struct Rack {
    Arena *arena;
    const Lanes *lanes;
    size_t input_count;
    VEC(char *) columns;
    Map constants; /* from a wire to its place in `granules` */
    VEC(char *) granules;
} Rack;

typedef struct Kernel {
    VEC(LaneInstruction) code;
    char **outputs;
    size_t cost; /* in simple operations */
} Kernel;

/* The narrowest lanes of at least `least_bits` that hold every value of a flow; NULL if words do
 * not, or if it has calls. */
const Lanes *lanes_for(const Flow *flow, unsigned least_bits);

/* A rack serves one net. */
Rack *rack_new(Arena *arena, const Lanes *lanes, size_t input_count);

/* The first `in_place` outputs replace the inputs of the same numbers. */
Kernel kernel_new(Rack *rack, Net *net, const Wire *outputs, size_t count, size_t in_place);

void kernel_run(const Rack *rack, const Kernel *kernel, size_t lane_count);

/* Puts the next points of a sieve, which has one, into the columns from `first_column` on, up to a
 * column's worth. Returns how many, and sets `*more` to whether any are left. */
size_t rack_feed(Rack *rack, size_t first_column, Sieve *sieve, bool *more);

#endif
