/* Invariants of protocols as short clauses, such as "a philosopher who eats has the next fork".
 * Like all work with sets, it is for workers only. */
#ifndef KAD_PROOF_CLAUSES_H
#define KAD_PROOF_CLAUSES_H

#include "formula/search.h"
#include "proof/sketch.h"

/* The shortest clauses of up to `most` literals that hold on a set. The literals are the tests and
 * the assigned values of a loop. A clause that reads the name of a `choose` is quantified. */
AstList clauses_of(const Search *search, const Sketch *loop, Set states, size_t most);

#endif
