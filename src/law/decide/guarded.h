/* The fast path for Kleene algebra with tests: two terms are equal in all relational models exactly
 * when they have the same guarded strings.
 *
 * It is Hopcroft and Karp's algorithm on sets of partial derivatives, built on the fly, with guards
 * kept as formulas. For `if` and `while` programs each set has one member at most, so the work is
 * nearly linear in the number of actions. */
#ifndef KAD_LAW_DECIDE_GUARDED_H
#define KAD_LAW_DECIDE_GUARDED_H

#include "law/claim.h"
#include "law/relation/kripke.h"

/* NULL if left = right follows from zero = 0. Otherwise a path from state 0 that only one side can
 * run and `zero` no part of, as a model in `arena`. No term has a domain, codomain or converse. */
Kripke *guarded_tell_apart(Arena *arena, Claim *claim, Node left, Node right, Node zero);

#endif
