/* The explicit engine's methods. Each takes a flow whose live cells have been found and an empty
 * witness. It works in the flow's arena; only the witness goes into `arena`. */
#ifndef KAD_ENGINE_EXPLICIT_METHODS_H
#define KAD_ENGINE_EXPLICIT_METHODS_H

#include "engine/explicit/lanes.h"
#include "engine/explicit/sieve.h"
#include "engine/strategy.h"

/* Breadth-first search, which decides every query given the room: a state at a time, and in the
 * lanes that lanes_for gives. */
Status explicit_search(Arena *arena, const Flow *flow, Witness *witness);
Status explicit_reach(Arena *arena, const Flow *flow, const Lanes *lanes, Witness *witness);

/* For a linear flow, the run from each start: one at a time, and in lanes. */
Status explicit_runs(Arena *arena, const Flow *flow, Share share, Witness *witness);
Status explicit_sweep(Arena *arena, const Flow *flow, const Lanes *lanes, Share share,
                      Witness *witness);

/* Random runs. It never finds that a query holds. */
Status explicit_walk(Arena *arena, const Flow *flow, Witness *witness);

/* Notes a start value in a witness, unless it is the cell's default. */
static inline void witness_start_at(Arena *arena, Witness *witness, const Flow *flow, SlotId slot,
                                    int64_t value) {
    Cell cell = flow->support.cells.items[slot];
    if (value != cell_default(flow->terms, cell))
        vec_push(arena, &witness->start, (CellValue){cell, value});
}

static inline void witness_start_from(Arena *arena, Witness *witness, const Flow *flow,
                                      const Sieve *starts) {
    for (size_t i = 0; i < starts->count; i++)
        witness_start_at(arena, witness, flow, starts->slots[i], sieve_value(starts, i));
}

#endif
