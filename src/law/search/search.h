/* Searches for counter-models of an abstract law, for a bounded number of steps.
 *
 * The finding becomes a refutation, or else gets a reason that says how far the search went. */
#ifndef KAD_LAW_SEARCH_SEARCH_H
#define KAD_LAW_SEARCH_SEARCH_H

#include "law/algebra/algebra.h"
#include "law/claim.h"
#include "law/finding.h"
#include "law/relation/kripke.h"

/* For a law in rel, kad or kap. */
void search_class(Finding *finding, const Claim *claim);

/* In an exhaustive algebra this decides the law, however long that takes. */
void search_algebra(Finding *finding, const Claim *claim, Algebra *algebra);

/* Makes a counter-model small, and the finding a refutation by it. */
void search_present(Finding *finding, const Claim *claim, const Kripke *model, const char *method);

#endif
