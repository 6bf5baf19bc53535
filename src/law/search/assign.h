/* Looks for values of a law's symbols, in one algebra, that refute it. Each function returns
 * whether it has found some, and leaves them in the interpretation. */
#ifndef KAD_LAW_SEARCH_ASSIGN_H
#define KAD_LAW_SEARCH_ASSIGN_H

#include "law/algebra/interpret.h"
#include "law/claim.h"

/* Tries all tests, and the first `reach` samples for each action. It assumes no axiom. */
bool assign_in_turn(Arena *arena, const Interpretation *meaning, const Item *law, size_t reach);

bool assign_at_random(const Interpretation *meaning, const Item *law, uint64_t *seed, size_t tries);

/* Decides the claim in an algebra that is exhaustive, in turn or by SAT. */
bool assign_exhaustively(Arena *arena, const Interpretation *meaning, const Claim *claim);

#endif
