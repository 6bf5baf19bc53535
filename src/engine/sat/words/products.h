/* Consequences of polynomial inequalities that linear reasoning cannot draw by itself. */
#ifndef KAD_ENGINE_SAT_WORDS_PRODUCTS_H
#define KAD_ENGINE_SAT_WORDS_PRODUCTS_H

#include "engine/sat/words/facts.h"

typedef VEC(Monomial) MonomialList;
typedef VEC(Poly) PolyList;

/* The monomials of the facts that have two factors or more. */
MonomialList products_targets(Ring *ring, FactList facts);

/* f >= 0 and g >= 0 give f g >= 0. These are the products whose monomials all divide targets. */
FactList products_near(Ring *ring, FactList facts, MonomialList targets);

/* Products of linear facts that bring in new monomials, and squares. */
FactList products_far(Ring *ring, FactList facts, MonomialList targets);

/* A few sums k such that a fact has k times a variable. Their signs are worth trying. */
PolyList products_cofactors(Ring *ring, FactList facts);

#endif
