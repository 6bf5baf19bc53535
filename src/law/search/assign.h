/* Looks for values of a law's symbols, in one algebra, that refute it. What is found is left in
 * the interpretation. */
#ifndef KAD_LAW_SEARCH_ASSIGN_H
#define KAD_LAW_SEARCH_ASSIGN_H

#include "law/algebra/interpret.h"
#include "law/claim.h"

/* Tries all tests, and the first `reach` samples for each action. It assumes no axiom. */
bool assign_in_turn(Arena *arena, const Interpretation *meaning, const Item *law, size_t reach);

/* Goes on until it succeeds or the budget stops. */
void assign_at_random(const Interpretation *meaning, const Item *law, uint64_t *seed);

/* Decides the claim in an algebra that is exhaustive, in turn or by SAT. */
bool assign_exhaustively(Arena *arena, const Interpretation *meaning, const Claim *claim);

#endif
