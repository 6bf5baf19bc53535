/* A query as a sequential circuit. One step takes a run from the head of a star to the next.
 *
 * The query fails exactly if, from an initial state, some steps in which `moves` is true lead to
 * one in which `bad` is. It has an infinite run exactly if `moves` can be true for ever. */
#ifndef KAD_ENGINE_SAT_MACHINE_H
#define KAD_ENGINE_SAT_MACHINE_H

#include "engine/query.h"
#include "engine/sat/aig.h"

typedef struct Latch {
    Bit now, next;
    Bit reset; /* a constant, or `now` if it may start with either value */
} Latch;

/* Nodes 1 to `inputs` are the inputs, the latches follow in order, and the rest are gates. */
typedef struct Machine {
    Aig *aig;
    size_t inputs;
    VEC(Latch) latches;
    Bit moves, bad;
    Bit in_range; /* the latches hold values of their cells; assuming it loses no run */
    const struct Draft *draft;
} Machine;

/* With `constant_resets` every latch starts false or true. The machine of a QUERY_IMAGE has only
 * the latches that bear on it. Calls and values that are too wide stop it with STOP_EFFORT. */
Machine *sat_machine_new(Arena *arena, const Query *query, bool constant_resets);

static inline Bit machine_input(size_t index) {
    return (Bit)(index + 1) << 1;
}

static inline bool machine_is_latch(const Machine *machine, Bit bit) {
    return aig_number(bit) - machine->inputs - 1 < machine->latches.count;
}

static inline size_t machine_latch_index(const Machine *machine, Bit bit) {
    return aig_number(bit) - machine->inputs - 1;
}

/* A run of a machine. */
typedef struct Trace {
    const bool *initial;      /* by latch */
    VEC(const bool *) inputs; /* by step */
    size_t cycle;             /* the last so many steps lead back to the state before them */
} Trace;

/* The same run of the query. */
Witness machine_witness(Arena *arena, const Machine *machine, const Trace *trace);

#endif
