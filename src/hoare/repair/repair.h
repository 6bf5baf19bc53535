/* Changes to a triple's annotations that make them a proof. */
#ifndef KAD_HOARE_REPAIR_REPAIR_H
#define KAD_HOARE_REPAIR_REPAIR_H

#include "hoare/result.h"
#include "hoare/solver.h"

/* Fills in result->repairs of an `unproved` triple, if the budget is enough. The edited text has
 * been parsed and verified in the same window. */
void repair_proof(Solver *solver, ItemResult *result);

#endif
