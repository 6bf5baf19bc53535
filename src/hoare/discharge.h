/* Decides a triple's obligations and, where they do not settle it, the triple itself. */
#ifndef KAD_HOARE_DISCHARGE_H
#define KAD_HOARE_DISCHARGE_H

#include "hoare/result.h"
#include "hoare/solver.h"

/* A run from the precondition that shows the triple to be false. */
typedef struct Refutation {
    bool found;
    Query query;
    Witness witness;
} Refutation;

/* Fills in result->results, result->truth and result->reason. What it has filled in stays right if
 * the budget is stopped. */
void discharge(Solver *solver, ItemResult *result, Refutation *refutation);

/* How many obligations have this status. */
size_t count_obligations(const ItemResult *result, Status status);

#endif
