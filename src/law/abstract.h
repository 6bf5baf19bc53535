/* Chooses the methods for an abstract law: a decision procedure, else a proof, else a search. */
#ifndef KAD_LAW_ABSTRACT_H
#define KAD_LAW_ABSTRACT_H

#include "law/algebra/algebra.h"
#include "law/claim.h"
#include "law/finding.h"

/* In rel, kad or kap, as the law says. */
void abstract_solve_in_class(Finding *finding, Claim *claim);

/* In a Kleene algebra with tests that has the law's operators. */
void abstract_solve_in_algebra(Finding *finding, Claim *claim, Algebra *algebra);

#endif
