/* The explicit engine's methods. Each takes a flow whose live cells have been found, and works in
 * that flow's arena; only the witness goes into `arena`. */
#ifndef KAD_ENGINE_EXPLICIT_METHODS_H
#define KAD_ENGINE_EXPLICIT_METHODS_H

#include "engine/explicit/flow.h"

/* Breadth-first search, a state at a time. It decides every query, given the room. */
Status explicit_search(Arena *arena, const Flow *flow, Witness *witness);

/* Notes a start value in a witness, unless it is the cell's default. */
static inline void witness_start_at(Arena *arena, Witness *witness, const Flow *flow, Slot slot,
                                    int64_t value) {
    Cell cell = flow->support.cells.items[slot];
    if (value != cell_default(flow->terms, cell))
        vec_push(arena, &witness->start, (CellValue){cell, value});
}

#endif
