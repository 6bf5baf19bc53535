/* Refutes conjunctions of polynomial inequalities over the integers.
 *
 * A refutation is always right. Finding none shows nothing: the problem is undecidable. */
#ifndef KAD_ENGINE_SAT_WORDS_FACTS_H
#define KAD_ENGINE_SAT_WORDS_FACTS_H

#include "engine/sat/words/polynomial.h"

/* A set of at most 64 of the caller's assumptions. */
typedef uint64_t Reasons;

/* poly >= 0 */
typedef struct Fact {
    Poly poly;
    Reasons why;
} Fact;

typedef VEC(Fact) FactList;

/* Rounds bounds, eliminates equations, adds products of facts and splits cases, for simplex_refutes
 * to work on. On success `why` holds the reasons of the facts that were used. */
bool word_facts_refute(Ring *ring, FactList facts, Reasons *why);

/* Whether the facts have no solution even if each monomial may be any rational number. */
bool simplex_refutes(Ring *ring, FactList facts, Reasons *why);

#endif
