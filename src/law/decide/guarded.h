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

/* NULL if the terms, which have no domain, codomain or converse, are equal. Otherwise a path from
 * state 0 that only one of them can run, as a model in `arena`. */
Kripke *guarded_tell_apart(Arena *arena, const Claim *claim, Node left, Node right);

#endif
