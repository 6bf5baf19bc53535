/* A branch that only puts two values in order, or picks one of them, is an assignment of their
 * minimum and maximum. That leaves the run without a comparison: see narrow.c. */
#ifndef KAD_TERM_REWRITE_EXCHANGE_H
#define KAD_TERM_REWRITE_EXCHANGE_H

#include "term/term.h"

/* A set of cells has a bit for each. */
enum { CELL_SET_WORD = 64 };

static inline bool cell_set_has(const uint64_t *set, Cell cell) {
    return set[cell / CELL_SET_WORD] >> cell % CELL_SET_WORD & 1;
}

/* The assignment that does to the `live` cells what a guarded sum does. False if there is none. */
bool exchange_of(Arena *arena, Terms *terms, Term sum, const uint64_t *live, Term *action);

#endif
